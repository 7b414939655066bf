// Picks the tracks that clearly miss the beam or, in a forward spectrometer, every primary vertex.
// Takes: a fitted track per thread, its state in `innerStates`, and the primary vertices.
// Gives: a flag if it reaches `minD0Significance`, and then the displaced track in `found`.
import package::lib::beam::beam;
import package::lib::detector::{currentEvent, detector, enterEventOf};
import package::lib::helix::{alongHelix, curvatureOf, stateAtPerigee};
import package::lib::kalman::Estimate;
import package::lib::maths::{HUGE, inverse2, leftOf, nonZero};
import package::lib::navigation::{EDGE, nextCrossing};
import package::lib::probe::{aboutDecay, atLeast};
import package::lib::products::{FITTED, Hit, NONE, Track};
import package::tracking::at_beam::impactAtBeam;
import package::tracking::vertexing::displaced::{Displaced, settings};
import package::tracking::vertexing::normal_equations::{Equations, addTrack};
import package::tracking::vertexing::primaries::{firstPrimary, isOwnPrimary, primaries};

var<storage> hits: array<Hit>;
var<storage> tracks: array<Track>;
var<storage> innerStates: array<Estimate>;
var<storage> primaryOfTrack: array<u32>;
var<storage, read_write> found: array<Displaced>;
var<storage, read_write> flags: array<u32>;

// Forward, a decay's tracks may pass close to the beam and still miss every collision along it.
fn significanceToPrimaries(track: Track, ofBeam: f32) -> f32 {
  let c = track.covariance;
  let weight = inverse2(mat2x2f(c[0], c[1], c[1], c[2]));
  var least = HUGE;
  for (var i = firstPrimary(); isOwnPrimary(i); i++) {
    least = min(least, addTrack(Equations(), stateAtPerigee(track), weight, primaries[i].position).chi2);
  }
  return select(ofBeam, sqrt(least), least < HUGE);
}

fn each(index: u32) {
  let track = tracks[index];
  enterEventOf(track.hits[0]);
  let impact = impactAtBeam(track);
  let variance = impact.variances.x + 0.5 * dot(beam.size.xy, beam.size.xy);
  aboutDecay(index, index);
  var significance = abs(impact.d0) * inverseSqrt(variance);
  if (detector.isForward != 0u) { significance = significanceToPrimaries(track, significance); }
  flags[index] = u32(track.status == FITTED && atLeast(CUT_minD0Significance, significance, settings.minD0Significance));
  if (flags[index] == 0u) { return; }

  let state = innerStates[index].state;
  let curvature = curvatureOf(state);
  let crossing = nextCrossing(state, curvature, -1.0, hits[track.hits[0]].layer, true);
  var missedRadius = 0.0;
  if (detector.isForward == 0u && crossing.layer != NONE && crossing.margin > EDGE) {
    missedRadius = length(alongHelix(state, curvature, crossing.arc).position.xy) - EDGE;
  }
  let centre = state.position.xy + leftOf(state.direction) / nonZero(curvature, 1e-5);
  let radius = length(state.position.xy);
  // Half a turn is 1.6 times as long as its chord.
  let ends = state.position.z - vec2f(0.0, 1.6 * state.slope * radius);
  let slack = settings.maxDistance * (1.0 + 2.0 * abs(state.slope));
  let zRange = vec2f(min(ends.x, ends.y) - slack, max(ends.x, ends.y) + slack);
  found[index] = Displaced(state, curvature, index, primaryOfTrack[index], missedRadius, currentEvent, centre, zRange, radius + 1.0 + settings.maxDistance);
}
