// One layer of Kalman following: look for the track's hits there, and weigh each against the chance of an accident.
import package::lib::detector::Layer;
import package::lib::grid::{gridHits, hitIndexOf, nextHit, openSearch, windowAbout};
import package::lib::kalman::{Estimate, Innovation, driftTo, hitCovariance, innovationOf};
import package::lib::maths::TAU;
import package::lib::probe::{aboutHits, noteSeen};
import package::lib::shortlist::{Shortlist, emptyShortlist, offer};

struct Settings {
  maxChi2: f32,
  maxHoles: u32,
  minLayers: u32,
  minScore: f32,
  scatteringScale: f32,
  passIndex: u32,
}

var<uniform> settings: Settings;

// Logs of the chances that a layer misses a particle, and that a particle ends at a layer.
const HOLE = -4.0;
const STOP = -3.5;
// Two hits of one particle in a layer are on different modules, which lie at least this far apart in depth.
const MODULE_GAP = 0.2;

// The χ² cut: how far a hit is from the track's prediction.
fn hitChi2(estimate: Estimate, curvature: f32, hit: vec3f, hitErrors: mat2x2f) -> f32 {
  return innovationOf(driftTo(estimate, curvature, hit), hit, hitErrors).chi2;
}

// The hits of a layer that pass the χ² cut, best first.
fn compatibleHits(estimate: Estimate, curvature: f32, layer: Layer, hitErrors: mat2x2f, seed: vec3u) -> Shortlist {
  let ellipse = (estimate.covariance.pp + hitErrors) * (1.1 * settings.maxChi2);
  var search = openSearch(layer, windowAbout(layer, estimate.state, ellipse));
  var best = emptyShortlist();
  while (nextHit(&search)) {
    let hit = gridHits[search.place];
    let chi2 = hitChi2(estimate, curvature, hit.position, hitErrors);
    aboutHits(seed.x, seed.z, hitIndexOf(hit));
    if (all(seed != vec3u(hitIndexOf(hit)))) { noteSeen(CUT_maxChi2, chi2); }
    if (chi2 <= settings.maxChi2) { best = offer(best, chi2, hitIndexOf(hit)); }
  }
  return best;
}

// Log of the odds that a hit is the track's own. Scattering has tails, so large χ² count for less than a Gaussian's.
fn hitScore(innovation: Innovation, density: f32) -> f32 {
  let likelihood = exp(-0.5 * innovation.chi2) + 0.02 * exp(-0.125 * innovation.chi2);
  return log(likelihood * sqrt(max(determinant(innovation.weight), 1e-20)) / (TAU * density));
}
