// Kalman following, one layer at a time (after G. Cerati et al., "Parallelized Kalman-Filter-Based Reconstruction of
// Particle Tracks on Many-Core Processors and GPUs"). A tracklet is followed outward to the edge of the detector, and
// then inward to the beam. Each hit is weighed against the chance that it is there by accident.
//
//   inward  ◄──○────●────●────●────○───( )───○○──►  outward
//                   a    b    c        hole  overlap
import package::tracking::growing::{Progress, found, hits};
import package::lib::detector::{MAX_LAYERS, Layer, acrossLayer, binsOf, detector};
import package::lib::grid::{gridHits, hitDensity, hitIndexOf, nextHit, openSearch, windowAbout};
import package::lib::helix::{TrackState, bendOf, curvatureOf, helixThrough};
import package::lib::kalman::{
  Estimate, Innovation, crossMaterial, driftTo, effectOf, hitCovariance, innovationOf, measuredAxes, startEstimate, transport, update,
};
import package::lib::maths::{HUGE, TAU, inverse2};
import package::lib::navigation::{EDGE, nextCrossingAfter};
import package::lib::probe::{aboutHits, noteSeen};
import package::lib::products::{MAX_TRACK_HITS, NONE};
import package::lib::shortlist::{Shortlist, emptyShortlist, offer, withoutFirst};
import package::lib::strips::{arcToDepth, arcToHit, chi2BeyondStrip, hasRadialStrips, hasStrips, placeOnStrip};

struct Settings { maxChi2: f32, maxHoles: u32, scatteringScale: f32 }

var<uniform> settings: Settings;

// Logs of the chances that a layer misses a particle, that a particle ends at a layer, and that it meets two modules.
const HOLE = -4.0;
const STOP = -3.5;
const OVERLAP = -1.5;
// Two hits of one particle in a layer are on different modules, which lie at least this far apart in depth.
const MODULE_GAP = 0.2;

struct Walker {
  estimate: Estimate,
  progress: Progress,
  // The seed's hits that are still ahead.
  given: vec2u,
  layer: u32,
  // The last layer of the other shape, or NONE.
  earlier: u32,
  // With those since the last hit, which `progress` leaves out.
  holes: u32,
  // The hits taken at the last layer, latest first.
  taken: vec4u,
}

// On the first of `seed`, bound for the other two.
fn startWalker(seed: vec3u, sense: f32, start: Progress) -> Walker {
  let first = hits[seed.x];
  let layer = detector.layers[first.layer];
  let second = hits[seed.y].position;
  var position = first.position;
  // A strip's middle would aim the way in too far off for a linear model, so the seed's two points aim it.
  if ((sense < 0.0) & hasStrips(layer)) {
    let third = hits[seed.z].position;
    let curvature = start.qop * bendOf(helixThrough(third, second, 0.0, 1.0)).x;
    position = placeOnStrip(layer, position, second, helixThrough(third, second, curvature, 1.0).slope, curvature);
  }
  let estimate = startEstimate(position, layer, second, sense, start.qop, start.qopError);
  return Walker(estimate, start, seed.yz, first.layer, NONE, start.holes, vec4u(NONE));
}

// The way to the next layer.
struct Move {
  // Past the material of the layer that it leaves.
  estimate: Estimate,
  curvature: f32,
  layer: u32,
  arc: f32,
  // Whether a particle must leave a hit there.
  isInside: bool,
  isLast: bool,
  // The score of a track that ends before that layer, or −HUGE where none may.
  ended: f32,
}

fn planMove(walker: Walker, sense: f32) -> Move {
  // Scattering is sized by a momentum that the wide start does not shake.
  let effect = effectOf(detector.layers[walker.layer], walker.estimate.state, 1.0, sense, walker.progress.qop, settings.scatteringScale);
  let estimate = crossMaterial(walker.estimate, effect);
  let curvature = curvatureOf(estimate.state);
  if (walker.given.x != NONE) {
    let own = hits[walker.given.x];
    return Move(estimate, curvature, own.layer, arcToHit(estimate.state, curvature, detector.layers[own.layer], own.position), false, false, -HUGE);
  }
  let crossing = nextCrossingAfter(estimate.state, curvature, sense, vec2u(walker.layer, walker.earlier), sense < 0.0);
  let isInside = (crossing.layer != NONE) & (crossing.margin > EDGE) & (binsOf(min(crossing.layer, MAX_LAYERS - 1u)).isPassive == 0u);
  let isLast = (crossing.layer == NONE) | (walker.holes > settings.maxHoles);
  let ended = select(-HUGE, walker.progress.score + select(0.0, STOP, isInside), isInside | isLast);
  return Move(estimate, curvature, crossing.layer, crossing.arc, isInside, isLast, ended);
}

// A walker on a new layer, before it chooses among the hits there.
struct Arrival {
  walker: Walker,
  layer: Layer,
  errors: mat2x2f,
  // Of the seed's own hit in this layer, or HUGE.
  depth: f32,
  density: f32,
  // The hits that pass the χ² cut, best first.
  shortlist: Shortlist,
}

// A track brought to a hit's side. The innovation's χ² is the cut: how far the hit is from the prediction.
struct Meeting { estimate: Estimate, errors: mat2x2f, innovation: Innovation }

