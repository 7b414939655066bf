// Sets a list's length to a number that a kernel has worked out.
// Takes: one thread, the number in `totals`, and the list's capacity.
// Gives: the list's `tally`, and `halted` if the list overflows.
import package::gpu::counting::setTally;
import package::gpu::tally::Count;

var<uniform> scanned: Count;
var<storage> totals: array<u32>;

fn each(index: u32) {
  setTally(totals[scanned.count]);
}
