// Finds the best trial point for the beam in each row of the grid.
// Takes: a row of an event per thread, and the `scores` from score_beams.
// Gives: its best point, and the sum of its scores, in `rows`.
import package::tracking::beam_lines::{BeamRow, SCORE_PARTS, SIDE};

var<storage> scores: array<f32>;
var<storage, read_write> rows: array<BeamRow>;

fn each(index: u32) {
  var row = BeamRow(0u, -1.0, 0.0);
  for (var trial = index * SIDE; trial < (index + 1u) * SIDE; trial++) {
    var score = 0.0;
    for (var part = 0u; part < SCORE_PARTS; part++) { score += scores[trial * SCORE_PARTS + part]; }
    row.sum += score;
    if (score > row.score) { row = BeamRow(trial % (SIDE * SIDE), score, row.sum); }
  }
  rows[index] = row;
}