// `errors` are those of a hit where the track crosses the layer. A radial strip has a direction of its own.
fn meet(estimate: Estimate, curvature: f32, layer: Layer, errors: mat2x2f, hit: vec3f) -> Meeting {
  let state = estimate.state;
  let isRadial = hasRadialStrips(layer);
  let beside = driftTo(estimate, curvature, select(hit, state.position + vec3f(state.direction * arcToDepth(state, hit), 0.0), isRadial));
  var own = errors;
  if (isRadial) { own = hitCovariance(layer, TrackState(hit, state.slope, beside.state.direction, state.qop)); }
  var innovation = innovationOf(beside, hit, own);
  if (hasStrips(layer)) {
    let toSurface = inverse2(measuredAxes(layer, TrackState(hit, state.slope, beside.state.direction, state.qop)));
    let along = vec2f(toSurface[0].y, toSurface[1].y);
    innovation.chi2 += chi2BeyondStrip(layer, dot(along, innovation.residual), dot(along, beside.covariance.pp * along));
  }
  return Meeting(beside, own, innovation);
}

fn arrive(before: Walker, plan: Move, seed: vec3u, sense: f32) -> Arrival {
  let layer = detector.layers[plan.layer];
  let earlier = select(before.layer, before.earlier, detector.layers[before.layer].shape == layer.shape);
  var walker = Walker(transport(plan.estimate, plan.arc), before.progress, vec2u(before.given.y, NONE), plan.layer, earlier, before.holes, vec4u(NONE));
  let errors = hitCovariance(layer, walker.estimate.state);
  var depth = HUGE;
  if (before.given.x != NONE) {
    let hit = hits[before.given.x].position;
    walker.estimate = update(walker.estimate, innovationOf(walker.estimate, hit, errors), errors);
    depth = acrossLayer(layer, hit);
  }

  // Overlap hits are taken at c and beyond on the way out, and at b and within on the way in.
  var best = emptyShortlist();
  if ((walker.given.x == NONE) | (sense < 0.0)) {
    let ellipse = (walker.estimate.covariance.pp + errors) * (1.1 * settings.maxChi2);
    var search = openSearch(layer, windowAbout(layer, walker.estimate.state, ellipse));
    loop {
      let isFound = nextHit(&search);
      if (isFound) {
        let hit = gridHits[search.place];
        let chi2 = meet(walker.estimate, plan.curvature, layer, errors, hit.position).innovation.chi2;
        // Two hits of a seed may be on one layer.
        let isOwn = (hitIndexOf(hit) == before.given.x) | ((before.given.x != NONE) & any(seed == vec3u(hitIndexOf(hit))));
        aboutHits(seed.x, seed.z, hitIndexOf(hit));
        if (!isOwn) { noteSeen(CUT_maxChi2, chi2); }
        if ((chi2 <= settings.maxChi2) & !isOwn) { best = offer(best, chi2, hitIndexOf(hit)); }
      }
      continuing { break if !isFound; }
    }
  }
  return Arrival(walker, layer, errors, depth, hitDensity(layer, walker.estimate.state.position, walker.estimate.state.slope), best);
}

// Log of the odds that a hit is the track's own. Scattering has tails, so large χ² count for less than a Gaussian's.
fn hitScore(innovation: Innovation, density: f32) -> f32 {
  let likelihood = exp(-0.5 * innovation.chi2) + 0.02 * exp(-0.125 * innovation.chi2);
  return log(max(likelihood * sqrt(max(determinant(innovation.weight), 1e-20)) / (TAU * density), 1e-30));
}

// Takes the first of `offered` that is likelier than a hole, and then any that are the same crossing on other modules.
fn takeHits(arrival: Arrival, plan: Move, offered: Shortlist) -> Walker {
  var walker = arrival.walker;
  var depths = vec4f(arrival.depth, HUGE, HUGE, HUGE);
  var left = offered;
  if ((left.items.x != NONE) & (walker.progress.hits < MAX_TRACK_HITS)) {
    loop {
      let hit = hits[left.items.x].position;
      let depth = acrossLayer(arrival.layer, hit);
      let meeting = meet(walker.estimate, plan.curvature, arrival.layer, arrival.errors, hit);
      let innovation = meeting.innovation;
      let isFirst = depths.x == HUGE;
      let gain = hitScore(innovation, arrival.density) + select(OVERLAP, 0.0, isFirst);
      let isApart = all(abs(depths - depth) > vec4f(MODULE_GAP));
      if (!isApart | (innovation.chi2 > settings.maxChi2) | (gain < select(0.0, HOLE, isFirst & plan.isInside))) { continue; }
      walker.estimate = update(meeting.estimate, innovation, meeting.errors);
      walker.taken = vec4u(left.items.x, walker.taken.xyz);
      depths = vec4f(depth, depths.xyz);
      walker.progress.hits++;
      walker.progress.layers += u32(isFirst);
      walker.progress.score += gain;
      walker.progress.worstChi2 = max(walker.progress.worstChi2, max(innovation.chi2, left.costs.x));
      continuing {
        left = withoutFirst(left);
        break if (left.items.x == NONE) | (walker.progress.hits == MAX_TRACK_HITS);
      }
    }
  }
  let isHole = (depths.x == HUGE) & plan.isInside;
  walker.holes += u32(isHole);
  walker.progress.score += select(0.0, HOLE, isHole);
  if ((depths.x != HUGE) & (walker.given.x == NONE)) {
    walker.progress.qop = walker.estimate.state.qop;
    walker.progress.qopError = sqrt(max(walker.estimate.covariance.dd[2].z, 0.0));
    walker.progress.holes = walker.holes;
  }
  return walker;
}

// Adds the hits that the walker took at its last layer to a candidate in `found`.
fn storeTaken(candidate: u32, walker: Walker) {
  var place = walker.progress.hits;
  for (var taken = walker.taken; taken.x != NONE; taken = vec4u(taken.yzw, NONE)) {
    place--;
    found[candidate].hits[place] = taken.x;
  }
}
