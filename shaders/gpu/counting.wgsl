// Sets a list's length, and the size of the indirect dispatch over it. After an overflow the host grows the list and
// reruns, so all later lists are left empty to spare the work.
import package::gpu::tally::Tally;

struct Limits { capacity: u32, workgroupSize: u32, groupsPerRow: u32 }

var<uniform> limits: Limits;
var<storage, read_write> tally: Tally;
var<storage, read_write> halted: u32;

// For one thread of a dispatch.
fn setTally(total: u32) {
  let needed = select(total, 0u, halted != 0u);
  if (needed > limits.capacity) { halted = 1u; }
  let count = select(needed, 0u, halted != 0u);
  let groups = (count + limits.workgroupSize - 1u) / limits.workgroupSize;
  let rows = (groups + limits.groupsPerRow - 1u) / limits.groupsPerRow;
  tally = Tally(count, needed, vec3u(min(groups, limits.groupsPerRow), rows, 1u));
}
