// Grows each tracklet into a candidate with a Kalman filter: outward to the edge of the detector, and then inward
// from the tracklet to the beam (best-hit following, after G. Cerati et al., "Parallelized Kalman-Filter-Based
// Reconstruction of Particle Tracks on Many-Core Processors and GPUs").
//
//   inward  ◄──○────●────●────●────○───( )───○○──►  outward
//                   a    b    c        hole  overlap
//
// Each leg is cut back to the hit after which the score was highest.
import package::finding::following::{HOLE, MODULE_GAP, STOP, compatibleHits, hitScore, settings};
import package::lib::detector::{acrossLayer, detector};
import package::lib::grid::hitDensity;
import package::lib::helix::{arcToPoint, bendOf, curvatureOf, helixThrough};
import package::lib::kalman::{WIDENING, crossMaterial, driftTo, effectOf, hitCovariance, innovationOf, startEstimate, transport, update};
import package::lib::maths::{HUGE, nonZero};
import package::lib::navigation::{EDGE, nextCrossing};
import package::lib::probe::{aboutHits, atLeast, note, noteNeeded};
import package::lib::products::{Candidate, Hit, MAX_TRACK_HITS, NONE, Tracklet};
import package::lib::shortlist::withoutFirst;

var<storage> hits: array<Hit>;
var<storage> tracklets: array<Tracklet>;
var<storage, read_write> found: array<Candidate>;
var<storage, read_write> flags: array<u32>;

struct Progress { hits: u32, layers: u32, holes: u32, score: f32, qop: f32, qopError: f32, worstChi2: f32 }

// Follows from the first of `seed` through the other two and onward. Overlap hits are taken at c and beyond on the way
// out, and at b and within on the way in.
fn followLeg(index: u32, seed: vec3u, sense: f32, start: Progress) -> Progress {
  var layerIndex = hits[seed.x].layer;
  var estimate = startEstimate(
    hits[seed.x].position, detector.layers[layerIndex], hits[seed.y].position, sense, start.qop, start.qopError);
  var given = vec3u(seed.yz, NONE);
  var now = start;
  var best = start;
  best.score = -HUGE;
  var holes = start.holes;
  // Scattering is sized by a momentum that the wide start does not shake.
  var qop = start.qop;
  loop {
    estimate = crossMaterial(estimate, effectOf(detector.layers[layerIndex], estimate.state, 1.0, sense, qop, settings.scatteringScale));
    var curvature = curvatureOf(estimate.state);
    let own = given.x;
    given = vec3u(given.yz, NONE);
    var arc: f32;
    var isInside = false;
    if (own != NONE) {
      layerIndex = hits[own].layer;
      arc = arcToPoint(estimate.state, curvature, hits[own].position.xy);
    } else {
      let crossing = nextCrossing(estimate.state, curvature, sense, layerIndex, sense < 0.0);
      layerIndex = crossing.layer;
      arc = crossing.arc;
      isInside = layerIndex != NONE && crossing.margin > EDGE && detector.layers[layerIndex].isPassive == 0u;
      let ended = now.score + select(0.0, STOP, isInside);
      if (ended > best.score && (isInside || layerIndex == NONE || holes > settings.maxHoles)) {
        best = now;
        best.score = ended;
      }
      if (layerIndex == NONE || holes > settings.maxHoles) { break; }
    }
    estimate = transport(estimate, arc);
    let layer = detector.layers[layerIndex];
    let errors = hitCovariance(layer, estimate.state);
    // The depths of the hits taken in this layer.
    var depths = vec4f(HUGE);
    if (own != NONE) {
      let hit = hits[own].position;
      estimate = update(estimate, innovationOf(estimate, hit, errors), errors);
      depths.x = acrossLayer(layer, hit);
      if (given.x != NONE && sense > 0.0) { continue; }
    }

    let density = hitDensity(layer, estimate.state.position, estimate.state.slope);
    var shortlist = compatibleHits(estimate, curvature, layer, errors, seed);
    for (; shortlist.items.x != NONE && now.hits < MAX_TRACK_HITS; shortlist = withoutFirst(shortlist)) {
      let hit = hits[shortlist.items.x].position;
      let depth = acrossLayer(layer, hit);
      let beside = driftTo(estimate, curvature, hit);
      let innovation = innovationOf(beside, hit, errors);
      let isFirst = depths.x == HUGE;
      // About one crossing in five meets a second module.
      let gain = hitScore(innovation, density) + select(-1.5, 0.0, isFirst);
      let isApart = all(abs(depths - depth) > vec4f(MODULE_GAP));
      if (!isApart || innovation.chi2 > settings.maxChi2 || gain < select(0.0, HOLE, isFirst && isInside)) { continue; }
      estimate = update(beside, innovation, errors);
      depths = vec4f(depth, depths.xyz);
      found[index].hits[now.hits] = shortlist.items.x;
      now.hits++;
      now.layers += u32(isFirst);
      now.score += gain;
      now.worstChi2 = max(now.worstChi2, max(innovation.chi2, shortlist.costs.x));
    }
    if (depths.x == HUGE && isInside) {
      holes++;
      now.score += HOLE;
    }
    if (depths.x != HUGE && given.x == NONE) {
      qop = estimate.state.qop;
      now.qop = qop;
      now.qopError = sqrt(max(estimate.covariance.dd[2].z, 0.0));
      now.holes = holes;
    }
  }
  return best;
}

fn each(index: u32) {
  let tracklet = tracklets[index];
  var seed = vec3u(tracklet.hits[0], tracklet.hits[1], tracklet.hits[2]);
  for (var i = 0; i < 3; i++) { found[index].hits[i] = seed[i]; }
  let bend = nonZero(bendOf(helixThrough(hits[seed.x].position, hits[seed.y].position, tracklet.curvature, 1.0)).x, 1e-9);
  var progress = Progress(3u, 3u, 0u, tracklet.score, tracklet.curvature / bend, tracklet.curvatureError / abs(bend), 0.0);
  for (var sense = 1.0; sense >= -1.0; sense -= 2.0) {
    progress = followLeg(index, seed, sense, progress);
    seed = seed.zyx;
    progress.qopError /= WIDENING;
  }

  aboutHits(seed.x, seed.y, seed.z);
  noteNeeded(CUT_maxChi2, progress.worstChi2);
  note(CUT_maxHoles, f32(progress.holes));
  flags[index] = u32(atLeast(CUT_minLayers, f32(progress.layers), f32(settings.minLayers))
    & atLeast(CUT_minScore, progress.score, settings.minScore));
  if (progress.hits < MAX_TRACK_HITS) { found[index].hits[progress.hits] = NONE; }
  found[index].score = progress.score;
  found[index].qop = progress.qop;
  found[index].qopError = progress.qopError * WIDENING;
  found[index].passIndex = settings.passIndex;
  found[index].seed = index;
}
