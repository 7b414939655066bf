// A doublet is a middle point with a partner further in (a bottom) or further out (a top). In a frame that has the
// middle at its origin and its x axis along the radius, u = x/(x² + y²) and v = y/(x² + y²) turn circles into lines.
import package::lib::maths::{HUGE, cross2, square};
import package::silicon::acts_seeding::cuts::{cuts, isWithin};
import package::silicon::acts_seeding::points::Point;

const BOTTOM = -1.0;
const TOP = 1.0;

struct Doublet {
  u: f32,
  v: f32,
  // By the chord, and not by the difference of the radii.
  cotTheta: f32,
  // The variance of cotTheta.
  variance: f32,
  inverseChord: f32,
}

fn doubletOf(middle: Point, other: Point, side: f32) -> Doublet {
  let outward = middle.position.xy * (1.0 / middle.radius);
  let step = other.position - middle.position;
  let inverse2 = 1.0 / max(dot(step.xy, step.xy), 1e-12);
  let inverse = sqrt(inverse2);
  let cotTheta = side * step.z * inverse;
  let variance = inverse2 * ((middle.varZ + other.varZ) + square(cotTheta) * (middle.varR + other.varR));
  return Doublet(dot(step.xy, outward) * inverse2, cross2(outward, step.xy) * inverse2, cotTheta, variance, inverse);
}

// Δr and Δz, from the inner point to the outer.
fn stepOf(middle: Point, other: Point, side: f32) -> vec2f {
  return side * vec2f(other.radius - middle.radius, other.position.z - middle.position.z);
}

fn deltaRSpanOf(side: f32) -> vec2f {
  return select(cuts.deltaRBottom, cuts.deltaRTop, side == TOP);
}

// Where the line through the two points meets the axis, times Δr.
fn originTimesDeltaR(middle: Point, step: vec2f) -> f32 {
  return middle.position.z * step.x - middle.radius * step.y;
}

// Which of the cuts on Δr, Δz, the collision region and cot θ a pair passes.
fn passedInRZ(middle: Point, step: vec2f, side: f32) -> vec4<bool> {
  return vec4<bool>(
    isWithin(step.x, deltaRSpanOf(side)) & (step.x > 0.0),
    isWithin(step.y, cuts.deltaZ),
    isWithin(originTimesDeltaR(middle, step), cuts.collisionRegion * step.x),
    abs(step.y) <= cuts.cotThetaMax * step.x,
  );
}

// For interactionPointCut: the square of the diameter of the widest circle through both points that comes within
// impactMax of the axis.
fn widestDiameter2(middle: Point, doublet: Doublet, side: f32) -> f32 {
  let impact = side * cuts.impactMax;
  if (abs(middle.radius * doublet.v) <= impact * doublet.u) { return HUGE; }
  let inverse = 1.0 / middle.radius;
  let atAxis = select(impact, -impact, doublet.v > 0.0) * square(inverse);
  let slope = (doublet.v - atAxis) / (doublet.u + inverse);
  return (1.0 + square(slope)) / max(square(atAxis + slope * inverse), 1e-18);
}

// The doublet cut that ACTS applies for the ATLAS ITk with useExtraCuts.
fn failsExtraCut(other: Point, doublet: Doublet, side: f32) -> bool {
  return (cuts.useExtraCuts != 0u) & (side == BOTTOM) & (other.radius < 45.0) & (abs(doublet.cotTheta) > 1.5);
}

fn pointsAtBeam(middle: Point, other: Point, doublet: Doublet, side: f32) -> bool {
  if (cuts.interactionPointCut == 0u) { return true; }
  return (widestDiameter2(middle, doublet, side) >= cuts.minDiameter2) & !failsExtraCut(other, doublet, side);
}
