// Straight tracks in pixel modules, by triplets and following, as in LHCb's Allen.
// Scores are the log of the odds that hits are one particle's. No momentum is known, so scattering has long tails.
import package::forward::filter_along_z::scatteringIn;
import package::lib::line::{LIGHT_SPEED, Line};
import package::lib::detector::{binsOf, detector};
import package::lib::grid::{gridBins, gridHits};
import package::lib::maths::{PI, TAU, angleOf, nonZero, square};
import package::lib::products::GridHit;
import package::lib::scalar_filter::{Straight, predictStraight, updateStraight};

// The radii are the least and the most of any module. `isPixel` has a bit for each layer.
struct Modules { isPixel: vec4u, low: f32, high: f32, hasTimes: u32 }

// Scales the density of accidents. With more, following refuses scattered hits and leaves tracks in pieces.
const ACCIDENTS = 0.8;
const TYPICAL_PT = 0.35;
// The halves meet in steps, which reach this far past the beam.
const STEP = 6.5;

var<uniform> modules: Modules;
var<storage> times: array<f32>;

// One covariance serves x and y.
struct Follower { line: Line, errors: Straight, hit: u32 }

// A module's one row of the grid. Its `count` free hits lie from `start` on, in order of φ.
struct Module { firstBin: u32, columns: u32, start: u32, count: u32 }

fn moduleAt(layer: u32) -> Module {
  let bins = binsOf(layer);
  let start = gridBins[bins.firstBin];
  return Module(bins.firstBin, bins.columns, start, gridBins[bins.firstBin + bins.columns] - start);
}

// The first place of a window in φ, and its end. Where the window wraps, places count on past the module's last.
fn runOf(own: Module, phi: f32, halfPhi: f32) -> vec2u {
  let ends = vec2u(((phi + vec2f(-1.0, 1.0) * min(halfPhi, PI)) / TAU + 2.0) * f32(own.columns));
  let first = ends.x & (own.columns - 1u);
  let end = first + min(ends.y - ends.x + 1u, own.columns);
  let wraps = u32(end > own.columns);
  return vec2u(gridBins[own.firstBin + first], gridBins[own.firstBin + end - wraps * own.columns] + wraps * own.count);
}

fn placeIn(own: Module, place: u32) -> u32 {
  return place - select(0u, own.count, place >= own.start + own.count);
}

fn hitAt(own: Module, place: u32) -> GridHit {
  return gridHits[placeIn(own, place)];
}

fn hasPixels(layer: u32) -> bool {
  return (((modules.isPixel[min(layer >> 5u, 3u)] >> (layer & 31u)) & 1u) != 0u) & (binsOf(layer).isPassive == 0u);
}

fn isOnSideOf(layer: u32, point: vec2f) -> bool {
  return dot(point, detector.sensors[layer].side) > -STEP;
}

// The search takes every module to be like the first, which spares a lookup in each thread.
fn hitVariance() -> f32 {
  return square(detector.layers[0].sigmaU);
}

// On the second hit, aimed from the first.
fn followerOf(first: vec3f, second: vec3f, hit: u32) -> Follower {
  let step = nonZero(second.z - first.z, 1e-3);
  let line = Line(second, (second.xy - first.xy) / step, 0.0);
  let variance = hitVariance();
  return Follower(line, Straight(variance, variance / step, 2.0 * variance / square(step) + scatteringIn(0u, line, TYPICAL_PT)), hit);
}

fn pointOf(follower: Follower, z: f32) -> vec2f {
  return follower.line.position.xy + follower.line.slopes * (z - follower.line.position.z);
}

// Of a hit's distance from the prediction, in x or in y.
fn spreadAt(follower: Follower, z: f32) -> f32 {
  return predictStraight(follower.errors, z - follower.line.position.z).a + hitVariance();
}

fn runAbout(follower: Follower, own: Module, point: vec2f, reach: f32) -> vec2u {
  let half = reach + detector.layers[0].halfDepth * length(follower.line.slopes);
  return runOf(own, angleOf(point), 1.05 * half / max(length(point), 1.0));
}

fn chi2Of(follower: Follower, hit: vec3f, spread: f32) -> f32 {
  let residual = hit.xy - pointOf(follower, hit.z);
  return dot(residual, residual) / spread;
}

fn afterPixel(follower: Follower, position: vec3f, hit: u32) -> Follower {
  let predicted = predictStraight(follower.errors, position.z - follower.line.position.z);
  let point = pointOf(follower, position.z);
  let pull = (position.xy - point) / (predicted.a + hitVariance());
  let line = Line(vec3f(point + predicted.a * pull, position.z), follower.line.slopes + predicted.b * pull, 0.0);
  var errors = updateStraight(predicted, hitVariance());
  errors.c += scatteringIn(0u, line, TYPICAL_PT);
  return Follower(line, errors, hit);
}

// Student's t with three degrees of freedom, over the density of hits on the half that the module covers. Particles are
// spread evenly in η, so that falls as 1/r².
fn scoreOfHit(own: Module, position: vec3f, spread: f32, chi2: f32) -> f32 {
  let span = log(1.0 + modules.high / max(modules.low, 1.0));
  let density = ACCIDENTS * f32(own.count + 1u) / (PI * span * max(dot(position.xy, position.xy), 1.0));
  let tail = 1.0 + chi2 / 3.0;
  return -log(TAU * spread * density * square(tail) * sqrt(tail));
}

// How far the time between two hits is from that of light. 0 in an event with no times.
fn delayOf(a: u32, b: u32, path: f32) -> f32 {
  if (modules.hasTimes == 0u) { return 0.0; }
  return abs(abs(times[a] - times[b]) - path / LIGHT_SPEED);
}
