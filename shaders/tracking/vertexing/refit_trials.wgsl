// Ends an iteration of the adaptive multi-vertex fit (see refit.wgsl).
// Takes: a trial per thread, and its `sums` from share_tracks.
// Gives: the trial in `refitted`, and empty `sums`.
import package::lib::detector::enterEvent;
import package::tracking::vertexing::adaptive::{Trial, trials};
import package::tracking::vertexing::refit::refit;

var<storage, read_write> refitted: array<Trial>;

fn each(index: u32) {
  enterEvent(trials[index].event);
  refitted[index] = refit(index);
}
