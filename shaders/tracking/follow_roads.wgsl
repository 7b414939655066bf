// Follows each road of the automaton on from both its ends. A Kalman filter runs over the road's own hits, takes any
// others of the same crossings, and then the best hit at every further layer; see following.wgsl. Each leg is cut back
// to where its score was highest, and never into the road.
// Takes: a tracklet per thread, the `cells` after the last generation, and the grid of free hits.
// Gives: a candidate in `found`, with its hits not yet in order, and a flag if it passes the cuts.
import package::lib::kalman::WIDENING;
import package::lib::maths::HUGE;
import package::lib::products::NONE;
import package::tracking::following::{arrive, planMove, startWalker, storeTaken, takeHits};
import package::tracking::growing::{finishCandidate, seedOf};
import package::tracking::roads::{cells, startRoad};

fn each(index: u32) {
  let first = seedOf(index);
  var best = startRoad(index);
  for (var leg = 0u; leg < 2u; leg++) {
    let sense = select(-1.0, 1.0, leg == 0u);
    var cell = select(NONE, cells[index].next, leg == 0u);
    var seed = select(first.zyx, first, leg == 0u);
    // The way in starts from what the way out knows.
    best.qopError /= select(WIDENING, 1.0, leg == 0u);
    var walker = startWalker(seed, sense, best);
    best.score = -HUGE;
    loop {
      if (walker.given.x == NONE && cell != NONE) {
        seed = seedOf(cell);
        walker.given.x = seed.z;
        cell = cells[cell].next;
      }
      let plan = planMove(walker, sense);
      if (plan.ended > best.score) {
        best = walker.progress;
        best.score = plan.ended;
      }
      if (plan.isLast) { break; }
      let arrival = arrive(walker, plan, seed, sense);
      walker = takeHits(arrival, plan, arrival.shortlist);
      storeTaken(index, walker);
    }
  }
  finishCandidate(index, first, best);
}
