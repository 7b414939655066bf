// Which layer a helix meets next, among cylinders and discs.
import package::lib::detector::detector;
import package::lib::helix::{TrackState, alongHelix, arcToRadius};
import package::lib::maths::{HUGE, nonZero};
import package::lib::products::NONE;

// A track this near to a layer's edge, in mm, may or may not have hit it.
const EDGE = 8.0;

struct Crossing {
  layer: u32,
  arc: f32,
  // How far inside the layer's edge the track passes. Negative outside.
  margin: f32,
}

// The first layer of a range whose position is above `value`.
fn firstLayerAbove(start: u32, end: u32, value: f32) -> i32 {
  var low = start;
  var high = end;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (detector.layers[middle].position > value) { high = middle; } else { low = middle + 1u; }
  }
  return i32(low);
}

// The next crossing outward (sense +1) or inward (−1) from a state on layer `current`, while the track still moves
// away from the beam. Its layer is NONE if there is no more.
fn nextCrossing(state: TrackState, curvature: f32, sense: f32, current: u32) -> Crossing {
  let here = detector.layers[current].position;
  let cylinders = detector.cylinderCount;
  let discsEnd = cylinders + detector.discCount;
  let zSense = select(-sense, sense, state.slope >= 0.0);
  // Counting from the layer's own position, and not the track's, leaves the layer behind whatever its depth.
  let radius = select(length(state.position.xy), here + 0.5 * sense, current < cylinders);
  let z = select(state.position.z, here + 0.5 * zSense, current >= cylinders && current < discsEnd);
  var cylinder = firstLayerAbove(0u, cylinders, radius) - i32(sense < 0.0);
  var disc = firstLayerAbove(cylinders, discsEnd, z) - i32(zSense < 0.0);

  var crossing = Crossing(NONE, 0.0, 0.0);
  loop {
    var toCylinder = HUGE;
    var toDisc = HUGE;
    if (cylinder >= 0 && cylinder < i32(cylinders)) {
      toCylinder = arcToRadius(state, curvature, detector.layers[cylinder].position);
    }
    if (disc >= i32(cylinders) && disc < i32(discsEnd)) {
      toDisc = (detector.layers[disc].position - state.position.z) / nonZero(state.slope, 1e-9);
    }
    let isCylinder = abs(toCylinder) < abs(toDisc);
    let arc = select(toDisc, toCylinder, isCylinder);
    if (abs(arc) > 1e4 || abs(arc * curvature) > 2.5) { break; }
    let end = alongHelix(state, curvature, arc);
    if (dot(end.position.xy, end.direction) < 0.1 * length(end.position.xy)) { break; }

    let index = u32(select(disc, cylinder, isCylinder));
    let along = select(length(end.position.xy), end.position.z, isCylinder);
    let margin = min(along - detector.layers[index].low, detector.layers[index].high - along);
    if (margin > -select(0.25 * EDGE, EDGE, isCylinder)) {
      crossing = Crossing(index, arc, margin);
      break;
    }
    if (isCylinder) { cylinder += i32(sense); } else { disc += i32(zSense); }
  }
  return crossing;
}
