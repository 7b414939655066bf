// The cuts on a bottom and a top doublet of one middle point.
import package::lib::maths::square;
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::doublets::Doublet;
import package::silicon::acts_seeding::points::Point;

struct Triplet {
  // The square of the change of cot θ, and what the points' errors explain of that.
  kink2: f32,
  variance: f32,
  // What scattering may add to the variance: at minPt, and at the triplet's own pT.
  atMinPt: f32,
  atOwnPt: f32,
  hasCircle: bool,
  diameter2: f32,
  // Signed, and 1/diameter.
  curvature: f32,
  impact: f32,
}

fn tripletOf(middle: Point, bottom: Doublet, top: Doublet) -> Triplet {
  let correlation = 2.0 * (bottom.cotTheta * top.cotTheta * middle.varR + middle.varZ) * bottom.inverseChord * top.inverseChord;
  let stretch2 = 1.0 + square(bottom.cotTheta);
  let hasCircle = top.u != bottom.u;
  let slope = (top.v - bottom.v) / select(1.0, top.u - bottom.u, hasCircle);
  let intercept = bottom.v - slope * bottom.u;
  let curvature = intercept / sqrt(1.0 + square(slope));
  return Triplet(
    square(bottom.cotTheta - top.cotTheta), (top.variance + bottom.variance) + correlation,
    cuts.scatteringAtMinPt * stretch2, square(curvature) * (stretch2 * cuts.scatteringPerCurvature),
    hasCircle, 1.0 / max(square(curvature), 1e-18), curvature, abs((slope - intercept * middle.radius) * middle.radius),
  );
}

fn isStiffEnough(triplet: Triplet) -> bool {
  return triplet.hasCircle & (triplet.diameter2 >= cuts.minDiameter2);
}

// The lowest sigmaScattering that lets the triplet through.
fn sigmasNeeded(triplet: Triplet) -> f32 {
  return cuts.sigmaScattering * sqrt(max(triplet.kink2 - triplet.variance, 0.0) / max(min(triplet.atMinPt, triplet.atOwnPt), 1e-24));
}
