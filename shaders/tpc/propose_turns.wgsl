// Pairs the legs of loopers. Two such legs lie on one circle, seem to have opposite charges and slopes, and meet in z.
// Takes: per thread, an end from list_loopers and a share of the later ones, which it is tried with.
// Gives: each end's best partner in `proposals`.
import package::tpc::loopers::{LooperEnd, looperCount, loopers};
import package::tpc::merger::{firstHitOf, propose, settings};
import package::lib::beam::beam;
import package::lib::maths::{HUGE, PI, TAU, angleOf, cross2, square};
import package::lib::probe::{aboutHits, atMost};

// The threads of one end, as in merger.ts.
const SHARES = 32u;
// The spread of the centre and of the slope, at the outer turn and at the inner one, which is through the inner tracker.
const OUTER = vec2f(12.0, 0.015);
const INNER = vec2f(70.0, 0.05);

fn turnChi2(a: LooperEnd, b: LooperEnd, spread: vec2f, centreVariance: f32) -> f32 {
  let isOuter = (a.end & 1u) == 1u;
  let spokes = mat2x2f(a.state.position.xy - a.centre, b.state.position.xy - b.centre);
  // The angle from a to b, onward from an outer end and backward from an inner one.
  let sense = select(-1.0, 1.0, isOuter);
  var angle = sense * sign(a.curvature) * angleOf(vec2f(dot(spokes[0], spokes[1]), cross2(spokes[0], spokes[1])));
  angle += select(0.0, TAU, angle < -0.1 * PI);
  let arc = sense * angle * 2.0 / abs(a.curvature - b.curvature);
  let slope = 0.5 * (a.state.slope - b.state.slope);
  // Two primaries that leave back to back look like an inner turn too. A looper has moved along z by a turn since.
  let zAtBeam = a.state.position.z + 0.5 * slope * arc;
  if (!isOuter && abs(zAtBeam) < max(0.5 * TAU * abs(slope / a.curvature), 2.0 * beam.size.z)) { return HUGE; }
  let zVariance = 25.0 + square(0.5 * spread.y * arc) + square(slope * angle) * 0.25 * centreVariance;
  return (square(distance(a.centre, b.centre)) + square(1.0 / a.curvature + 1.0 / b.curvature)) / centreVariance
    + square((a.state.slope + b.state.slope) / spread.y) + square(b.state.position.z - a.state.position.z - slope * arc) / zVariance;
}

fn each(thread: u32) {
  let index = thread / SHARES;
  if (index >= looperCount.count) { return; }
  let a = loopers[index];
  let spread = select(INNER, OUTER, (a.end & 1u) == 1u);
  for (var i = index + 1u + thread % SHARES; i < looperCount.count; i += SHARES) {
    if (abs(loopers[i].state.slope + a.state.slope) > 6.0 * spread.y) { continue; }
    let b = loopers[i];
    let centreVariance = square(spread.x) + a.centreVariance + b.centreVariance;
    if (((a.end ^ b.end) & 1u) != 0u || a.curvature * b.curvature > 0.0 || square(distance(a.centre, b.centre)) > 100.0 * centreVariance) { continue; }
    let chi2 = turnChi2(a, b, spread, centreVariance);
    aboutHits(firstHitOf(a.end / 2u), firstHitOf(b.end / 2u), firstHitOf(b.end / 2u));
    if (atMost(CUT_looperChi2, chi2, settings.looperChi2)) { propose(a.end, b.end, 0.9 * chi2 / settings.looperChi2); }
  }
}
