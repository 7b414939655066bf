// Lets each seed of the last round claim its three points.
// Takes: a middle per thread, in ACTS's order; its seeds in `chosen`; and `heads` filled with NONE.
// Gives: `claims`, linked from `heads`.
import package::silicon::acts_seeding::claims::{Claim, claims, heads};
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::middles::middles;
import package::silicon::acts_seeding::pools::Pooled;

var<storage> chosen: array<Pooled>;

fn each(turn: u32) {
  let first = middles[turn].place * cuts.maxSeeds;
  for (var slot = first; slot < first + middles[turn].seeds; slot++) {
    let seed = chosen[slot];
    var own = vec3u(seed.bottom, middles[turn].point, seed.top);
    for (var claim = 3u * slot; claim < 3u * slot + 3u; claim++) {
      claims[claim] = Claim(turn, seed.weight, atomicExchange(&heads[own.x], claim));
      own = own.yzx;
    }
  }
}
