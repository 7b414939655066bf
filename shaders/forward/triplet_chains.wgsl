// Triplets of one track form a chain, in which each starts at a hit of the one before.
import package::lib::products::{Hit, Tracklet};

// A hit's index takes 23 bits, and there is at most a triplet for each hit.
const INDEX_BITS = 23u;

var<storage> hits: array<Hit>;
var<storage> tracklets: array<Tracklet>;
// For each hit, the highest of (a rough score, then the index) of the triplets that start there. 0 if none does.
var<storage, read_write> starts: array<atomic<u32>>;

// The end that is nearer the beam, and then the other.
fn endsOf(triplet: u32) -> vec2u {
  let ends = vec2u(tracklets[triplet].hits[0], tracklets[triplet].hits[2]);
  return select(ends.yx, ends, length(hits[ends.y].position.xy) > length(hits[ends.x].position.xy));
}
