// Notes what each doublet cut sees of the pairs that pass all the others, for the distributions under the sliders.
// Takes: a middle per thread, and every point in its neighbouring cells and one φ bin beyond.
// Gives: nothing but the probe's notes.
import package::lib::probe::{aboutHits, noteSeen};
import package::silicon::acts_seeding::cuts::{cuts, isInBin};
import package::silicon::acts_seeding::doublets::{BOTTOM, TOP, doubletOf, originTimesDeltaR, passedInRZ, pointsAtBeam, stepOf};
import package::silicon::acts_seeding::middles::middles;
import package::silicon::acts_seeding::points::{Point, neighbourCount, searchBin};

var<storage> points: array<Point>;
var<storage> binStarts: array<u32>;

fn notePair(middle: Point, other: Point, side: f32, binsApart: u32) {
  let step = stepOf(middle, other, side);
  if ((step.x <= 0.0) | !pointsAtBeam(middle, other, doubletOf(middle, other, side), side)) { return; }
  let passed = passedInRZ(middle, step, side);
  aboutHits(middle.hit, other.hit, other.hit);
  if (all(passed)) { noteSeen(CUT_numPhiNeighbors, f32(binsApart)); }
  if (binsApart > cuts.numPhiNeighbors) { return; }
  if (all(passed.yzw) & (side == BOTTOM)) {
    noteSeen(CUT_deltaRMinBottom, step.x);
    noteSeen(CUT_deltaRMaxBottom, step.x);
  }
  if (all(passed.yzw) & (side == TOP)) {
    noteSeen(CUT_deltaRMinTop, step.x);
    noteSeen(CUT_deltaRMaxTop, step.x);
  }
  if (all(passed.xzw)) {
    noteSeen(CUT_deltaZMin, step.y);
    noteSeen(CUT_deltaZMax, step.y);
  }
  if (all(passed.xyw)) {
    noteSeen(CUT_collisionRegionMin, originTimesDeltaR(middle, step) / step.x);
    noteSeen(CUT_collisionRegionMax, originTimesDeltaR(middle, step) / step.x);
  }
  if (all(passed.xyz)) { noteSeen(CUT_cotThetaMax, abs(step.y) / step.x); }
}

fn each(index: u32) {
  let own = middles[index];
  let middle = points[own.point];
  let bins = min(neighbourCount() + 2u, cuts.phiBins);
  for (var neighbour = 0u; neighbour < bins; neighbour++) {
    let phiBin = (middle.phiBin + cuts.phiBins - bins / 2u + neighbour) % cuts.phiBins;
    let binsApart = u32(abs(i32(neighbour) - i32(bins / 2u)));
    let end = binStarts[searchBin(phiBin + 1u, 0u, 0u)];
    for (var place = binStarts[searchBin(phiBin, 0u, 0u)]; place < end; place++) {
      let other = points[place];
      let isTop = other.radius > middle.radius;
      if (isInBin(other.position.z, select(own.bottomSpan, own.topSpan, isTop))) { notePair(middle, other, select(BOTTOM, TOP, isTop), binsApart); }
    }
  }
}
