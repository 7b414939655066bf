// The rules of seed confirmation that depend on nothing but a middle's own triplets.
import package::silicon::acts_seeding::cuts::{Confirmation, cuts, isWithin};
import package::silicon::acts_seeding::points::Point;
import package::silicon::acts_seeding::pools::Pooled;
import package::silicon::acts_seeding::walk::{Walk, weightOf, workspace};

// A candidate has more compatible tops than its bottom needs; and its bottom has more accepted tops than it needs.
const IS_CONFIRMED = 1u;
const HAS_SPARE_TOP = 2u;

struct Candidate { triplet: Pooled, flags: u32, next: u32 }

fn confirmationOf(point: Point) -> Confirmation {
  if (isWithin(point.position.z, cuts.centralSpan)) { return cuts.central; }
  return cuts.forward;
}

fn topsNeededBy(point: Point) -> u32 {
  let range = confirmationOf(point);
  return select(range.nTopForSmallR, range.nTopForLargeR, point.radius > range.rMaxSeedConf);
}

// How many tops the walk must accept for a bottom while the middle has no confirmed seed.
fn acceptedNeededBy(walk: Walk, bottom: Point) -> u32 {
  return select(2u, 1u, bottom.radius > confirmationOf(walk.middle).rMaxSeedConf);
}

struct Verdict { isKept: bool, isConfirmed: bool, weight: f32 }

fn verdictOn(walk: Walk, bottom: Point, top: u32) -> Verdict {
  let weighed = weightOf(walk, top);
  let range = confirmationOf(bottom);
  let surplus = i32(weighed.compatible) + 1 - i32(topsNeededBy(bottom));
  let isDoubtful = (workspace[top].impact > range.minImpactSeedConf)
    & ((bottom.radius < range.seedConfMinBottomRadius) | (abs(walk.zVertex) > range.seedConfMaxZOrigin));
  let weight = weighed.weight + (cuts.compatSeedWeight - abs(walk.zVertex) * cuts.zOriginWeightFactor);
  return Verdict((surplus > 0) | ((surplus == 0) & !isDoubtful), surplus > 0, weight);
}
