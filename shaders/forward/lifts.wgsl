// The lines that may lift an r–z track to 3D. Their number grows with the square of the strips in a sector, and each
// must search the strips again, so several threads share a track. The pairs of stations are tried in turn.
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

const MAX_ARCS = MAX_TRACK_HITS / 2u;
const SHARES = 16u;

// A strip or NONE for each station, and how many there are.
struct Lift { strips: array<u32, MAX_ARCS>, count: u32, score: f32 }
struct Lifting { pattern: u32 }

var<uniform> lifting: Lifting;
var<storage> rzTracks: array<Candidate>;
// By track and share. The score is −HUGE where no line passed the cuts.
var<storage, read_write> lifts: array<Lift>;
// By track, over the pairs of stations so far.
var<storage, read_write> bestLifts: array<Lift>;

fn arcCountOf(track: u32) -> u32 {
  var count = 0u;
  for (; count < MAX_ARCS && rzTracks[track].hits[count] != NONE; count++) {}
  return count;
}
