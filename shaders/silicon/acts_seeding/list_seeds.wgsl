// Lists the seeds in ACTS's order, and each also as a tracklet for track finding.
// Takes: a middle per thread, in ACTS's order, and its seeds in `chosen`.
// Gives: `seeds` and `tracklets`, by the indices of their hits. The tracklets are still to be measured.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::products::{Seed, Tracklet};
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::middles::middles;
import package::silicon::acts_seeding::points::Point;
import package::silicon::acts_seeding::pools::Pooled;

var<storage> points: array<Point>;
var<storage> chosen: array<Pooled>;
var<storage, read_write> seeds: array<Seed>;
var<storage, read_write> tracklets: array<Tracklet>;

fn each(turn: u32) {
  if (!beginEmit(turn)) { return; }
  let middle = middles[turn];
  for (var i = 0u; i < middle.seeds; i++) {
    if (emit()) {
      let seed = chosen[middle.place * cuts.maxSeeds + i];
      let hits = array(points[seed.bottom].hit, points[middle.point].hit, points[seed.top].hit);
      seeds[emitSlot()] = Seed(hits, seed.weight, seed.zVertex);
      tracklets[emitSlot()].hits = hits;
    }
  }
  endEmit(turn);
}
