// One round of seed confirmation: see claims.wgsl.
// Takes: a middle per thread, in ACTS's order; its candidates; and the claims of the last round's seeds.
// Gives: its seeds in `chosen`, and their number. If they changed, `roundsNeeded` asks for another round.
import package::lib::maths::HUGE;
import package::lib::products::NONE;
import package::silicon::acts_seeding::claims::{claims, heads};
import package::silicon::acts_seeding::confirmation::{Candidate, HAS_SPARE_TOP, IS_CONFIRMED};
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::middles::{Middle, middles};
import package::silicon::acts_seeding::pools::{Pool, Pooled, offer, pools};

struct Round { index: u32 }

var<uniform> confirming: Round;
var<storage> candidates: array<Candidate>;
var<storage, read_write> chosen: array<Pooled>;
var<storage, read_write> roundsNeeded: atomic<u32>;

// The weight of the point's heaviest seed from the middles before this one.
fn bestOf(point: u32, turn: u32) -> f32 {
  var best = -HUGE;
  for (var claim = atomicLoad(&heads[point]); claim != NONE; claim = claims[claim].next) {
    if (claims[claim].turn < turn) { best = max(best, claims[claim].weight); }
  }
  return best;
}

// Returns the pool that the seeds are taken from.
fn fillPools(middle: Middle, turn: u32, ownBest: f32) -> Pool {
  var ordinary = Pool(middle.place * (cuts.poolSizes.x + cuts.poolSizes.y), cuts.poolSizes.x, 0u);
  var quality = Pool(ordinary.first + ordinary.capacity, cuts.poolSizes.y, 0u);
  for (var place = middle.firstCandidate; place != NONE;) {
    let first = candidates[place];
    let isSkipped = (quality.size > 0u) & ((first.flags & HAS_SPARE_TOP) == 0u);
    var heaviest = Pooled(NONE, NONE, -HUGE, 0.0);
    for (; place != NONE && candidates[place].triplet.bottom == first.triplet.bottom; place = candidates[place].next) {
      let triplet = candidates[place].triplet;
      let isConfirmed = (candidates[place].flags & IS_CONFIRMED) != 0u;
      if (isSkipped | (!isConfirmed & (quality.size > 0u))) { continue; }
      if (triplet.weight < ownBest && triplet.weight < bestOf(triplet.bottom, turn) && triplet.weight < bestOf(triplet.top, turn)) { continue; }
      if (isConfirmed) { quality.size = offer(quality, triplet); } else if (triplet.weight > heaviest.weight) { heaviest = triplet; }
    }
    if ((quality.size == 0u) & (heaviest.top != NONE)) { ordinary.size = offer(ordinary, heaviest); }
  }
  if (quality.size > 0u) { return quality; }
  return ordinary;
}

fn each(turn: u32) {
  let middle = middles[turn];
  if ((middle.firstCandidate == NONE) | (atomicLoad(&roundsNeeded) <= confirming.index)) { return; }
  let ownBest = bestOf(middle.point, turn);
  let pool = fillPools(middle, turn, ownBest);
  let first = middle.place * cuts.maxSeeds;
  var count = 0u;
  var isChanged = false;
  for (var at = pool.first; (at < pool.first + pool.size) & (count < cuts.maxSeeds); at++) {
    let seed = pools[at];
    var best = vec3f(bestOf(seed.bottom, turn), ownBest, bestOf(seed.top, turn));
    for (var slot = first; slot < first + count; slot++) {
      let earlier = chosen[slot];
      best = select(best, max(best, vec3f(earlier.weight)), vec3<bool>(earlier.bottom == seed.bottom, true, earlier.top == seed.top));
    }
    if (all(vec3f(seed.weight) < best)) { continue; }
    isChanged |= (chosen[first + count].bottom != seed.bottom) | (chosen[first + count].top != seed.top);
    chosen[first + count] = seed;
    count++;
  }
  middles[turn].seeds = count;
  if (isChanged | (count != middle.seeds)) { atomicMax(&roundsNeeded, confirming.index + 2u); }
}
