// Follows the best road from each cell of the automaton. Those that start part of the way along a track lose to the
// whole one in the selection.
// Takes: a tracklet per thread, and the `cells` after the last generation.
// Gives: a candidate in `found`, and a flag if it passes the cuts.
import package::tracking::growing::{finishCandidate, seedOf};
import package::tracking::roads::startRoad;

fn each(index: u32) {
  finishCandidate(index, seedOf(index), startRoad(index));
}
