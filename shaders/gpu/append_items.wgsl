// Copies up to four lists to their places in a concatenation. More lists take more dispatches, which run in order.
// Takes: an index into the lists per thread, and the start of the first in `totals`.
// Gives: the items in `destination`, as far as there is room, and the length so far in `totals` and `tally`.
import package::gpu::counting::{limits, setTally};
import package::gpu::tally::Count;

struct Part { index: u32, words: u32, isLast: u32 }

var<uniform> part: Part;
var<uniform> countA: Count;
var<uniform> countB: Count;
var<uniform> countC: Count;
var<uniform> countD: Count;
var<storage> listA: array<u32>;
var<storage> listB: array<u32>;
var<storage> listC: array<u32>;
var<storage> listD: array<u32>;
var<storage, read_write> destination: array<u32>;
// Where each part but the first starts.
var<storage, read_write> totals: array<u32>;

fn wordOf(list: u32, at: u32) -> u32 {
  if (list == 0u) { return listA[at]; }
  if (list == 1u) { return listB[at]; }
  if (list == 2u) { return listC[at]; }
  return listD[at];
}

fn each(index: u32) {
  let counts = vec4u(countA.count, countB.count, countC.count, countD.count);
  var start = select(totals[part.index], 0u, part.index == 0u);
  for (var list = 0u; list < 4u; list++) {
    if (index < counts[list] && start + index < limits.capacity) {
      for (var word = 0u; word < part.words; word++) {
        destination[(start + index) * part.words + word] = wordOf(list, index * part.words + word);
      }
    }
    start += counts[list];
  }
  if (index != 0u) { return; }
  totals[part.index + 1u] = start;
  if (part.isLast != 0u) { setTally(start); }
}
