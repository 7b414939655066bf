// Keeps each r–z track's best line so far.
// Takes: an r–z track per thread, and its `lifts` from lift_tracks.
// Gives: the line in `bestLifts`; a candidate in `found`, with its arcs and strips in order; and a flag if it has a line.
import package::forward::lifts::{Lift, SHARES, arcCountOf, bestLifts, lifting, lifts, rzTracks};
import package::lib::maths::HUGE;
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

var<storage, read_write> found: array<Candidate>;
var<storage, read_write> flags: array<u32>;

fn each(track: u32) {
  var best = Lift();
  best.score = -HUGE;
  if (lifting.pattern > 0u) { best = bestLifts[track]; }
  for (var i = SHARES * track; i < SHARES * (track + 1u); i++) {
    if (lifts[i].score > best.score) { best = lifts[i]; }
  }
  bestLifts[track] = best;

  var candidate = rzTracks[track];
  candidate.score += best.score;
  let stations = arcCountOf(track);
  var count = 0u;
  for (var i = 0u; i < stations; i++) {
    candidate.hits[count] = rzTracks[track].hits[i];
    candidate.hits[count + 1u] = best.strips[i];
    count += 1u + u32(best.strips[i] != NONE);
  }
  for (; count < MAX_TRACK_HITS; count++) { candidate.hits[count] = NONE; }
  found[track] = candidate;
  flags[track] = u32(best.count > 0u);
}
