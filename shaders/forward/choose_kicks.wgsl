// Gives each track the kick that fits best, and with it a charge and a momentum.
// Takes: a track per thread, its `kicks` from find_upstream, and its `windows`.
// Gives: the track in `extended`, with any strips and q/p that were found, and its `claims` on those strips.
import package::forward::compass::{PLANES, exitLine, kickOf, tracks};
import package::forward::kicks::{Kick, STARTS, hitIn, kicks};
import package::gpu::radix::floatKey;
import package::lib::maths::{HUGE, nonZero};
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

var<storage, read_write> extended: array<Candidate>;
// For each strip, the key of the best score that took it.
var<storage, read_write> claims: array<atomic<u32>>;

fn each(track: u32) {
  var best = Kick(0u, 0.0, HUGE);
  for (var i = STARTS * track; i < STARTS * (track + 1u); i++) {
    if (kicks[i].cost < best.cost) { best = kicks[i]; }
  }
  let isFound = best.cost < HUGE;
  let qop = select(0.0, nonZero(1e-3 * best.size / kickOf(exitLine(track)), 1e-4), isFound);
  var candidate = Candidate(tracks[track].hits, select(0.0, -0.5 * best.cost, isFound), qop, 0.005 * f32(isFound), tracks[track].passIndex, track);
  var count = 0u;
  for (; count < MAX_TRACK_HITS - PLANES && candidate.hits[count] != NONE; count++) {}
  for (var plane = 0u; plane < PLANES; plane++) {
    let hit = select(NONE, hitIn(PLANES * track + plane, extractBits(best.places, 8u * plane, 8u)), isFound);
    candidate.hits[count] = hit;
    if (hit == NONE) { continue; }
    atomicMax(&claims[hit], floatKey(candidate.score));
    count++;
  }
  extended[track] = candidate;
}
