// Notes each triplet at its innermost hit, if it is likely enough to stand for a chain.
// Takes: a triplet from find_triplets per thread, and the hits.
// Gives: the best triplet that starts at each hit in `starts`, and its own outer end in `flags`.
import package::forward::triplet_chains::{INDEX_BITS, endsOf, starts, tracklets};

const MIN_SCORE = 2.0;

var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let ends = endsOf(index);
  let score = tracklets[index].score;
  flags[index] = ends.y;
  if (score > MIN_SCORE) { atomicMax(&starts[ends.x], (u32(min(8.0 * score, 511.0)) << INDEX_BITS) | index); }
}
