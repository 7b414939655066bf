// Extends each link to the next layer that it crosses, and keeps the best few hits there that pass the cuts.
import package::lib::detector::detector;
import package::lib::grid::{gridHits, hitIndexOf, nextHit, openSearch};
import package::lib::products::{Hit, Link, NONE};
import package::lib::shortlist::{emptyShortlist, offer};
import package::seeding::tracklet_cuts::{pairOf, trackletImpact, trackletKink, trackletPt, tripletOf};
import package::seeding::tracklet_search::{aimOf, settings, trackletChi2};

var<storage> hits: array<Hit>;
var<storage> links: array<Link>;
// maxPerLink places for each link.
var<storage, read_write> thirdHits: array<u32>;
var<storage, read_write> counts: array<u32>;

fn each(index: u32) {
  let b = hits[links[index].hits[1]];
  let pair = pairOf(hits[links[index].hits[0]], b);
  let aim = aimOf(pair, b.layer);
  var best = emptyShortlist();
  if (aim.layer != NONE) {
    var search = openSearch(detector.layers[aim.layer], aim.window);
    while (nextHit(&search)) {
      let c = gridHits[search.place];
      let triplet = tripletOf(pair, c.position, aim.variances);
      if (trackletPt(triplet) >= settings.minPt && trackletKink(triplet) <= settings.maxKink
        && trackletImpact(triplet, settings.maxD0) <= settings.maxImpact) {
        best = offer(best, trackletChi2(triplet), hitIndexOf(c));
      }
    }
  }
  var count = 0u;
  for (var items = best.items; items.x != NONE && count < settings.maxPerLink; items = vec4u(items.yzw, NONE)) {
    thirdHits[index * settings.maxPerLink + count] = items.x;
    count++;
  }
  counts[index] = count;
}
