// The first half of an iteration of the adaptive fit (see adaptive.wgsl). Each track adds itself to the normal equations
// of the trial vertices near it, weighted by its shares in them or by Tukey's biweight.
// Takes: a beam track per thread, the trials, and the temperature.
// Gives: the trials' `sums`, and its best trial or NONE in `favourites`.
import package::gpu::exact_sums::{addToSum, addToSums};
import package::lib::detector::enterEvent;
import package::lib::helix::momentumOf;
import package::lib::maths::square;
import package::lib::probe::{aboutPrimary, note};
import package::lib::products::NONE;
import package::tracking::vertexing::adaptive::{CHI2, DIAGONAL, DOUBT, MOMENTUM, OFF_DIAGONAL, SIDE, SUMS, TOTALS, TUKEY, WEIGHT, affinity, annealing, biweight, firstTrialFrom, isTrialBelow, outlierAffinity, reachOf, trials};
import package::tracking::vertexing::beam_track::{BeamTrack, beamTracks, settings, trackChi2};
import package::tracking::vertexing::normal_equations::{Equations, addTrack};

// A smaller share moves no vertex.
const MIN_SHARE = 0.01;
// A badly measured curvature can give any pT at all, and must not decide which collision is the hardest.
const MAX_PT = 100.0;

// For each track, the trial for which it has most affinity, unless it is an outlier to all.
var<storage, read_write> favourites: array<u32>;

fn chi2To(track: BeamTrack, trial: u32) -> f32 {
  return trackChi2(track, trials[trial].position);
}

fn addShare(track: BeamTrack, trial: u32, share: f32) {
  let own = addTrack(Equations(), track.state, track.weight, trials[trial].position);
  let first = SUMS * trial;
  addToSums(first + DIAGONAL, share * vec3f(own.matrix[0].x, own.matrix[1].y, own.matrix[2].z));
  addToSums(first + OFF_DIAGONAL, share * vec3f(own.matrix[1].z, own.matrix[0].z, own.matrix[0].y));
  addToSums(first + SIDE, share * own.side);
  addToSum(first + WEIGHT, share);
  addToSum(first + DOUBT, share * (1.0 - share) * square(own.side.z));
  if (annealing.isLast != 0u) { addToSum(first + CHI2, share * own.chi2); }
}

fn each(index: u32) {
  favourites[index] = NONE;
  let track = beamTracks[index];
  if (track.isTaken == 0u || (annealing.isRough != 0u && track.sigmaZ > settings.maxSeedSigmaZ)) { return; }
  enterEvent(track.event);
  let isTukey = settings.weighting == TUKEY;
  let reach = reachOf(track.sigmaZ);
  var total = outlierAffinity();
  var most = select(total, 0.0, isTukey);
  var favourite = NONE;
  // The first trial in which it may have a share, and the one after the last.
  var near = vec2u(NONE, 0u);
  for (var i = firstTrialFrom(track.z - reach); isTrialBelow(i, track.z + reach); i++) {
    let chi2 = chi2To(track, i);
    let own = affinity(trials[i].weight, chi2);
    total += own;
    if (own >= MIN_SHARE * total) { near = vec2u(min(near.x, i), i + 1u); }
    if (own > most && (!isTukey || biweight(chi2) > 0.0)) {
      most = own;
      favourite = i;
    }
  }
  if (isTukey) { near = vec2u(favourite, favourite + 1u); }
  var i = near.x;
  while (i < near.y) {
    // Skipping in a loop of its own lets the threads that run in step come to the costly part together.
    var share = 0.0;
    for (; i < near.y && share < MIN_SHARE; i++) {
      let chi2 = chi2To(track, i);
      share = select(affinity(trials[i].weight, chi2) / total, biweight(chi2), isTukey);
    }
    if (share >= MIN_SHARE) { addShare(track, i - 1u, share); }
  }
  if (annealing.isLast == 0u || favourite == NONE) { return; }

  favourites[index] = favourite;
  aboutPrimary(track.track);
  note(CUT_maxChi2, chi2To(track, favourite));
  let momentum = momentumOf(track.state);
  addToSums(SUMS * favourite + MOMENTUM, momentum);
  addToSums(SUMS * favourite + TOTALS, vec3f(1.0, sign(track.state.qop), min(dot(momentum.xy, momentum.xy), MAX_PT * MAX_PT)));
}
