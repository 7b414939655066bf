// Scores a grid of trial positions for the beam by how many lines pass near each.
// Takes: a trial point of an event and a part of its lines per thread, and the `lines` from line_up_tracklets or line_up_tracks.
// Gives: `scores`, to which a line through the point adds its weight.
import package::lib::detector::enterEvent;
import package::tracking::beam_lines::{SCORE_PARTS, SIDE, closeness, lines, partOfLines, spacing, trialPoint};

var<storage, read_write> scores: array<f32>;

fn each(index: u32) {
  let trial = index / SCORE_PARTS;
  enterEvent(trial / (SIDE * SIDE));
  let own = partOfLines(index % SCORE_PARTS, SCORE_PARTS);
  let point = trialPoint(trial % (SIDE * SIDE));
  var sum = 0.0;
  for (var i = own.first; i < own.end; i += own.step) { sum += lines[i].weight * closeness(lines[i], point, 0.5 * spacing()); }
  scores[index] = sum;
}
