// Removes from each selected track the hits that went to another.
// Takes: a selected track per thread, and the hits' final `owners`. Unless these are renumbered, they are indices among
// the candidates, whose `places` among the selected are given.
// Gives: the track's remaining hits, closed up in place.
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

struct Numbering { isRenumbered: u32 }

var<uniform> numbering: Numbering;
var<storage> owners: array<u32>;
var<storage> places: array<u32>;
var<storage, read_write> selected: array<Candidate>;

fn each(index: u32) {
  var count = 0u;
  for (var i = 0u; i < MAX_TRACK_HITS && selected[index].hits[i] != NONE; i++) {
    let hit = selected[index].hits[i];
    selected[index].hits[i] = NONE;
    var owner = owners[hit];
    if (numbering.isRenumbered == 0u) { owner = places[owner]; }
    if (owner == index) {
      selected[index].hits[count] = hit;
      count++;
    }
  }
}
