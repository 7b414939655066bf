// The cuts on three hits a, b, c, from the inside out. Errors come from the layers' resolutions and from scattering
// at the momentum that the hits themselves imply. With no field they must lie on a line, and a momentum is assumed.
import package::lib::beam::fromBeamLine;
import package::lib::detector::{DISC, Layer, detector};
import package::lib::field::{centralBend, isFieldOff};
import package::lib::helix::{arcOfChord, curvatureThrough, helixThrough, impactOf, stretchOf};
import package::lib::material::{scatteringPower, softnessOf, thicknessCrossed};
import package::lib::maths::{HUGE, square};
import package::lib::products::Hit;

// What a link fixes before any third hit is tried.
struct Pair {
  a: vec3f,
  b: vec3f,
  // Scattering angle in φ per unit 1/βp, at a and at b.
  power: vec2f,
  stretch: f32,
  // Hit variances of a and b in the track's frame.
  variancesA: vec2f,
  variancesB: vec2f,
}

fn variancesOf(layer: Layer, slope: f32) -> vec2f {
  return vec2f(square(layer.sigmaU), square(layer.sigmaV * select(1.0, slope, layer.shape == DISC)));
}

fn pairOf(a: Hit, b: Hit) -> Pair {
  var line = helixThrough(a.position, b.position, 0.0, 1.0);
  let atB = thicknessCrossed(detector.layers[b.layer], line);
  line.position = a.position;
  // Doubled, to stand also for what lies between a and the beam.
  let atA = 2.0 * thicknessCrossed(detector.layers[a.layer], line);
  let stretch = stretchOf(line.slope);
  return Pair(
    a.position, b.position, stretch * vec2f(scatteringPower(atA), scatteringPower(atB)), stretch,
    variancesOf(detector.layers[a.layer], line.slope), variancesOf(detector.layers[b.layer], line.slope),
  );
}

// The errors of a triplet whose third hit lies `arc` beyond b.
struct Spread {
  // Of the triplet's curvature, and of that which the track is taken to have less the curvature through the origin, a and b.
  curvature: f32,
  mismatch: f32,
  // Of the third hit along z.
  z: f32,
}

fn spreadOf(pair: Pair, curvature: f32, arc: f32, variancesC: vec2f) -> Spread {
  let angles = pair.power * softnessOf(curvature / max(centralBend() * pair.stretch, 1e-12), pair.stretch);
  let first = max(distance(pair.a.xy, pair.b.xy), 1e-3);
  let ratio = arc / first;
  let fromHits = square(ratio) * pair.variancesA + square(1.0 + ratio) * pair.variancesB + variancesC;
  let lever = 0.5 * arc * (first + arc);
  let own = (square(angles.y * arc) + fromHits.x) / max(square(lever), 1e-12);
  let radii = max(vec2f(length(pair.a.xy), length(pair.b.xy)), vec2f(1e-3));
  let inner = square(2.0 * angles.x / radii.y) + 4.0 * pair.variancesA.x / square(radii.x * first);
  return Spread(sqrt(own), sqrt(select(own, 0.0, isFieldOff()) + inner), sqrt(square(angles.y * pair.stretch * arc) + fromHits.y));
}

struct Triplet {
  curvature: f32,
  // The third hit's z less the helix's.
  zResidual: f32,
  d0: f32,
  d0Error: f32,
  spread: Spread,
}

// With no field, what the hits show of a curvature is all scattering and error.
fn trackCurvature(ofHits: f32) -> f32 {
  return select(ofHits, 0.0, isFieldOff());
}

fn tripletOf(pair: Pair, c: vec3f, variancesC: vec2f) -> Triplet {
  let curvature = curvatureThrough(pair.a.xy, pair.b.xy, c.xy);
  let bent = trackCurvature(curvature);
  var atA = helixThrough(pair.a, pair.b, bent, -1.0);
  atA.position = fromBeamLine(atA.position);
  let arc = max(arcOfChord(distance(pair.b.xy, c.xy), bent), 1e-3);
  let spread = spreadOf(pair, curvature, arc, variancesC);
  let d0Error = 0.5 * spread.mismatch * length(pair.a.xy) * length(pair.b.xy);
  return Triplet(curvature, c.z - pair.b.z - atA.slope * arc, impactOf(atA, bent), d0Error, spread);
}

// The curvature cut. It allows for one standard deviation.
fn trackletPt(triplet: Triplet) -> f32 {
  return select(centralBend() / max(abs(triplet.curvature) - triplet.spread.curvature, 1e-9), HUGE, isFieldOff());
}

// The slope cut: the change of slope at b, and with no field that of φ too, in standard deviations.
fn trackletKink(triplet: Triplet) -> f32 {
  let alongZ = abs(triplet.zResidual) / max(triplet.spread.z, 1e-9);
  return select(alongZ, length(vec2f(alongZ, triplet.curvature / max(triplet.spread.curvature, 1e-15))), isFieldOff());
}

// The impact cut: by how many standard deviations d0 exceeds maxD0.
fn trackletImpact(triplet: Triplet, maxD0: f32) -> f32 {
  return max(abs(triplet.d0) - maxD0, 0.0) / max(triplet.d0Error, 1e-9);
}
