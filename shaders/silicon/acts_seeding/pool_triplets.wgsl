// Without seed confirmation: walks a middle's doublets, and keeps its heaviest triplets as its seeds.
// Takes: a middle of the batch per thread, with its partners.
// Gives: its seeds in `pools`, which has `maxSeeds` places for each middle, and their number.
import package::gpu::tally::Count;
import package::lib::maths::HUGE;
import package::lib::probe::{aboutHits, noteSeen};
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::middles::{batch, middles, partners};
import package::silicon::acts_seeding::pools::{Pool, Pooled, offer, pools};
import package::silicon::acts_seeding::walk::{acceptTops, points, startWalk, weightBound, weightOf, workspace};

var<uniform> listed: Count;

fn each(index: u32) {
  let own = batch.first + index;
  if (own >= listed.count) { return; }
  var walk = startWalk(index, middles[own]);
  var pool = Pool(own * cuts.maxSeeds, cuts.maxSeeds, 0u);
  var lightest = -HUGE;
  for (var bottom = walk.base; (bottom < walk.tops) & (walk.start < walk.end); bottom++) {
    walk = acceptTops(walk, bottom);
    for (var top = walk.base; top < walk.base + walk.accepted; top++) {
      // Most triplets could not enter the pool with any weight that they might have, and are not weighed.
      if (weightBound(walk, top) >= lightest) {
        let weight = weightOf(walk, top).weight;
        if (weight > lightest) {
          pool.size = offer(pool, Pooled(partners[bottom], workspace[top].point, weight, walk.zVertex));
          lightest = select(-HUGE, pools[pool.first + max(pool.size, 1u) - 1u].weight, pool.size == pool.capacity);
        }
      }
    }
  }
  middles[own].seeds = pool.size;
  @if(probing) {
    for (var rank = 0u; rank < pool.size; rank++) {
      aboutHits(points[pools[pool.first + rank].bottom].hit, walk.middle.hit, points[pools[pool.first + rank].top].hit);
      noteSeen(CUT_maxSeedsPerSpM, f32(rank));
      noteSeen(CUT_maxSeedsPerSpMConf, f32(rank + 1u));
    }
  }
}
