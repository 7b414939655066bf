// Repeats the fit of one track, and keeps its states at every stop.
import package::fitting::filter_track::{MAX_NODES, filterTrack, nodeCount, nodes};
import package::fitting::fit_step::{FitState, FitStep};
import package::fitting::route::{candidates, takeHits, used};
import package::fitting::smooth_track::{residualOf, smoothLast, smoothNode};
import package::lib::kalman::{Estimate, displace, transport};
import package::lib::maths::diagonal3;
import package::lib::products::{NONE, Residual, Track};

struct Inspected { track: u32 }

var<uniform> inspected: Inspected;
var<storage> tracks: array<Track>;
// From the outside in. A layer of NONE ends the list.
var<storage, read_write> steps: array<FitStep, MAX_NODES>;

fn stateOf(estimate: Estimate) -> FitState {
  let c = estimate.covariance;
  let errors = sqrt(max(vec3f(c.dd[0].x, c.dd[1].y, c.dd[2].z), vec3f()));
  return FitState(estimate.state.position, estimate.state.slope, estimate.state.direction, estimate.state.qop, c.pp, errors);
}

fn each(thread: u32) {
  let index = inspected.track;
  // The track's own hits, which lack the outliers.
  takeHits(tracks[index].hits);
  _ = filterTrack(candidates[index].qop, candidates[index].qopError);
  let count = select(0u, nodeCount, nodeCount <= MAX_NODES);
  if (count < MAX_NODES) { steps[count].layer = NONE; }
  var smoothed = smoothLast(nodeCount - 1u);
  for (var i = count - 1u; i < count; i--) {
    let node = nodes[i];
    var predicted = node.filtered;
    if (i > 0u) {
      var before = nodes[i - 1u].filtered;
      before.state.qop = node.end.y;
      before.covariance.dd += diagonal3(nodes[i - 1u].noise);
      predicted = transport(before, node.arc);
    }
    let best = Estimate(displace(node.filtered.state, smoothed.p, smoothed.d), smoothed.covariance);
    var step = FitStep(stateOf(predicted), stateOf(node.filtered), stateOf(best), Residual(), NONE, node.layer);
    if (node.place != NONE) {
      step.hit = used[node.place];
      step.residual = residualOf(node, smoothed);
    }
    steps[i] = step;
    if (i > 0u) { smoothed = smoothNode(i - 1u, smoothed); }
  }
}
