// One iteration of the beam's fit by reweighted least squares (see beam_lines.wgsl). Every thread of an event finds the
// same point from the last iteration's sums, and then sums its own part of the lines about that point.
// Takes: a part of an event's lines per thread, and the `rows` from rank_beams or the last iteration's `parts`.
// Gives: its part in `summed`.
import package::lib::beam::beam;
import package::lib::detector::enterEvent;
import package::lib::maths::{inverse2, leftOf, outer2, square};
import package::tracking::beam_lines::{BeamSums, FIT_PARTS, bestTrial, closeness, lines, partOfLines, residualOf, spacing, totalOfParts, trialPoint};

struct Fitting { iteration: u32 }

var<uniform> fitting: Fitting;
var<storage, read_write> summed: array<BeamSums>;

fn each(index: u32) {
  enterEvent(index / FIT_PARTS);
  var sums = BeamSums();
  if (fitting.iteration == 0u) {
    sums.point = trialPoint(bestTrial().trial);
  } else {
    let last = totalOfParts();
    sums.covariance = inverse2(last.information);
    sums.point = last.point + sums.covariance * last.pull;
  }
  let own = partOfLines(index % FIT_PARTS, FIT_PARTS);
  for (var i = own.first; i < own.end; i += own.step) {
    let line = lines[i];
    let weight = line.weight * sqrt(closeness(line, sums.point, spacing() / f32(fitting.iteration + 1u))) / (line.variance + square(beam.size.x));
    sums.information += outer2(leftOf(line.direction)) * weight;
    sums.pull += leftOf(line.direction) * (weight * residualOf(line, sums.point));
    sums.through += line.weight * vec2f(closeness(line, sums.point, beam.size.x), closeness(line, vec2f(), beam.size.x));
  }
  summed[index] = sums;
}
