// Where a link's third hit may be, and how well a hit there fits.
import package::lib::beam::beam;
import package::lib::detector::{DISC, detector};
import package::lib::field::{centralBend, isFieldOff};
import package::lib::grid::{Window, hitDensity, windowAbout};
import package::lib::helix::{alongHelix, curvatureThrough, helixThrough};
import package::lib::maths::{HUGE, TAU, cross2, square};
import package::lib::navigation::nextCrossing;
import package::lib::probe::note;
import package::lib::products::{Hit, NONE, Tracklet};
import package::lib::strips::{hasRadialStrips, hasStrips, placeOnStrip};
import package::tracking::tracklet_cuts::{Pair, Triplet, pairOf, spreadOf, trackCurvature, trackletImpact, trackletKink, trackletPt, tripletOf, variancesOf};

struct Settings { minPt: f32, maxD0: f32, maxKink: f32, maxImpact: f32, maxPerLink: u32 }

var<uniform> settings: Settings;

struct Aim {
  // NONE if the link leads to no layer.
  layer: u32,
  window: Window,
  variances: vec2f,
  // From the link's outer hit.
  arc: f32,
  // Whether the track may pass just outside the layer, so that the next is worth a look too.
  isAtEdge: bool,
  // A bound on the variance of a third hit's z at `arc`: that of the hits, and that of scattering per curvature².
  zVariances: vec2f,
  // The square of the largest curvature that the link allows.
  most2: f32,
}

// At the first layer beyond `passed`, which lies `passedArc` from the link's outer hit.
fn aimOf(pair: Pair, passed: u32, passedArc: f32) -> Aim {
  let fromBeam = curvatureThrough(beam.position.xy, pair.a.xy, pair.b.xy);
  let fromD0 = 2.0 * settings.maxD0 / (length(pair.a.xy) * length(pair.b.xy));
  let limit = 1.1 * centralBend() / settings.minPt;
  let range = clamp(fromBeam + vec2f(-fromD0, fromD0), vec2f(-limit), vec2f(limit));
  let curvature = 0.5 * (range.x + range.y);
  let atB = helixThrough(pair.a, pair.b, curvature, 1.0);
  var crossing = nextCrossing(alongHelix(atB, curvature, passedArc), curvature, 1.0, passed, true);
  crossing.arc += passedArc;
  let layer = detector.layers[select(crossing.layer, 0u, crossing.layer == NONE)];
  let variances = variancesOf(layer, atB.slope);
  // The errors grow with the curvature, so take them at the far end of its range.
  let arc = crossing.arc + layer.halfDepth;
  let most = 1.1 * max(abs(range.x), abs(range.y));
  let spread = spreadOf(pair, most, arc, variances);
  let lever = 0.5 * arc * (arc + distance(pair.a.xy, pair.b.xy));
  let allowed = select(settings.maxImpact * spread.mismatch, settings.maxKink * spread.curvature, isFieldOff());
  let across = lever * (0.5 * (range.y - range.x) + allowed);
  // A different curvature also means a different arc, and so a different z.
  let along = settings.maxKink * spread.z + abs(atB.slope * curvature) * arc * across;
  // The ellipse about a rectangle is √2 larger. Across the track the window is already that of the ellipse's whole width.
  let ellipse = mat2x2f(1.1 * square(across), 0.0, 0.0, 2.0 * square(along));
  let slide = layer.halfDepth * select(abs(atB.slope), 1.0 / max(abs(atB.slope), 0.1), layer.shape == DISC);
  let window = windowAbout(layer, alongHelix(atB, curvature, crossing.arc), ellipse);
  let ofHits = square(spreadOf(pair, 0.0, arc, variances).z);
  let zVariances = vec2f(select(ofHits, HUGE, hasStrips(layer)), (square(spread.z) - ofHits) / max(square(most), 1e-16));
  return Aim(crossing.layer, window, variances, crossing.arc, crossing.layer != NONE && crossing.margin < slide, zVariances, max(square(most), 1e-16));
}

// False for most hits that fail the slope cut, at a fraction of its cost.
fn mayPassKink(pair: Pair, aim: Aim, hit: vec3f) -> bool {
  let first = pair.b - pair.a;
  let second = hit - pair.b;
  let whole = first.xy + second.xy;
  let chords2 = max(vec2f(dot(first.xy, first.xy), dot(second.xy, second.xy)), vec2f(1e-6));
  let curvature2 = trackCurvature(4.0 * square(cross2(first.xy, second.xy)) / max(chords2.x * chords2.y * dot(whole, whole), 1e-12));
  let rise = first.z * sqrt(chords2.y / chords2.x);
  // An arc is its chord times 1 + turn/24, and less than turn²/40 more.
  let turns = curvature2 * chords2;
  let miss = abs(second.z - rise * (1.0 + (turns.y - turns.x) / 24.0)) - abs(rise) * dot(turns, turns) / 40.0;
  // The variance of scattering grows at most as the fourth power of the curvature, so this bounds it from above.
  let softness2 = curvature2 * max(curvature2 / aim.most2, 1.0);
  let variance = dot(aim.zVariances, vec2f(1.0, softness2)) * max(chords2.y / max(square(aim.arc), 1.0), 1.0);
  return square(max(miss, 0.0)) <= 1.5 * square(settings.maxKink) * variance;
}

