// What the kernels of the joining share. Each selected candidate is a piece. It is followed on from its last hit, and
// the hits that it meets, free or not, are its trail. A piece that lies on another's trail is joined to that one.
//
//   piece A  ●──●──●──●╌╌○╌╌●──●──●╌╌○╌╌○     one track, with the free hits ○
//                           piece B
import package::lib::probe::{aboutHits, atLeast};
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};
import package::tracking::growing::hits;

const MAX_TRAIL = 104u;

struct Trail {
  hits: array<u32, MAX_TRAIL>,
  count: u32,
  // How many of them come before the track turns back.
  outgoing: u32,
  // Log of the odds that they are the piece's own, and no accident.
  score: f32,
  // Of the piece, about the centre of the luminous region.
  d0: f32,
  z0: f32,
  // Not of this piece: the one that the thread of this index follows. Any order gives the same trails.
  queue: u32,
}

struct Settings { minShare: f32 }

var<uniform> settings: Settings;
var<storage> pieces: array<Candidate>;
var<storage, read_write> trails: array<Trail>;
// For each hit, the piece that has it, or NONE.
var<storage, read_write> owners: array<u32>;

fn sizeOf(piece: u32) -> u32 {
  var count = 0u;
  while (count < MAX_TRACK_HITS && pieces[piece].hits[count] != NONE) { count++; }
  return count;
}

// The place of the piece's first hit on the layer after that of `place`, or its size.
fn nextPlace(piece: u32, place: u32, size: u32) -> u32 {
  var next = place + 1u;
  while (next < size && hits[pieces[piece].hits[next]].layer == hits[pieces[piece].hits[place]].layer) { next++; }
  return next;
}

// Whether the trail of `piece` runs along `other`. The hits of that which it misses are set free by the join, so they
// must be fewer than the piece brings.
fn covers(piece: u32, other: u32) -> bool {
  var met = 0u;
  for (var i = 0u; i < trails[piece].count; i++) { met += u32(owners[trails[piece].hits[i]] == other); }
  let size = sizeOf(other);
  aboutHits(pieces[piece].hits[0], pieces[piece].hits[1], pieces[other].hits[1]);
  return atLeast(CUT_minShare, f32(met) / f32(size), settings.minShare) & (size - met < sizeOf(piece));
}

// Claims go to the best trail, and then to the lower index. 0 is no claim.
fn claimOf(piece: u32) -> u32 {
  return (u32(clamp(trails[piece].score, 1.0, 1023.0)) << 22u) | (~piece & 0x3fffffu);
}

// The hit that stands for a hit of a trail in the claims: itself if it is free, or else the first of its piece.
fn claimedFor(hit: u32) -> u32 {
  if (owners[hit] == NONE) { return hit; }
  return pieces[owners[hit]].hits[0];
}
