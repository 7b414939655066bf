// The way of a filter from a track's outermost hit to the beam: its hits, and the layers that it crossed without one.
import package::tracking::fitting::fit::{fits, layerAt, positionAt};
import package::lib::detector::detector;
import package::lib::helix::{TrackState, arcToPoint, bendOf, helixThrough};
import package::lib::kalman::{Estimate, hitCovariance, startEstimate};
import package::lib::maths::square;
import package::lib::navigation::nextCrossing;
import package::lib::products::{Candidate, NONE};
import package::lib::strips::{arcToDepth, hasRadialStrips, hasStrips, placeOnStrip};

var<storage> candidates: array<Candidate>;
// Where the route ends, and just inside the innermost hit, where a decay product starts.
var<storage, read_write> beamStates: array<Estimate>;
var<storage, read_write> innerStates: array<Estimate>;

struct Stop {
  // A place among the track's hits, or NONE where it only scatters.
  place: u32,
  // NONE at the beam.
  layer: u32,
  // From the stop before.
  arc: f32,
  // False for a layer that navigation offered and the track passes just outside.
  isInside: bool,
}

// The part of the layer's material that goes with a stop. The hits of one crossing divide it evenly. A track that
// passes through the detector crosses a cylinder twice, far apart.
fn shareOf(track: u32, stop: Stop) -> f32 {
  var together = 0.0;
  let end = select(0u, min(stop.place + 4u, fits[track].hitCount), stop.place != NONE);
  for (var i = max(stop.place, 3u) - 3u; i < end; i++) {
    let own = positionAt(track, stop.place).xy;
    let cameIn = (layerAt(track, 0u) > stop.layer) | (layerAt(track, 0u) == layerAt(track, fits[track].hitCount - 1u));
    let isOtherCrossing = cameIn & (stop.layer < detector.cylinderCount) & (distance(positionAt(track, i).xy, own) > 0.3 * length(own));
    together += f32((layerAt(track, i) == stop.layer) & !isOtherCrossing);
  }
  return f32(stop.isInside) / max(together, 1.0);
}

// The stop after one on `layer`, with `left` hits still to come.
fn nextStop(track: u32, state: TrackState, curvature: f32, layer: u32, left: u32) -> Stop {
  let place = max(left, 1u) - 1u;
  let aim = select(NONE, layerAt(track, place), left > 0u);
  let hit = positionAt(track, place);
  let isRadial = (left > 0u) & hasRadialStrips(detector.layers[layerAt(track, place)]);
  let arc = select(arcToPoint(state, curvature, hit.xy * f32(left > 0u)), arcToDepth(state, hit), isRadial);
  let crossing = nextCrossing(state, curvature, -1.0, layer, false);
  if ((crossing.layer != NONE) & (crossing.layer != aim) & (layer != aim) & (crossing.arc > arc) & (crossing.arc < 0.0)) {
    return Stop(NONE, crossing.layer, crossing.arc, crossing.margin > 0.0);
  }
  return Stop(select(NONE, place, left > 0u), aim, arc, true);
}

// Where a track crossed its last strip, on the helix from its hit `aim`. The slope is from its first hit to that one,
// or to the strip itself if the track has no two points.
fn stateOnStrip(track: u32, last: u32, aim: u32) -> TrackState {
  let qop = candidates[track].qop;
  let first = positionAt(track, 0u);
  let second = positionAt(track, select(aim, last, layerAt(track, aim) == layerAt(track, 0u)));
  let inner = positionAt(track, aim);
  let hit = positionAt(track, last);
  // The slope depends on the curvature, and the curvature on the slope.
  var curvature = 0.0;
  var middle = TrackState();
  for (var i = 0; i < 3; i++) {
    middle = helixThrough(first, second, curvature, 1.0);
    middle.position = 0.5 * (inner + hit);
    curvature = qop * bendOf(middle).x;
  }
  var state = helixThrough(inner, placeOnStrip(detector.layers[layerAt(track, last)], hit, inner, middle.slope, curvature), curvature, 1.0);
  state.qop = qop;
  return state;
}

// In radians, and radians times GeV: far above what points' errors give, and ten times the scattering in half a radiation length.
const SLOPE_ERROR = vec2f(0.02, 0.1);

// On the outermost hit, which the estimate already includes. Strips cannot aim the filter, so the last point does.
fn startOfRoute(track: u32) -> Estimate {
  let last = fits[track].hitCount - 1u;
  let layer = detector.layers[layerAt(track, last)];
  let isStrip = hasStrips(layer);
  var aim = last - 1u;
  while ((aim > 0u) & ((layerAt(track, aim) == layer.index) | (isStrip & hasStrips(detector.layers[layerAt(track, aim)])))) { aim--; }
  var estimate = startEstimate(positionAt(track, last), layer, positionAt(track, aim), -1.0, candidates[track].qop, candidates[track].qopError);
  if (isStrip) {
    estimate.state = stateOnStrip(track, last, aim);
    estimate.covariance.pp = hitCovariance(layer, estimate.state);
    // Two points gave the slope. An error as wide as the strip's would cancel in f32 once the filter meets them.
    let limit = square((1.0 + square(estimate.state.slope)) * (SLOPE_ERROR.x + SLOPE_ERROR.y * abs(estimate.state.qop)));
    let own = estimate.covariance.dd[1].y;
    estimate.covariance.dd[1].y = select(min(own, limit), own, layerAt(track, aim) == layerAt(track, 0u));
  }
  return estimate;
}