// Whether to try the next layer if this one has no hit. Strips have wide edges, so a track may graze several in a row.
fn looksFurther(aim: Aim, isFirst: bool) -> bool {
  return aim.isAtEdge && (isFirst || hasStrips(detector.layers[aim.layer]));
}

// The triplet of a pair and a third hit. A radial strip counts where the track from the beam would cross it.
fn tripletWith(pair: Pair, layer: u32, hit: vec3f, variances: vec2f) -> Triplet {
  var c = hit;
  if (hasRadialStrips(detector.layers[layer])) {
    let curvature = curvatureThrough(beam.position.xy, pair.a.xy, pair.b.xy);
    c = placeOnStrip(detector.layers[layer], hit, pair.b, helixThrough(pair.a, pair.b, curvature, 1.0).slope, curvature);
  }
  return tripletOf(pair, c, variances);
}

// The width of the d0 that is expected of a true tracklet.
fn d0Width(triplet: Triplet) -> f32 {
  return sqrt(square(triplet.d0Error) + square(0.4 * settings.maxD0));
}

fn trackletChi2(triplet: Triplet) -> f32 {
  return square(trackletKink(triplet)) + square(triplet.d0 / d0Width(triplet));
}

fn passesTrackletCuts(triplet: Triplet) -> bool {
  return trackletPt(triplet) >= settings.minPt && trackletKink(triplet) <= settings.maxKink
    && trackletImpact(triplet, settings.maxD0) <= settings.maxImpact;
}

fn noteTrackletCuts(triplet: Triplet) {
  note(CUT_minPt, trackletPt(triplet));
  note(CUT_maxKink, trackletKink(triplet));
  note(CUT_maxImpact, trackletImpact(triplet, settings.maxD0));
  note(CUT_maxD0, abs(triplet.d0) - settings.maxImpact * triplet.d0Error);
}

// Log of the odds that b and c follow from a and are not hits that happened to be there; and the tracklet's `extension`.
fn trackletScores(a: Hit, b: Hit, c: Hit, triplet: Triplet) -> vec2f {
  // Tracks spread over about these ranges of q/pT, in 1/GeV, and of z0. Where they are sought below 0.1 GeV, over more.
  let qoptRange = max(7.0, 0.7 / settings.minPt);
  const Z0_RANGE = 200.0;
  let radii = vec2f(length(a.position.xy), length(b.position.xy));
  let first = max(distance(a.position.xy, b.position.xy), 1e-3);
  let second = distance(b.position.xy, c.position.xy);
  let slope = abs(b.position.z - a.position.z) / first;
  // The width of the curvature through the beam. It predicts c, or with no field it confines b.
  let fromD0 = 2.0 * d0Width(triplet) / (radii.x * radii.y);
  let curvatures = select(qoptRange * centralBend() + 4.0 * settings.maxD0 / (radii.x * radii.y), sqrt(TAU) * fromD0, isFieldOff());
  let areaB = 0.5 * curvatures * first * radii.y * Z0_RANGE * first / radii.x;
  // The hits expected by accident in c's Gaussian, for each unit of its width in curvature.
  let nearC = TAU * triplet.spread.z * 0.5 * second * (first + second) * hitDensity(detector.layers[c.layer], c.position, slope);
  let expected = areaB * hitDensity(detector.layers[b.layer], b.position, slope) * nearC * select(fromD0, triplet.spread.curvature, isFieldOff());
  return -log(max(vec2f(expected, nearC), vec2f(1e-30))) - 0.5 * vec2f(trackletChi2(triplet), square(trackletKink(triplet)));
}

fn trackletOf(own: array<u32, 3>, a: Hit, b: Hit, c: Hit) -> Tracklet {
  let slope = helixThrough(a.position, b.position, 0.0, 1.0).slope;
  let triplet = tripletWith(pairOf(a, b), c.layer, c.position, variancesOf(detector.layers[c.layer], slope));
  let scores = trackletScores(a, b, c, triplet);
  return Tracklet(own, trackCurvature(triplet.curvature), triplet.spread.curvature, scores.x, scores.y);
}
