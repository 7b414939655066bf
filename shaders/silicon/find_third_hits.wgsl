// Extends each link to the next layer that it crosses, and keeps the best few hits there that pass the cuts.
// Where it only grazes that layer and finds nothing, it tries the one after. The cuts are after D. Funke, "Parallel
// Triplet Finding for Particle Track Reconstruction", 2013.
// Takes: a link per thread, and the grid of free hits.
// Gives: up to `maxPerLink` hits in `thirdHits`, best first, and their number in `counts`.
import package::lib::detector::{detector, enterEventOf};
import package::lib::grid::{gridHits, hitIndexOf, nextHit, openSearch};
import package::lib::probe::{aboutHits, atMost};
import package::lib::products::{Hit, Link, NONE};
import package::lib::shortlist::{emptyShortlist, offer};
import package::tracking::tracklet_cuts::pairOf;
import package::silicon::tracklet_search::{aimOf, looksFurther, mayPassKink, noteTrackletCuts, passesTrackletCuts, settings, trackletChi2, tripletWith};

var<storage> hits: array<Hit>;
var<storage> links: array<Link>;
// maxPerLink places for each link.
var<storage, read_write> thirdHits: array<u32>;
var<storage, read_write> counts: array<u32>;

fn each(index: u32) {
  let own = links[index].hits;
  enterEventOf(own[0]);
  let b = hits[own[1]];
  let pair = pairOf(hits[own[0]], b);
  var best = emptyShortlist();
  var passed = b.layer;
  var passedArc = 0.0;
  loop {
    let aim = aimOf(pair, passed, passedArc);
    if (aim.layer != NONE) {
      var search = openSearch(detector.layers[aim.layer], aim.window);
      loop {
        let isFound = nextHit(&search);
        let mayPass = isFound && mayPassKink(pair, aim, gridHits[search.place].position);
        var isTried = mayPass;
        // A probe notes every hit, for the distributions, and must still keep the same ones.
        @if(probing) { isTried = isFound; }
        if (isTried) {
          let c = gridHits[search.place];
          let triplet = tripletWith(pair, aim.layer, c.position, aim.variances);
          aboutHits(own[0], own[1], hitIndexOf(c));
          noteTrackletCuts(triplet);
          if (mayPass & passesTrackletCuts(triplet)) { best = offer(best, trackletChi2(triplet), hitIndexOf(c)); }
        }
        continuing { break if !isFound; }
      }
    }
    if (best.items.x != NONE || !looksFurther(aim, passed == b.layer)) { break; }
    passed = aim.layer;
    passedArc = aim.arc;
  }
  if (best.items.x == NONE) {
    counts[index] = 0u;
    return;
  }
  var count = 0u;
  for (var items = best.items; items.x != NONE; items = vec4u(items.yzw, NONE)) {
    aboutHits(own[0], own[1], items.x);
    if (!atMost(CUT_maxPerLink, f32(count + 1u), f32(settings.maxPerLink))) { continue; }
    thirdHits[index * settings.maxPerLink + count] = items.x;
    count++;
  }
  counts[index] = count;
}
