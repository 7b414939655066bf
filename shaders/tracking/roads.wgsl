// The best road from a cell of the automaton.
import package::lib::products::{MAX_TRACK_HITS, NONE};
import package::tracking::automaton::{Cell, neighbourChi2};
import package::tracking::growing::{Progress, found, seedOf, startCandidate, tracklets};

// After the last generation.
var<storage> cells: array<Cell>;

// Writes the road's hits to the cell's candidate.
fn startRoad(index: u32) -> Progress {
  var progress = startCandidate(index, seedOf(index));
  progress.score += cells[index].gain;
  // The road's curvature is the weighted mean of its cells'.
  let first = tracklets[index];
  var sums = vec2f(first.curvature, 1.0) / (first.curvatureError * first.curvatureError);
  for (var cell = index; cells[cell].next != NONE && progress.hits < MAX_TRACK_HITS; cell = cells[cell].next) {
    let outer = tracklets[cells[cell].next];
    found[index].hits[progress.hits] = outer.hits[2];
    progress.hits++;
    progress.layers++;
    progress.worstChi2 = max(progress.worstChi2, neighbourChi2(cell, cells[cell].next));
    sums += vec2f(outer.curvature, 1.0) / (outer.curvatureError * outer.curvatureError);
  }
  let qopPerCurvature = progress.qopError / first.curvatureError * select(-1.0, 1.0, progress.qop * first.curvature >= 0.0);
  progress.qop = qopPerCurvature * sums.x / sums.y;
  progress.qopError = abs(qopPerCurvature) * inverseSqrt(sums.y);
  return progress;
}
