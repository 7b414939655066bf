// Seeds straight tracks in the pixel modules. For each hit it finds the best line through it from a module before to a
// module after. A track from the beam keeps its φ, so the search is within a window in φ.
// Takes: a hit of the grid per thread, as the middle one; and the hits' times, if there are any.
// Gives: a flag at the hit's index if it has a triplet, and then the triplet and its score in `best`.
import package::forward::pixels::{Follower, Module, chi2Of, delayOf, followerOf, hasPixels, hitAt, isOnSideOf, moduleAt, pointOf, runAbout, runOf, scoreOfHit, spreadAt};
import package::lib::detector::{detector, enterEventOf};
import package::lib::grid::{gridHits, hitIndexOf, layerIndexOf};
import package::lib::maths::{HUGE, angleOf, cross2, square};
import package::lib::probe::{aboutHits, atMost, isWatched, note};
import package::lib::products::{GridHit, NONE, Tracklet};

struct Settings { maxPhi: f32, maxGap: u32, maxKink: f32, maxSlope: f32, maxDelay: f32 }
// If set, only every second station has middle hits.
struct Seeding { isSparse: u32 }

// Few tracks steeper than this leave three hits, and the score falls so fast beyond it.
const USUAL_SLOPE = 0.5;
const STEEPNESS = 5.0;
// A triplet may skip a station only once, and only if its first two hits agree this well in φ.
const SKIPPING_PHI = 0.06;
// Within this radius, in mm, ever more triplets are accidents.
const UNCROWDED = 32.0;

var<uniform> settings: Settings;
var<uniform> seeding: Seeding;
// By middle hit, in order of z.
var<storage, read_write> best: array<Tracklet>;
var<storage, read_write> flags: array<u32>;

// The tangent of the difference in φ.
fn bendBetween(a: GridHit, b: GridHit) -> f32 {
  return abs(cross2(a.position.xy, b.position.xy)) / max(dot(a.position.xy, b.position.xy), 1e-3);
}

// Most pairs agree in φ to their resolution, and a few are from decays. Accidents are even over the half, and
// crowd towards the beam.
fn scoreOfPair(count: f32, turn: f32, radius: f32) -> f32 {
  let width = 0.001 + 0.02 / radius;
  return log((0.92 * width / (square(width) + square(turn)) + 0.08 * 0.1 / (0.01 + square(turn))) * min(radius / UNCROWDED, 1.0) / count);
}

// Modules two apart are on one side. A change of side is rare, and a missed station rarer.
fn scoreOfGap(gap: u32) -> f32 {
  return select(-3.5, -1.5 * f32(gap == 1u), gap <= 2u);
}

// These two loops are kept apart from what is done with their finds, so that neighbouring threads do that together.
// This one moves `run` past the hit that it gives, whose tag is NONE once there is no more.
fn nextPair(own: Module, run: ptr<function, vec2u>, middle: GridHit, widest: f32) -> GridHit {
  var first = GridHit(vec3f(), NONE);
  var place = (*run).x;
  for (; (place < (*run).y) & (first.tag == NONE); place++) {
    first = hitAt(own, place);
    let step = middle.position - first.position;
    aboutHits(hitIndexOf(first), hitIndexOf(middle), hitIndexOf(middle));
    let bend = bendBetween(first, middle);
    let passes = atMost(CUT_maxPhi, bend, settings.maxPhi) && bend <= widest && atMost(CUT_maxSlope, length(step.xy) / max(step.z, 1e-3), settings.maxSlope)
      && atMost(CUT_maxDelay, delayOf(hitIndexOf(first), hitIndexOf(middle), length(step)), settings.maxDelay);
    first.tag = select(NONE, first.tag, passes);
  }
  (*run).x = place;
  return first;
}

struct Third { hit: GridHit, chi2: f32 }

fn nearestThird(follower: Follower, first: u32, own: Module, point: vec2f, spread: f32) -> Third {
  var nearest = Third(GridHit(), HUGE);
  let run = runAbout(follower, own, point, settings.maxKink * sqrt(spread));
  for (var place = run.x; place < run.y; place++) {
    let third = hitAt(own, place);
    let chi2 = chi2Of(follower, third.position, spread);
    aboutHits(first, follower.hit, hitIndexOf(third));
    note(CUT_maxKink, sqrt(chi2));
    if (chi2 > min(nearest.chi2, square(settings.maxKink))) { continue; }
    if (delayOf(follower.hit, hitIndexOf(third), distance(third.position, follower.line.position)) <= settings.maxDelay) { nearest = Third(third, chi2); }
  }
  return nearest;
}

fn each(place: u32) {
  let layer = layerIndexOf(gridHits[place]);
  if ((seeding.isSparse != 0u) & ((layer & 2u) != 0u)) { return; }
  let middle = gridHits[place];
  let hit = hitIndexOf(middle);
  if (!isWatched(hit)) { return; }
  enterEventOf(hit);
  let radius = max(length(middle.position.xy), 1e-3);
  let phi = angleOf(middle.position.xy);
  var chosen = Tracklet(array(NONE, hit, NONE), 0.0, 0.0, -HUGE, 0.0);
  // A pass that skips nothing also keeps to one side.
  let stride = 1u + u32(settings.maxGap == 2u);
  for (var gap = stride; gap <= min(settings.maxGap, layer); gap += stride) {
    let before = layer - gap;
    let reach = settings.maxSlope * (middle.position.z - detector.layers[before].position + 1.0);
    if (!hasPixels(before) | !isOnSideOf(before, middle.position.xy * max(1.0 - reach / radius, 0.0))) { continue; }
    let widest = select(settings.maxPhi, min(settings.maxPhi, SKIPPING_PHI), gap > 2u);
    let earlier = moduleAt(before);
    var run = runOf(earlier, phi, widest);
    while (run.x < run.y) {
      let first = nextPair(earlier, &run, middle, widest);
      if (first.tag == NONE) { break; }
      let bend = bendBetween(first, middle);
      let follower = followerOf(first.position, middle.position, hit);
      let pairScore = scoreOfPair(f32(earlier.count), bend, radius) + scoreOfGap(gap) - STEEPNESS * max(length(follower.line.slopes) - USUAL_SLOPE, 0.0);
      let furthest = select(settings.maxGap, min(settings.maxGap, 2u), (gap > 2u) | (bend > SKIPPING_PHI));
      for (var after = layer + stride; after < min(layer + furthest + 1u, detector.layerCount); after += stride) {
        let z = detector.layers[after].position;
        let point = pointOf(follower, z);
        if (!isOnSideOf(after, point) || !hasPixels(after)) { continue; }
        let spread = spreadAt(follower, z);
        let later = moduleAt(after);
        let third = nearestThird(follower, hitIndexOf(first), later, point, spread);
        if (third.chi2 == HUGE) { continue; }
        aboutHits(hitIndexOf(first), hit, hitIndexOf(third.hit));
        note(CUT_maxGap, f32(max(gap, after - layer)));
        let score = pairScore + scoreOfHit(later, third.hit.position, spread, third.chi2) + scoreOfGap(after - layer);
        if (score > chosen.score) { chosen = Tracklet(array(hitIndexOf(first), hit, hitIndexOf(third.hit)), 0.0, 0.0, score, 0.0); }
      }
    }
  }
  if (chosen.hits[0] == NONE) { return; }
  flags[hit] = 1u;
  best[hit] = chosen;
}
