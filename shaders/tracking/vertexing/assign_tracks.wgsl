// Tells each track its vertex, by the index that the vertex has once the failed ones are dropped.
// Takes: an item of `members` per thread, its vertex in `favourites`, and the vertices' scanned flags as `places`.
// Gives: `vertexOfTrack`, with NONE for a member that has no kept vertex.
import package::lib::products::NONE;

// Where in an item of `members` its track's index stands.
struct Member { words: u32, track: u32 }

var<uniform> member: Member;
var<storage> members: array<u32>;
// For each member, its vertex before the failed ones were dropped; and for each of those, how many were kept before it.
var<storage> favourites: array<u32>;
var<storage> places: array<u32>;
var<storage, read_write> vertexOfTrack: array<u32>;

fn each(index: u32) {
  let vertex = favourites[index];
  var place = NONE;
  if (vertex != NONE && places[vertex + 1u] > places[vertex]) { place = places[vertex]; }
  vertexOfTrack[members[index * member.words + member.track]] = place;
}
