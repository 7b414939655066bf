// The connected components of the closest-approach graph, which is never stored. Every word only falls, by atomicMin,
// and what an exchange displaces is put in its turn. So the components and their lists do not depend on the threads'
// order, and no thread waits for another.
import package::lib::products::NONE;

struct Member {
  // An earlier track of its component. The first has NONE, and is the root.
  parent: atomic<u32>,
  // The first later track that it meets.
  partner: atomic<u32>,
  // The next track of its component.
  next: atomic<u32>,
}

// One for each displaced track.
var<storage, read_write> groups: array<Member>;

fn join(earlier: u32, later: u32) {
  atomicMin(&groups[earlier].partner, later);
  var pair = vec2u(earlier, later);
  while (pair.y != NONE && pair.x != pair.y) {
    let old = atomicMin(&groups[pair.y].parent, pair.x);
    pair = vec2u(min(old, pair.x), max(old, pair.x));
  }
}

fn rootOf(track: u32) -> u32 {
  var root = track;
  for (var up = track; up != NONE; up = atomicLoad(&groups[up].parent)) { root = up; }
  return root;
}

// Puts a track in its place in the list that starts at its root.
fn enlist(root: u32, track: u32) {
  var pair = vec2u(root, track);
  while (pair.y != NONE && pair.x != pair.y) {
    let old = atomicMin(&groups[pair.x].next, pair.y);
    pair = vec2u(min(old, pair.y), max(old, pair.y));
  }
}

fn firstPartnerOf(track: u32) -> u32 {
  return atomicLoad(&groups[track].partner);
}

fn nextMember(track: u32) -> u32 {
  return atomicLoad(&groups[track].next);
}
