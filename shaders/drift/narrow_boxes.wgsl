// Ends a round of the scan: each box moves to its best trial helix, and shrinks.
// Takes: a box per thread, and its `scores` from score_seeds. If there are many, also the `leaders` from lead_seeds.
// Gives: the next round's box, with that score, further on in `boxes`.
import package::drift::scan::{boxes, leaders, scanning, scores, seedOf, trials};
import package::drift::turn::{Box, Helix};

// `leaders` is their number for each box, or 0.
struct Narrowing { shrink: f32, leaders: u32 }

var<uniform> narrowing: Narrowing;

fn each(index: u32) {
  let box = boxes[scanning.first + index];
  var best = 0u;
  var least = 1.0;
  for (var i = 0u; i < select(trials.seeds, narrowing.leaders, narrowing.leaders > 0u); i++) {
    var seed = i;
    if (narrowing.leaders > 0u) { seed = leaders[index * narrowing.leaders + i]; }
    if (scores[index * trials.seeds + seed] < least) {
      best = seed;
      least = scores[index * trials.seeds + seed];
    }
  }
  boxes[scanning.first + scanning.boxes + index] = Box(seedOf(box, best), Helix(box.half.across * narrowing.shrink, box.half.along * narrowing.shrink), least, box.weighting);
}
