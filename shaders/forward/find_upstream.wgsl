// Compass (P. Fernandez Declara et al., "A parallel-computing algorithm for high-energy physics particle tracking and
// decoding using GPU architectures", 2019). It pairs hits of the first and third planes, or of the fourth and second,
// and looks for their kick in the other two. The kick that fits best gives the track its charge and momentum.
// Takes: per thread, a track and a hit of its first or fourth plane; and the track's `windows` from search_windows.
// Gives: the best kick that starts from that hit, in `kicks`.
import package::forward::compass::{MAX_CANDIDATES, PLANES, exitLine, hits, kickOf, leverTo, offsetOf, tracks};
import package::forward::kicks::{Kick, STARTS, hitIn, kicks};
import package::lib::line::Line;
import package::gpu::tally::Count;
import package::lib::cholesky::{factor3, solve3};
import package::lib::detector::detector;
import package::lib::maths::{HUGE, diagonal3, square};
import package::lib::probe::{aboutHits, atLeast, atMost, noteNeeded, noteSeen};
import package::lib::products::NONE;

struct Settings { maxChi2: f32, maxMiss: f32, minHits: u32 }

// In mm, and then what scattering adds for each unit of q/p: of a strip; of the kick's place in x; and of the line's y.
const SHARP = vec3f(0.06, 0.25, 0.5);
const SCATTERED = vec3f(0.05, 2.5, 4.5);
// What a fourth strip is worth in χ².
const FOURTH = 10.0;

var<uniform> settings: Settings;
var<uniform> trackCount: Count;

// `fitted` is the kick, and the line's errors in x and y. The cost is −2 ln likelihood.
struct Kinked { hits: vec4u, count: u32, fitted: vec3f, chi2: f32, cost: f32 }

// How a strip's offset moves with the fitted values. The kick is in mrad, to keep the equations in scale.
fn gradientOf(hit: u32) -> vec3f {
  return vec3f(1e-3 * leverTo(hits[hit].position.z), 1.0, -detector.sensors[hits[hit].layer].stereo);
}

fn fitKick(line: Line, own: vec4u, qop: f32) -> Kinked {
  let variances = SHARP * SHARP + SCATTERED * SCATTERED * qop * qop;
  let priors = vec3f(0.0, variances.x / variances.yz);
  var matrix = diagonal3(priors);
  var side = vec3f();
  var offsets = vec4f();
  for (var plane = 0u; plane < PLANES; plane++) {
    if (own[plane] == NONE) { continue; }
    let gradient = gradientOf(own[plane]);
    offsets[plane] = offsetOf(line, hits[own[plane]]);
    matrix += mat3x3f(gradient * gradient.x, gradient * gradient.y, gradient * gradient.z);
    side += gradient * offsets[plane];
  }
  let fitted = solve3(factor3(matrix), side);
  var squares = dot(priors, fitted * fitted);
  for (var plane = 0u; plane < PLANES; plane++) {
    if (own[plane] != NONE) { squares += square(offsets[plane] - dot(gradientOf(own[plane]), fitted)); }
  }
  let count = dot(vec4u(own != vec4u(NONE)), vec4u(1u));
  return Kinked(own, count, fitted, squares / variances.x, squares / variances.x + log(variances.y * variances.z) - FOURTH * f32(count));
}

// The hit at a place in a window if it is near the pair's prediction, and otherwise NONE.
fn nearHit(line: Line, pair: Kinked, hit: u32, needed: ptr<function, f32>) -> u32 {
  if (hit == NONE) { return NONE; }
  let residual = abs(offsetOf(line, hits[hit]) - dot(gradientOf(hit), pair.fitted));
  aboutHits(min(pair.hits.x, pair.hits.w), min(pair.hits.y, pair.hits.z), hit);
  noteSeen(CUT_maxMiss, residual);
  *needed = residual;
  return select(NONE, hit, residual <= settings.maxMiss);
}

fn each(index: u32) {
  let track = index / STARTS;
  if (track >= trackCount.count) { return; }
  // The two planes that are paired, and then the two that are searched.
  let planes = select(vec4u(0u, 2u, 1u, 3u), vec4u(3u, 1u, 2u, 0u), index % STARTS >= MAX_CANDIDATES);
  let own = PLANES * track + planes;
  var best = Kick(0u, 0.0, HUGE);
  var places = vec4u(index % MAX_CANDIDATES, 0u, 0u, 0u);
  let first = hitIn(own.x, places.x);
  kicks[index] = best;
  if (first == NONE) { return; }
  let line = exitLine(track);
  let guess = offsetOf(line, hits[first]) / (kickOf(line) * leverTo(hits[first].position.z));
  var sizes = vec4u();
  for (var i = 1u; i < PLANES; i++) { for (; hitIn(own[i], sizes[i]) != NONE; sizes[i]++) {} }
  for (; places.y < sizes.y; places.y++) {
    var chosen = vec4u(NONE);
    chosen[planes.x] = first;
    chosen[planes.y] = hitIn(own.y, places.y);
    let pair = fitKick(line, chosen, guess);
    if (pair.chi2 > 3.0 * settings.maxChi2) { continue; }
    // Each of the other two also takes its turn with no hit.
    for (places.z = 0u; places.z <= sizes.z; places.z++) {
      var needed = 0.0;
      chosen[planes.z] = nearHit(line, pair, hitIn(own.z, places.z), &needed);
      if (chosen[planes.z] == NONE && places.z < sizes.z) { continue; }
      for (places.w = 0u; places.w < sizes.w + u32(places.z < sizes.z); places.w++) {
        var residual = 0.0;
        chosen[planes.w] = nearHit(line, pair, hitIn(own.w, places.w), &residual);
        if (chosen[planes.w] == NONE && places.w < sizes.w) { continue; }
        let kinked = fitKick(line, chosen, guess);
        aboutHits(tracks[track].hits[0], chosen[planes.y], min(chosen[planes.z], chosen[planes.w]));
        noteNeeded(CUT_maxMiss, max(needed, residual));
        let passes = atLeast(CUT_minHits, f32(kinked.count), f32(settings.minHits)) & atMost(CUT_maxChi2, kinked.chi2 / f32(kinked.count - 1u), settings.maxChi2);
        if (passes && kinked.cost < best.cost) { best = Kick(dot(places << (8u * planes), vec4u(1u)), kinked.fitted.x, kinked.cost); }
      }
    }
  }
  kicks[index] = best;
}
