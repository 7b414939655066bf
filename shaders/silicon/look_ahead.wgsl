// Carries each tracklet's helix to the next layer, and scores the best hit there (see looks.wgsl).
// Takes: a tracklet per thread, and the grid of free hits.
// Gives: its fourth hit and early score in `looks`, and the best such score on each hit in `claims`.
import package::gpu::radix::floatKey;
import package::lib::detector::{detector, enterEventOf};
import package::lib::grid::{gridHits, hitDensity, hitIndexOf, nextHit, openSearch, windowAbout};
import package::lib::helix::{alongHelix, helixThrough, toTrackFrame};
import package::lib::kalman::{Innovation, hitCovariance};
import package::lib::maths::{inverse2, square};
import package::lib::navigation::{EDGE, nextCrossing};
import package::lib::products::NONE;
import package::silicon::looks::{Look, claimOn, claims, looks, settings};
import package::tracking::following::{HOLE, hitScore};
import package::tracking::growing::{hits, seedOf, tracklets};
import package::tracking::tracklet_cuts::{pairOf, spreadOf};

// The χ² within which a fourth hit is sought.
const GATE = 20.0;
// By this share of itself, energy loss and an uneven field may change the curvature.
const DRIFT = 0.05;

fn lookFrom(index: u32, seed: vec3u) -> Look {
  let c = hits[seed.z];
  let pair = pairOf(hits[seed.y], c);
  let curvature = tracklets[index].curvature;
  let atC = helixThrough(pair.a, pair.b, curvature, 1.0);
  let crossing = nextCrossing(atC, curvature, 1.0, c.layer, true);
  if (crossing.layer == NONE) { return Look(NONE, 0.0); }
  let layer = detector.layers[crossing.layer];
  let state = alongHelix(atC, curvature, crossing.arc);

  let arc = max(crossing.arc, 1.0);
  let spread = spreadOf(pair, curvature, arc, vec2f());
  let lever = 0.5 * arc * (arc + distance(pair.a.xy, pair.b.xy));
  let across = square(lever) * (square(spread.curvature) + square(tracklets[index].curvatureError) + square(DRIFT * curvature));
  let along = square(spread.z) + square(0.3 * state.slope * curvature * arc) * across;
  let errors = hitCovariance(layer, state) + mat2x2f(across, 0.0, 0.0, along);
  let weight = inverse2(errors);

  var best = NONE;
  var least = GATE;
  var search = openSearch(layer, windowAbout(layer, state, errors * GATE));
  loop {
    let isFound = nextHit(&search);
    if (isFound) {
      let hit = gridHits[search.place];
      let residual = toTrackFrame(state, hit.position - state.position);
      let chi2 = dot(residual, weight * residual);
      best = select(best, hitIndexOf(hit), chi2 < least);
      least = min(least, chi2);
    }
    continuing { break if !isFound; }
  }
  let gain = hitScore(Innovation(vec2f(), weight, least), hitDensity(layer, state.position, state.slope));
  let without = select(0.0, HOLE, crossing.margin > EDGE);
  if ((best == NONE) | (gain < without)) { return Look(NONE, without); }
  return Look(best, gain);
}

fn each(index: u32) {
  let seed = seedOf(index);
  enterEventOf(seed.x);
  var look = lookFrom(index, seed);
  look.score += tracklets[index].score;
  looks[index] = look;
  if (look.score < settings.minEarlyScore) { return; }
  for (var own = vec4u(seed, look.fourth); own.x != NONE; own = vec4u(own.yzw, NONE)) {
    atomicMax(&claims[claimOn(own.x)], floatKey(look.score));
  }
}
