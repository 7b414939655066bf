// The top of the exclusive prefix sum (see scan.wgsl), which for a short list is all of it.
// Takes: a share of `values` per thread of one workgroup.
// Gives: in place of each value the sum of those before it, and the total after the last and in `tally`.
import package::gpu::counting::setTally;
import package::gpu::scan::{levelLength, scanRange, sumOf, values};
import package::gpu::team::{TEAM, shareOf, sumBefore};

fn each(thread: u32) {
  let share = shareOf(thread, levelLength());
  let total = scanRange(share, sumBefore(thread, sumOf(share)));
  if (thread == TEAM - 1u) {
    values[share.y] = total;
    setTally(total);
  }
}
