// Decides whether to take the fitted point for the beam (see beam_lines.wgsl).
// Takes: an event per thread, the `rows` from rank_beams, and the last `parts` from sum_beam_lines.
// Gives: the beam in `found`, with the fit's error added to its size; or the beam as it was, if no point stands out,
// or if the lines agree with that one too.
import package::lib::beam::{Beam, beam};
import package::lib::detector::enterEvent;
import package::lib::maths::{inverse2, square};
import package::lib::probe::atLeast;
import package::tracking::beam_lines::{SIDE, bestTrial, settings, totalOfParts};

// Lines whose directions spread by less than this, in radians, are one jet's.
const JET_WIDTH = 0.15;

var<storage, read_write> found: array<Beam>;

// Whether the fitted point, with this covariance, is to be believed over the nominal beam.
fn isBetter(point: vec2f, covariance: mat2x2f, through: vec2f) -> bool {
  let spread = covariance + mat2x2f(square(beam.size.x), 0.0, 0.0, square(beam.size.y));
  if (dot(point, inverse2(spread) * point) < square(settings.minSignificance)) { return false; }
  if (length(point) > 1.5 * settings.maxD0) { return false; }
  // A jet's lines stay together all along it, where a few false ones can draw the fit far beyond its error.
  let isJet = determinant(covariance) < square(JET_WIDTH * (covariance[0].x + covariance[1].y));
  return !isJet || through.x > 2.0 * through.y;
}

fn each(event: u32) {
  enterEvent(event);
  let best = bestTrial();
  let mean = best.sum / f32(SIDE * SIDE);
  found[event] = beam;
  if (!atLeast(CUT_minSignificance, (best.score - mean) * inverseSqrt(mean + 1.0), settings.minSignificance)) { return; }
  let fit = totalOfParts();
  if (!isBetter(fit.point, fit.covariance, fit.through)) { return; }
  let size = sqrt(beam.size.xy * beam.size.xy + vec2f(fit.covariance[0].x, fit.covariance[1].y));
  found[event] = Beam(beam.position + vec3f(fit.point, 0.0), vec3f(size, beam.size.z));
}
