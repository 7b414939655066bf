import package::lib::beam::beam;
import package::lib::detector::{currentEvent, enterEventOf};
import package::lib::helix::{alongHelix, curvatureOf};
import package::lib::kalman::Estimate;
import package::lib::maths::{cross2, unitVector};
import package::lib::navigation::{EDGE, nextCrossing};
import package::lib::probe::{aboutDecay, atLeast};
import package::lib::products::{FITTED, Hit, NONE, Track};
import package::vertexing::displaced::{Displaced, settings};

var<storage> hits: array<Hit>;
var<storage> tracks: array<Track>;
var<storage> innerStates: array<Estimate>;
var<storage> primaryOfTrack: array<u32>;
var<storage, read_write> found: array<Displaced>;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let track = tracks[index];
  let d0 = track.d0 - cross2(unitVector(track.phi), beam.position.xy);
  let variance = track.covariance[0] + 0.5 * dot(beam.size.xy, beam.size.xy);
  aboutDecay(index, index);
  flags[index] = u32(track.status == FITTED && atLeast(CUT_minD0Significance, abs(d0) * inverseSqrt(variance), settings.minD0Significance));
  if (flags[index] == 0u) { return; }

  enterEventOf(track.hits[0]);
  let state = innerStates[index].state;
  let curvature = curvatureOf(state);
  let crossing = nextCrossing(state, curvature, -1.0, hits[track.hits[0]].layer, true);
  var missedRadius = 0.0;
  if (crossing.layer != NONE && crossing.margin > EDGE) {
    missedRadius = length(alongHelix(state, curvature, crossing.arc).position.xy) - EDGE;
  }
  found[index] = Displaced(state, curvature, index, primaryOfTrack[index], missedRadius, currentEvent);
}
