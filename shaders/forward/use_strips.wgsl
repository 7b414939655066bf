// Finds the hits to hide from later passes: every crossing of a strip cluster that a new track has used. It runs twice.
// Takes: first a selected track per thread, and then a hit; and each hit's clusters in `fronts` and `backs`.
// Gives: first `isUsed` for the clusters, and then `owners`, which is NONE for each hit that stays free.
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

struct Usage { isMarking: u32 }

var<uniform> usage: Usage;
var<storage> selected: array<Candidate>;
var<storage> fronts: array<u32>;
var<storage> backs: array<u32>;
var<storage, read_write> isUsed: array<atomic<u32>>;
var<storage, read_write> owners: array<u32>;

fn each(index: u32) {
  if (usage.isMarking == 0u) {
    owners[index] = select(NONE, 0u, (atomicLoad(&isUsed[fronts[index]]) | atomicLoad(&isUsed[backs[index]])) != 0u);
    return;
  }
  for (var i = 0u; i < MAX_TRACK_HITS && selected[index].hits[i] != NONE; i++) {
    atomicStore(&isUsed[fronts[selected[index].hits[i]]], 1u);
    atomicStore(&isUsed[backs[selected[index].hits[i]]], 1u);
  }
}
