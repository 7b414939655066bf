// With seed confirmation: walks a middle's doublets, and lists the triplets that may become seeds.
// Takes: a middle of the batch per thread, with its partners.
// Gives: its `candidates` as a linked list in the order of the walk, and in `needed` the number of all. Where each is
// stored depends on the order of the threads, and nothing that follows depends on that.
import package::gpu::tally::Count;
import package::lib::products::NONE;
import package::silicon::acts_seeding::confirmation::{Candidate, HAS_SPARE_TOP, IS_CONFIRMED, acceptedNeededBy, topsNeededBy, verdictOn};
import package::silicon::acts_seeding::middles::{batch, middles, partners};
import package::silicon::acts_seeding::pools::Pooled;
import package::silicon::acts_seeding::walk::{acceptTops, points, startWalk, workspace};

var<uniform> listed: Count;
var<uniform> capacity: Count;
var<storage, read_write> candidates: array<Candidate>;
var<storage, read_write> needed: atomic<u32>;

fn each(index: u32) {
  let own = batch.first + index;
  if (own >= listed.count) { return; }
  var walk = startWalk(index, middles[own]);
  if (walk.end - walk.tops < topsNeededBy(walk.middle)) { return; }
  var last = NONE;
  for (var place = walk.base; (place < walk.tops) & (walk.start < walk.end); place++) {
    walk = acceptTops(walk, place);
    if (walk.accepted == 0u) { continue; }
    let bottom = points[partners[place]];
    let least = acceptedNeededBy(walk, bottom);
    if (walk.accepted < least) { continue; }
    for (var top = walk.base; top < walk.base + walk.accepted; top++) {
      let verdict = verdictOn(walk, bottom, top);
      if (!verdict.isKept) { continue; }
      let slot = atomicAdd(&needed, 1u);
      if (slot >= capacity.count) { continue; }
      let flags = select(0u, IS_CONFIRMED, verdict.isConfirmed) | select(0u, HAS_SPARE_TOP, walk.accepted > least);
      candidates[slot] = Candidate(Pooled(partners[place], workspace[top].point, verdict.weight, walk.zVertex), flags, NONE);
      if (last == NONE) { middles[own].firstCandidate = slot; } else { candidates[last].next = slot; }
      last = slot;
    }
  }
}
