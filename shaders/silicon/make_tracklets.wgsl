// Makes a tracklet of each link and each of its third hits. It works out the curvature, and scores the tracklet against
// the density of hits around it.
// Takes: a tracklet per thread; the links, their `thirdHits` and the scanned counts of those as `offsets`; and the grid.
// Gives: the tracklet.
import package::gpu::tally::Count;
import package::lib::detector::enterEventOf;
import package::lib::products::{Hit, Link, Tracklet};
import package::silicon::tracklet_search::{settings, trackletOf};

var<uniform> linkCount: Count;
var<storage> hits: array<Hit>;
var<storage> links: array<Link>;
var<storage> thirdHits: array<u32>;
var<storage> offsets: array<u32>;
var<storage, read_write> tracklets: array<Tracklet>;

fn linkOf(tracklet: u32) -> u32 {
  var range = vec2u(0u, linkCount.count);
  while (range.x + 1u < range.y) {
    let middle = (range.x + range.y) / 2u;
    range = select(vec2u(range.x, middle), vec2u(middle, range.y), offsets[middle] <= tracklet);
  }
  return range.x;
}

fn each(index: u32) {
  let link = linkOf(index);
  let own = array(links[link].hits[0], links[link].hits[1], thirdHits[link * settings.maxPerLink + index - offsets[link]]);
  enterEventOf(own[0]);
  tracklets[index] = trackletOf(own, hits[own[0]], hits[own[1]], hits[own[2]]);
}
