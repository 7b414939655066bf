// The full Kalman filter, run inward so that it ends at the beam. It leaves a node at every stop for the smoother.
import package::fitting::route::{hits, nextStop, settings, startOfRoute, stopAtHit, used, usedCount};
import package::lib::detector::detector;
import package::lib::helix::{advance, curvatureOf};
import package::lib::kalman::{
  Estimate, crossMaterial, effectOf, hitCovariance, innovationOf, jacobianOf, transform, update,
};
import package::lib::products::NONE;

const MAX_NODES = 32u;

struct Node {
  filtered: Estimate,
  // The filtered state less the predicted one, in position and direction.
  p: vec2f,
  d: vec3f,
  // The hit less the filtered position.
  residual: vec2f,
  // What the layer then added to the direction block.
  noise: vec3f,
  // The step that led here: its arc, its mean bend, and the slope and q/p at its end.
  arc: f32,
  bend: vec2f,
  end: vec2f,
  place: u32,
  layer: u32,
}

var<private> nodes: array<Node, MAX_NODES>;
var<private> nodeCount: u32;

struct Filtered {
  atBeam: Estimate,
  // Just inside the innermost hit, where a decay product starts.
  atFirstHit: Estimate,
  chi2: f32,
}

fn filterTrack(qop: f32, qopError: f32) -> Filtered {
  var result: Filtered;
  var estimate = startOfRoute(qop, qopError);
  var left = usedCount - 1u;
  var stop = stopAtHit(left, 0.0);
  var node: Node;
  nodeCount = 0u;
  loop {
    let effect = effectOf(detector.layers[stop.layer], estimate.state, stop.share, -1.0, qop, settings.scatteringScale);
    node.filtered = estimate;
    node.noise = effect.noise;
    node.place = stop.place;
    node.layer = stop.layer;
    // The stops inside the first hit need no smoothing.
    if (left > 0u || stop.place != NONE) {
      nodes[min(nodeCount, MAX_NODES - 1u)] = node;
      nodeCount++;
    }
    estimate = crossMaterial(estimate, effect);
    if (stop.place == 0u) { result.atFirstHit = estimate; }

    stop = nextStop(estimate.state, curvatureOf(estimate.state), stop.layer, left);
    let motion = advance(estimate.state, stop.arc);
    estimate = Estimate(motion.state, transform(jacobianOf(motion, stop.arc), estimate.covariance));
    if (stop.layer == NONE) { break; }
    node = Node();
    node.arc = stop.arc;
    node.bend = motion.bend;
    node.end = vec2f(motion.state.slope, motion.state.qop);
    if (stop.place == NONE) { continue; }

    let errors = hitCovariance(detector.layers[stop.layer], estimate.state);
    let innovation = innovationOf(estimate, hits[used[stop.place]].position, errors);
    let pull = innovation.weight * innovation.residual;
    node.p = estimate.covariance.pp * pull;
    node.d = estimate.covariance.dp * pull;
    node.residual = errors * pull;
    estimate = update(estimate, innovation, errors);
    result.chi2 += innovation.chi2;
    left--;
  }
  result.atBeam = estimate;
  return result;
}
