// Ends the last iteration of the adaptive fit, turns each trial into a primary vertex, and applies the final cuts.
// Takes: a trial per thread, its `sums` from share_tracks, and the `census`.
// Gives: a vertex in `found`, and a flag if it has enough tracks and passes the cuts on z error and crowding.
import package::gpu::exact_sums::{takeSum, takeSums};
import package::lib::detector::enterEvent;
import package::lib::probe::{aboutCollision, atMost};
import package::lib::products::{NONE, PRIMARY, Vertex};
import package::tracking::vertexing::adaptive::{CHI2, MOMENTUM, SUMS, TOTALS, densityAt, trials};
import package::tracking::vertexing::beam_track::settings;
import package::tracking::vertexing::census::minWeight;
import package::tracking::vertexing::refit::refit;

var<storage, read_write> found: array<Vertex>;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  flags[index] = 0u;
  enterEvent(trials[index].event);
  let trial = refit(index);
  let first = SUMS * index;
  let totals = takeSums(first + TOTALS);
  if (trial.weight < minWeight() || totals.x < 2.0) { return; }
  let ndf = 2.0 * trial.weight - select(3.0, 0.0, settings.useBeamSpot != 0u);
  found[index] = Vertex(trial.position, PRIMARY, trial.covariance, takeSums(first + MOMENTUM), i32(totals.y), takeSum(first + CHI2), ndf, u32(totals.x), totals.z, 0.0, 0.0, NONE, 0u, trial.event, 0.0);
  aboutCollision(trial.position.z, 0.1);
  let sigmaZ = sqrt(trial.covariance[2].z);
  flags[index] = u32(atMost(CUT_maxSigmaZ, sigmaZ, settings.maxSigmaZ)
    & atMost(CUT_maxCrowding, 4.0 * sigmaZ * densityAt(trial.position.z), settings.maxCrowding));
}
