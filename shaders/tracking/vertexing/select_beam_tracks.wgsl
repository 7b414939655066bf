// Picks the tracks that may come from the beam, and reduces each to a straight line at its closest approach to it.
// Takes: a fitted track per thread, and the beam.
// Gives: a beam track in `found`. If it passes the cuts on z error and d0 significance, it gets a flag and enters the
// `census`.
import package::lib::beam::beam;
import package::lib::detector::{currentEvent, enterEventOf};
import package::lib::helix::{alongHelix, arcToPoint, curvatureOf, stateAtPerigee};
import package::lib::maths::{cross2, inverse2, square};
import package::lib::probe::{aboutPrimary, atMost, note};
import package::lib::products::{FITTED, Track};
import package::tracking::vertexing::beam_track::{BeamTrack, settings};
import package::tracking::vertexing::census::enterCensus;

var<storage> tracks: array<Track>;
var<storage, read_write> found: array<BeamTrack>;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  flags[index] = 0u;
  found[index].track = index;
  found[index].isTaken = 0u;
  let track = tracks[index];
  if (track.status != FITTED || track.covariance[0] <= 0.0) { return; }
  enterEventOf(track.hits[0]);
  let perigee = stateAtPerigee(track);
  let curvature = curvatureOf(perigee);
  let arc = arcToPoint(perigee, curvature, beam.position.xy);
  let state = alongHelix(perigee, curvature, arc);

  // Over so short a way, u moves with φ and v with θ alone.
  let c = track.covariance;
  let lever = vec2f(arc, -arc * (1.0 + square(state.slope)));
  let uu = c[0] + lever.x * (2.0 * c[3] + lever.x * c[5]);
  let uv = c[1] + lever.x * c[4] + lever.y * (c[6] + lever.x * c[8]);
  let vv = c[2] + lever.y * (2.0 * c[7] + lever.y * c[9]);
  let d0 = cross2(state.direction, state.position.xy - beam.position.xy);
  let beamVariance = 0.5 * dot(beam.size.xy, beam.size.xy);
  // A track from the beam has d0 = 0, and what it is measured to have corrects z.
  let gain = uv / (uu + beamVariance);
  let sigmaZ = sqrt(max(vv - gain * uv + square(state.slope) * beamVariance, 1e-12));
  aboutPrimary(index);
  note(CUT_maxSeedSigmaZ, sigmaZ);
  if (!(atMost(CUT_maxTrackSigmaZ, sigmaZ, settings.maxTrackSigmaZ)
    & atMost(CUT_maxD0Significance, abs(d0) * inverseSqrt(uu + beamVariance), settings.maxD0Significance))) { return; }
  let z = state.position.z - gain * d0;
  found[index] = BeamTrack(state, inverse2(mat2x2f(uu, uv, uv, vv)), z, sigmaZ, index, currentEvent, 1u);
  flags[index] = 1u;
  enterCensus(z, sigmaZ);
}
