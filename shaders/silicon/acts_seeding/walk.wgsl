// The walk over a middle's tops for each of its bottoms, and the weights of the triplets that it accepts. Both lists
// are in order of cot θ. A walk ends at the first top that is too steep, and the next starts after those that were too
// flat, even where they failed only at their own high pT. That hides some good triplets, in ACTS and so here.
import package::lib::probe::{aboutHits, noteSeen};
import package::silicon::acts_seeding::cuts::{cuts, ptOfDiameter};
import package::silicon::acts_seeding::doublets::{BOTTOM, TOP, doubletOf};
import package::silicon::acts_seeding::middles::{Middle, batch, partners};
import package::silicon::acts_seeding::points::Point;
import package::silicon::acts_seeding::triplets::{isStiffEnough, sigmasNeeded, tripletOf};

// A top that was accepted for the present bottom. `counted` is no part of it: see `weightOf`.
struct Accepted { curvature: f32, point: u32, impact: f32, counted: f32 }

struct Walk {
  middle: Point,
  // Places in `partners`: of the first bottom, the first top, the top that the next walk starts at, and the end.
  base: u32,
  tops: u32,
  start: u32,
  end: u32,
  // Of the present bottom.
  zVertex: f32,
  accepted: u32,
}

var<storage> points: array<Point>;
var<storage, read_write> workspace: array<Accepted>;

fn startWalk(thread: u32, middle: Middle) -> Walk {
  let base = thread * batch.room;
  let tops = base + middle.bottoms;
  return Walk(points[middle.point], base, tops, tops, tops + middle.tops, 0.0, 0u);
}

// Leaves the tops that the bottom at this place accepts at the start of the workspace, by rising curvature.
fn acceptTops(before: Walk, place: u32) -> Walk {
  var walk = before;
  let inner = points[partners[place]];
  let bottom = doubletOf(walk.middle, inner, BOTTOM);
  walk.zVertex = walk.middle.position.z - walk.middle.radius * bottom.cotTheta;
  walk.accepted = 0u;
  for (var k = before.start; k < walk.end; k++) {
    let point = partners[k];
    let top = doubletOf(walk.middle, points[point], TOP);
    let triplet = tripletOf(walk.middle, bottom, top);
    let isStiff = isStiffEnough(triplet);
    let failsAtMinPt = triplet.kink2 > triplet.variance + triplet.atMinPt;
    let isKinked = failsAtMinPt | (isStiff & (triplet.kink2 > triplet.variance + triplet.atOwnPt));
    aboutHits(inner.hit, walk.middle.hit, points[point].hit);
    if (!failsAtMinPt) { noteSeen(CUT_minPt, ptOfDiameter(triplet.diameter2)); }
    if (isStiff) { noteSeen(CUT_sigmaScattering, sigmasNeeded(triplet)); }
    if (isStiff & !isKinked) { noteSeen(CUT_impactMax, triplet.impact); }
    if (isKinked & (bottom.cotTheta < top.cotTheta)) { break; }
    walk.start = select(walk.start, k + u32(failsAtMinPt), isKinked);
    if (!isKinked & isStiff & (triplet.impact <= cuts.impactMax)) {
      var at = walk.base + walk.accepted;
      for (; at > walk.base && workspace[at - 1u].curvature > triplet.curvature; at--) { workspace[at] = workspace[at - 1u]; }
      workspace[at] = Accepted(triplet.curvature, point, triplet.impact, 0.0);
      walk.accepted++;
    }
  }
  return walk;
}

// What tells tops on different layers apart.
fn lengthOf(walk: Walk, at: u32) -> f32 {
  let top = points[workspace[at].point];
  if (cuts.useDeltaRinsteadOfTopRadius == 0u) { return top.radius; }
  return length(vec2f(top.radius - walk.middle.radius, top.position.z - walk.middle.position.z));
}

// No less than the triplet's weight.
fn weightBound(walk: Walk, own: u32) -> f32 {
  let compatible = f32(min(walk.accepted - 1u, max(cuts.compatSeedLimit, 1u)));
  let bonus = compatible * max(cuts.compatSeedWeight, 0.0) + max(cuts.seedWeightIncrement, 0.0);
  return 1.0001 * bonus - workspace[own].impact * cuts.impactWeightFactor;
}

struct Weight { weight: f32, compatible: u32 }

// A triplet gains for each other top of nearly its curvature on another layer. The lengths of those that have been
// counted are kept in `counted`, from the start of the workspace on.
fn weightOf(walk: Walk, own: u32) -> Weight {
  let curvature = workspace[own].curvature;
  var weight = -workspace[own].impact * cuts.impactWeightFactor;
  var count = 0u;
  var first = own;
  while (first > walk.base && workspace[first - 1u].curvature >= curvature - cuts.deltaInvHelixDiameter) { first--; }
  for (var other = first; other < walk.base + walk.accepted && workspace[other].curvature <= curvature + cuts.deltaInvHelixDiameter; other++) {
    if (other == own) { continue; }
    let reach = lengthOf(walk, other);
    if (abs(lengthOf(walk, own) - reach) < cuts.deltaRMin) { continue; }
    var isNew = true;
    for (var i = 0u; i < count; i++) { isNew &= abs(workspace[walk.base + i].counted - reach) >= cuts.deltaRMin; }
    if (isNew) {
      workspace[walk.base + count].counted = reach;
      weight += cuts.compatSeedWeight;
      count++;
    }
    if (count >= cuts.compatSeedLimit) { break; }
  }
  return Weight(weight + select(0.0, cuts.seedWeightIncrement, f32(count) > cuts.numSeedIncrement), count);
}
