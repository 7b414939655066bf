// Finds the best of each run of a box's trial helices, so that narrow_boxes need not read them all.
// Takes: a run per thread, and the `scores` from score_seeds.
// Gives: its first seed with the lowest score, in `leaders`.
import package::drift::scan::{leaders, scores, trials};

struct Runs { length: u32, perBox: u32 }

var<uniform> runs: Runs;

fn each(index: u32) {
  let start = index / runs.perBox * trials.seeds;
  var best = index % runs.perBox * runs.length;
  let end = min(best + runs.length, trials.seeds);
  for (var seed = best + 1u; seed < end; seed++) {
    if (scores[start + seed] < scores[start + best]) { best = seed; }
  }
  leaders[index] = best;
}
