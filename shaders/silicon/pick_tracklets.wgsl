// Picks the tracklets that are worth following (see looks.wgsl).
// Takes: a tracklet per thread, with the `looks` and `claims` from look_ahead.
// Gives: 0 in `flags`, and the indices of the picked in `claims`. Their order varies from run to run, and decides only
// which thread follows which.
import package::gpu::radix::floatKey;
import package::lib::probe::{aboutHits, atLeast};
import package::lib::products::NONE;
import package::silicon::looks::{claimOn, claims, looks, settings};
import package::tracking::growing::{flags, seedOf};

struct Picking { first: u32 }

var<uniform> picking: Picking;

fn each(index: u32) {
  flags[index] = 0u;
  let seed = seedOf(index);
  let look = looks[index];
  aboutHits(seed.x, seed.y, seed.z);
  var wins = 0u;
  for (var own = vec4u(seed, look.fourth); own.x != NONE; own = vec4u(own.yzw, NONE)) {
    wins += u32(atomicLoad(&claims[claimOn(own.x)]) <= floatKey(look.score));
  }
  if (atLeast(CUT_minEarlyScore, look.score, settings.minEarlyScore) & atLeast(CUT_minWins, f32(wins), f32(settings.minWins))) {
    atomicStore(&claims[picking.first + atomicAdd(&claims[0], 1u)], index);
  }
}
