// Gathers the axial wires along a circle, and fits it to their drift circles. At first a hit counts for both its sides.
// As the temperature falls it settles on one, and hits that fit neither lose their weight.
import package::lib::cholesky::{factor3, solve3};
import package::lib::detector::detector;
import package::lib::field::CURVATURE_PER_TESLA;
import package::lib::grid::{gridHits, hitIndexOf, layerIndexOf, nextHit};
import package::lib::maths::{diagonal3, square, unitVector};
import package::lib::probe::{aboutHits, atLeast, isWatched, noteNeeded, noteSeen};
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};
import package::wires::bunches::isInTime;
import package::wires::circle::{Circle, distanceFrom, openCorridor};
import package::wires::wire::{driftOf, isAxial};

struct Settings { corridor: f32, maxChi2: f32, minHits: u32, minScore: f32, spread: f32, passIndex: u32 }

const MOST_NEAR = 48u;
const ROUNDS = 10;
// In the score: a hit that fits exactly, and a layer between two hits that has none.
const HIT = 2.5;
const HOLE = -2.0;
// What scattering adds to a hit's error, in mm for a curvature of 1/m.
const SCATTERING = 0.06;

var<uniform> settings: Settings;
var<storage> circles: array<Circle>;
var<storage, read_write> fitted: array<Circle>;
var<storage, read_write> found: array<Candidate>;
var<storage, read_write> flags: array<u32>;

// Each wire's x and y, its drift radius, and its place in the grid.
var<private> near: array<vec4f, MOST_NEAR>;
var<private> nearCount: u32;

// Returns the layers that have a wire in the corridor.
fn gatherNear(circle: Circle) -> u32 {
  nearCount = 0u;
  var layers = 0u;
  for (var layer = 0u; layer < detector.layerCount; layer++) {
    if (!isAxial(layer)) { continue; }
    let before = nearCount;
    var search = openCorridor(circle, layer, settings.corridor);
    while (nextHit(&search)) {
      let hit = gridHits[search.place];
      if (!isInTime(hit.position, circle.time) || abs(distanceFrom(circle, hit.position.xy)) > settings.corridor || nearCount == MOST_NEAR) { continue; }
      near[nearCount] = vec4f(hit.position.xy, driftOf(hitIndexOf(hit)), f32(search.place));
      nearCount++;
    }
    layers += u32(nearCount > before);
  }
  return layers;
}

fn refitted(circle: Circle, variance: f32) -> Circle {
  // In mm at 300 mm from the target: of the direction, of the curvature, and d0.
  var matrix = diagonal3(vec3f(1e-3, 1e-3, variance / square(settings.spread)));
  var side = vec3f(0.0, 0.0, -circle.d0 * variance / square(settings.spread));
  for (var i = 0u; i < nearCount; i++) {
    let wire = near[i];
    let apart = distanceFrom(circle, wire.xy);
    let odds = exp(-min(2.0 * abs(apart) * wire.z / variance, 30.0));
    let miss = apart - sign(apart) * wire.z * (1.0 - odds) / (1.0 + odds);
    let weight = square(1.0 / (1.0 + square(abs(apart) - wire.z) / (6.0 * variance)));
    let gradient = vec3f(dot(wire.xy, circle.direction) / 300.0, dot(wire.xy, wire.xy) / 9e4, 1.0);
    matrix += mat3x3f(gradient * gradient.x, gradient * gradient.y, gradient * gradient.z) * weight;
    side += gradient * miss * weight;
  }
  let shift = solve3(factor3(matrix), side);
  var moved = circle;
  moved.phi += shift.x / 300.0;
  moved.direction = unitVector(moved.phi);
  moved.curvature += shift.y / 4.5e4;
  moved.d0 += shift.z;
  return moved;
}

fn each(index: u32) {
  flags[index] = 0u;
  var circle = circles[index];
  if (!isWatched(circle.hits[0])) { return; }
  let sigma = detector.layers[detector.layerCount - 1u].sigmaU;
  let variance = square(sigma) + square(SCATTERING * 1e3 * circle.curvature);
  let hottest = square(0.4 * settings.corridor);
  for (var turn = 0; turn < ROUNDS; turn++) {
    // Unless the target holds the circle, the first fits move it out of its corridor.
    if (turn == 0 || (turn == 2 && settings.spread > 0.3 * settings.corridor)) {
      let layers = gatherNear(circle);
      aboutHits(circle.hits[0], circle.hits[1], circle.hits[1]);
      if (layers < settings.minHits) {
        noteNeeded(CUT_minHits, f32(layers));
        return;
      }
    }
    circle = refitted(circle, max(hottest * pow(variance / hottest, f32(turn) / f32(ROUNDS - 1)), variance));
  }

  var count = 0u;
  var layers = 0u;
  var last = NONE;
  var score = 0.0;
  var needed = 0.0;
  for (var i = 0u; i < nearCount; i++) {
    let hit = gridHits[u32(near[i].w)];
    let chi2 = square(abs(distanceFrom(circle, near[i].xy)) - near[i].z) / variance;
    aboutHits(circle.hits[0], circle.hits[1], hitIndexOf(hit));
    noteSeen(CUT_maxChi2, chi2);
    if (chi2 > settings.maxChi2) { continue; }
    for (var layer = last + 1u; last != NONE && layer < layerIndexOf(hit); layer++) { score += HOLE * f32(isAxial(layer)); }
    layers += u32(layerIndexOf(hit) != last);
    last = layerIndexOf(hit);
    score += HIT - 0.5 * min(chi2, 2.0 * HIT);
    if (layers <= settings.minHits) { needed = max(needed, chi2); }
    if (count < MAX_TRACK_HITS) { found[index].hits[count] = hitIndexOf(hit); }
    count++;
  }
  if (count < MAX_TRACK_HITS) { found[index].hits[count] = NONE; }
  fitted[index] = circle;
  found[index].score = score;
  found[index].qop = -circle.curvature / (CURVATURE_PER_TESLA * detector.fieldStrength);
  found[index].qopError = 0.0;
  found[index].passIndex = settings.passIndex;
  found[index].seed = index;
  aboutHits(circle.hits[0], circle.hits[1], circle.hits[1]);
  if (layers >= settings.minHits) { noteNeeded(CUT_maxChi2, needed); }
  flags[index] = u32(atLeast(CUT_minHits, f32(layers), f32(settings.minHits)) & atLeast(CUT_minScore, score, settings.minScore));
}
