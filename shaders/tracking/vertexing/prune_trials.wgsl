// Gives up the trials that are too weak, or too near a stronger one.
// Takes: a trial per thread, and the `census`.
// Gives: the trial in `refitted`, with a weight of 0 if it is given up.
import package::lib::detector::enterEvent;
import package::lib::probe::atLeast;
import package::tracking::vertexing::adaptive::{Trial, isSeparate, trials};
import package::tracking::vertexing::census::minWeight;

// Seeds that share one collision's tracks are all weak until the separation cut has left one of them.
// The halves of a needless split widen each other's errors, so a gentle pruning lets them rejoin before a neighbour
// can take both.
struct Pruning { isByWeight: u32, isGentle: u32 }

var<uniform> pruning: Pruning;
var<storage, read_write> refitted: array<Trial>;

fn each(index: u32) {
  var trial = trials[index];
  enterEvent(trial.event);
  if (trial.weight > 0.0 && !(isSeparate(index, pruning.isGentle != 0u) & (pruning.isByWeight == 0u || atLeast(CUT_minTracks, trial.weight, minWeight())))) { trial.weight = 0.0; }
  refitted[index] = trial;
}
