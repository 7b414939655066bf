// Finds a middle's bottom and top doublets, and sorts each kind by cot θ.
// Takes: a middle of the batch per thread, the sorted points and the starts of their search bins.
// Gives: its `partners` and their counts; or, if they are too many, no doublets, and in `neededRoom` their number.
import package::gpu::tally::Count;
import package::lib::maths::HUGE;
import package::lib::products::NONE;
import package::silicon::acts_seeding::cuts::{cuts, isInBin};
import package::silicon::acts_seeding::doublets::{BOTTOM, TOP, deltaRSpanOf, doubletOf, passedInRZ, pointsAtBeam, stepOf};
import package::silicon::acts_seeding::middles::{batch, middles, partners};
import package::silicon::acts_seeding::points::{Point, bandOf, neighbourCount, neighbourOf, searchBin, sliceOf};

// `head` belongs to the bucket with this index, and the rest to the doublet with it.
struct Unsorted { cotTheta: f32, point: u32, next: u32, head: u32 }

// In mm. The search window is this much wider than the cuts, so that rounding cannot hide a partner.
const MARGIN = 0.05;

var<uniform> listed: Count;
var<storage> points: array<Point>;
var<storage> binStarts: array<u32>;
var<storage, read_write> workspace: array<Unsorted>;
var<storage, read_write> neededRoom: atomic<u32>;

struct Found { count: u32, low: f32, high: f32 }

fn search(middle: Point, side: f32, span: vec2f, base: u32) -> Found {
  var found = Found(0u, HUGE, -HUGE);
  let reach = middle.radius + side * deltaRSpanOf(side);
  let radii = vec2f(min(reach.x, reach.y) - MARGIN, min(max(reach.x, reach.y) + MARGIN, cuts.rMax));
  // The values of dz/dr that the collision region and cotThetaMax allow.
  let slopes = clamp((middle.position.z - cuts.collisionRegion.yx) / middle.radius, vec2f(-cuts.cotThetaMax), vec2f(cuts.cotThetaMax));
  let lastBand = bandOf(radii.y);
  for (var band = bandOf(radii.x); band <= lastBand; band++) {
    let inner = max(radii.x, f32(band) * cuts.bandWidth - MARGIN) - middle.radius;
    let outer = select(f32(band + 1u) * cuts.bandWidth + MARGIN, radii.y, band == lastBand) - middle.radius;
    let corners = middle.position.z + vec4f(inner * slopes, outer * slopes);
    let low = sliceOf(min(min(corners.x, corners.y), min(corners.z, corners.w)) - MARGIN);
    let high = sliceOf(max(max(corners.x, corners.y), max(corners.z, corners.w)) + MARGIN);
    for (var neighbour = 0u; neighbour < neighbourCount(); neighbour++) {
      let row = searchBin(neighbourOf(middle.phiBin, neighbour), band, 0u);
      let end = binStarts[row + high + 1u];
      for (var place = binStarts[row + low]; place < end; place++) {
        let other = points[place];
        let doublet = doubletOf(middle, other, side);
        let isPaired = all(passedInRZ(middle, stepOf(middle, other, side), side)) & isInBin(other.position.z, span);
        if (isPaired & pointsAtBeam(middle, other, doublet, side)) {
          let at = base + min(found.count, batch.room - 1u);
          workspace[at].cotTheta = doublet.cotTheta;
          workspace[at].point = place;
          workspace[at].head = NONE;
          found = Found(found.count + 1u, min(found.low, doublet.cotTheta), max(found.high, doublet.cotTheta));
        }
      }
    }
  }
  return found;
}

// A bucket sort with as many buckets as doublets, each a linked list that is kept in order.
fn sortInto(first: u32, base: u32, found: Found) {
  let perUnit = f32(found.count) / max(found.high - found.low, 1e-6);
  for (var own = base; own < base + found.count; own++) {
    let key = workspace[own].cotTheta;
    let bucket = base + min(u32((key - found.low) * perUnit), found.count - 1u);
    var before = NONE;
    var after = workspace[bucket].head;
    while (after != NONE && workspace[after].cotTheta <= key) {
      before = after;
      after = workspace[after].next;
    }
    workspace[own].next = after;
    if (before == NONE) { workspace[bucket].head = own; } else { workspace[before].next = own; }
  }
  var bucket = base;
  var own = NONE;
  for (var place = first; place < first + found.count;) {
    if (own == NONE) {
      own = workspace[bucket].head;
      bucket++;
    }
    if (own != NONE) {
      partners[place] = workspace[own].point;
      own = workspace[own].next;
      place++;
    }
  }
}

fn each(index: u32) {
  let own = batch.first + index;
  if (own >= listed.count || middles[own].point == NONE) { return; }
  let middle = points[middles[own].point];
  let base = index * batch.room;
  var counts = vec2u(0u);
  for (var side = BOTTOM; side <= TOP; side += 2.0) {
    let found = search(middle, side, select(middles[own].bottomSpan, middles[own].topSpan, side == TOP), base);
    if (counts.y + found.count <= batch.room) { sortInto(base + counts.y, base, found); }
    counts = vec2u(counts.y, found.count);
  }
  atomicMax(&neededRoom, counts.x + counts.y);
  if (counts.x + counts.y > batch.room) { return; }
  middles[own].bottoms = counts.x;
  middles[own].tops = counts.y;
}
