// Measures what the cuts see of three given hits, to learn why they made no seed.
// Takes: a bottom, a middle and a top hit per thread, and the grid.
// Gives: a `Measure` for each, and its middle for trace_triplets.
import package::lib::maths::HUGE;
import package::lib::products::{NONE, Seed};
import package::silicon::acts_seeding::cuts::{cuts, isInBin, ptOfDiameter};
import package::silicon::acts_seeding::doublets::{BOTTOM, TOP, doubletOf, failsExtraCut, originTimesDeltaR, stepOf, widestDiameter2};
import package::silicon::acts_seeding::fates::Measure;
import package::silicon::acts_seeding::middle_range::{middleOf, middleSpanOf};
import package::silicon::acts_seeding::middles::middles;
import package::silicon::acts_seeding::points::{Point, phiOf, searchBinOf};
import package::silicon::acts_seeding::triplets::{sigmasNeeded, tripletOf};
import package::silicon::acts_seeding::z_bins::{zBinOf, zBins};

var<storage> subjects: array<Seed>;
var<storage> pointOfHit: array<Point>;
var<storage> points: array<Point>;
var<storage> binStarts: array<u32>;
var<storage, read_write> measures: array<Measure>;

fn binsApart(a: Point, b: Point) -> u32 {
  let ahead = (a.phiBin + cuts.phiBins - b.phiBin) % cuts.phiBins;
  return min(ahead, cuts.phiBins - ahead);
}

fn each(index: u32) {
  let a = pointOfHit[subjects[index].hits[0]];
  let b = pointOfHit[subjects[index].hits[1]];
  let c = pointOfHit[subjects[index].hits[2]];
  let isInGrid = all(vec3u(a.phiBin, b.phiBin, c.phiBin) != vec3u(NONE));
  let zBin = zBinOf(b.position.z);
  var middle = middleOf(b, NONE, zBin, index);
  var middleSpan = vec2f(-HUGE, HUGE);
  if (isInGrid) {
    middleSpan = middleSpanOf(b, zBin);
    for (var place = binStarts[searchBinOf(b)]; place < binStarts[searchBinOf(b) + 1u]; place++) {
      if (points[place].hit == b.hit) { middle.point = place; }
    }
  }
  middles[index] = middle;

  let bottom = doubletOf(b, a, BOTTOM);
  let top = doubletOf(b, c, TOP);
  let triplet = tripletOf(b, bottom, top);
  let inner = stepOf(b, a, BOTTOM);
  let outer = stepOf(b, c, TOP);
  let deltaR = vec2f(inner.x, outer.x);
  let isPointed = cuts.interactionPointCut != 0u;
  let widest = select(HUGE, min(widestDiameter2(b, bottom, BOTTOM), widestDiameter2(b, top, TOP)), isPointed);
  measures[index] = Measure(
    vec3f(a.radius, b.radius, c.radius), u32(isInGrid),
    vec3f(a.position.z, b.position.z, c.position.z), u32(zBins[zBin].turn != NONE),
    vec3f(phiOf(a.position), phiOf(b.position), phiOf(c.position)), select(0u, max(binsApart(a, b), binsApart(c, b)), isInGrid),
    middleSpan, deltaR, vec2f(inner.y, outer.y),
    vec2f(originTimesDeltaR(b, inner), originTimesDeltaR(b, outer)) / max(deltaR, vec2f(1e-6)),
    vec2u(u32(isInBin(a.position.z, middle.bottomSpan)), u32(isInBin(c.position.z, middle.topSpan))),
    u32(isPointed & failsExtraCut(a, bottom, BOTTOM)),
    ptOfDiameter(min(triplet.diameter2, widest)), sigmasNeeded(triplet), triplet.impact,
  );
}
