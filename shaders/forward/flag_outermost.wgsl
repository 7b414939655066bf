// Of a chain of triplets only the outermost is followed: one that no triplet about as good continues.
// Takes: a triplet per thread, with `starts` and its outer end in `flags` from mark_starts.
// Gives: `flags`, 1 for each triplet to follow.
import package::forward::triplet_chains::{INDEX_BITS, starts, tracklets};

// If set, only every second station has middle hits, so that neighbours share one hit and not two.
struct Seeding { isSparse: u32 }

var<uniform> seeding: Seeding;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let outerHit = flags[index];
  let start = atomicLoad(&starts[select(tracklets[index].hits[1], outerHit, seeding.isSparse != 0u)]);
  let next = tracklets[extractBits(start, 0u, INDEX_BITS)];
  let isChained = (start != 0u) & ((seeding.isSparse != 0u) | (next.hits[1] == outerHit));
  flags[index] = u32(!(isChained & (next.score > tracklets[index].score - 4.0)));
}
