// Repeats the walk of a middle point, to learn what became of one triplet that passes every cut.
// Takes: a subject of the batch per thread, with the partners of its middle.
// Gives: its `Fate`.
import package::gpu::tally::Count;
import package::lib::products::{NONE, Seed};
import package::silicon::acts_seeding::confirmation::{acceptedNeededBy, topsNeededBy, verdictOn};
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::fates::Fate;
import package::silicon::acts_seeding::middles::{batch, middles, partners};
import package::silicon::acts_seeding::walk::{acceptTops, points, startWalk, weightOf, workspace};

var<uniform> listed: Count;
var<storage> subjects: array<Seed>;
var<storage, read_write> fates: array<Fate>;

fn each(index: u32) {
  let own = batch.first + index;
  if (own >= listed.count) { return; }
  var fate = Fate(0u, 0.0, 0u, 0u, 0u);
  // The first walk finds its weight, and the second counts those ahead of it.
  let walks = select(2u - cuts.seedConfirmation, 0u, middles[own].point == NONE);
  for (var round = 0u; round < walks; round++) {
    var walk = startWalk(index, middles[own]);
    var isPast = false;
    for (var place = walk.base; place < walk.tops; place++) {
      walk = acceptTops(walk, place);
      let bottom = points[partners[place]];
      for (var top = walk.base; top < walk.base + walk.accepted; top++) {
        let weight = weightOf(walk, top).weight;
        let isSubject = (bottom.hit == subjects[own].hits[0]) & (points[workspace[top].point].hit == subjects[own].hits[2]);
        isPast |= isSubject;
        if (round == 1u) {
          fate.rank += u32((weight > fate.weight) | ((weight == fate.weight) & !isPast));
        } else if (isSubject) {
          let verdict = verdictOn(walk, bottom, top);
          let hasTops = (walk.end - walk.tops >= topsNeededBy(walk.middle)) & (walk.accepted >= acceptedNeededBy(walk, bottom));
          fate = Fate(1u, select(weight, verdict.weight, cuts.seedConfirmation != 0u), 0u, u32(hasTops), u32(verdict.isKept));
        }
      }
    }
  }
  fates[own] = fate;
}
