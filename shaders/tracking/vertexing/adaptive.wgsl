// The adaptive multi-vertex fit. Every track shares itself among the vertices near it, and an outlier term, in
// proportion to how well it fits each and how many tracks each has. The vertices are then refitted with those weights,
// and a falling temperature hardens the shares as they settle.
import package::gpu::tally::Count;
import package::lib::detector::{currentEvent, isBefore};
import package::lib::maths::{HUGE, square};
import package::lib::probe::{aboutCollision, atLeast};
import package::tracking::vertexing::beam_track::settings;

struct Trial {
  position: vec3f,
  // The sum of its tracks' weights. 0 once it is given up.
  weight: f32,
  covariance: mat3x3f,
  // Where its seed was. Trials are in this order, and stay within `drift` of it.
  seedZ: f32,
  event: u32,
}

// What a trial's tracks add up to, as places in exact_sums.wgsl. Those from CHI2 on are summed in the last iteration.
const DIAGONAL = 0u;
const OFF_DIAGONAL = 3u;
const SIDE = 6u;
const WEIGHT = 9u;
const DOUBT = 10u;
const CHI2 = 11u;
const MOMENTUM = 12u;
// The number of tracks, their charge and their ΣpT².
const TOTALS = 15u;
const SUMS = 18u;

// Only its size is used, by the host.
struct TrialSums { words: array<vec2u, SUMS> }

// A rough iteration takes only the tracks that are sharp enough for seeds. The others say little of where a vertex is,
// and each would be weighed against dozens.
struct Annealing { temperature: f32, isRough: u32, isLast: u32 }

var<uniform> annealing: Annealing;
var<uniform> trialCount: Count;
var<storage> trials: array<Trial>;

// Where tracks are poorly known, so is the peak that they make.
fn drift() -> f32 {
  return max(max(0.5, 4.0 * settings.smoothing), settings.maxSeedSigmaZ);
}

// Beyond this distance in z a track has no share in a vertex.
fn reachOf(sigmaZ: f32) -> f32 {
  return 1.5 * sqrt(settings.maxChi2) * sigmaZ;
}

fn firstTrialFrom(z: f32) -> u32 {
  var low = 0u;
  var high = trialCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (isBefore(trials[middle].event, trials[middle].seedZ, z - drift())) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

fn isTrialBelow(index: u32, z: f32) -> bool {
  return index < trialCount.count && trials[index].event == currentEvent && trials[index].seedZ <= z + drift();
}

// How many other trials there are for each mm of the beam nearby.
fn densityAt(z: f32) -> f32 {
  const NEARBY = 40.0;
  var others = -1.0;
  for (var i = firstTrialFrom(z - NEARBY); isTrialBelow(i, z + NEARBY); i++) { others += f32(trials[i].weight > 0.0); }
  return others / (2.0 * NEARBY);
}

// The χ² that a pair must have besides, for each factor e by which vertices are sparser than one in a mm. The odds
// against two being so close give 2, and the tails of the tracks' errors the rest.
const SPARSE_CHI2 = 3.0;

// The separation cut: the distance in z to the nearest stronger trial, in standard deviations. Where collisions are
// few, a close pair is more likely one that was split, so the distance counts for less.
// If `isGentle`, the stronger one counts only if no weaker one is nearer.
fn separationOf(index: u32, isGentle: bool) -> f32 {
  let own = trials[index];
  var least = HUGE;
  var toWeaker = HUGE;
  for (var i = firstTrialFrom(own.position.z - 1.0); isTrialBelow(i, own.position.z + 1.0); i++) {
    let weight = trials[i].weight;
    if (i == index || weight == 0.0) { continue; }
    let chi2 = square(trials[i].position.z - own.position.z) / (own.covariance[2].z + trials[i].covariance[2].z);
    if (weight > own.weight || (weight == own.weight && i < index)) { least = min(least, chi2); } else { toWeaker = min(toWeaker, chi2); }
  }
  if (least == HUGE || (isGentle && toWeaker < least)) { return HUGE; }
  return sqrt(max(least + SPARSE_CHI2 * log(clamp(densityAt(own.position.z), 0.01, 1.0)), 0.0));
}

fn isSeparate(index: u32, isGentle: bool) -> bool {
  aboutCollision(trials[index].position.z, 0.1);
  return atLeast(CUT_minSeparation, separationOf(index, isGentle), settings.minSeparation);
}

fn affinity(weight: f32, chi2: f32) -> f32 {
  return weight * exp(-0.5 * min(chi2 / annealing.temperature, 100.0));
}

// Tukey's biweight. A track then counts for its favourite vertex alone, and not at all beyond the χ² cut.
const TUKEY = 1u;

fn biweight(chi2: f32) -> f32 {
  let rest = max(1.0 - chi2 / (settings.maxChi2 * annealing.temperature), 0.0);
  return rest * rest;
}

// What a track at the χ² cut has for a vertex of ten tracks.
fn outlierAffinity() -> f32 {
  return affinity(10.0, settings.maxChi2);
}
