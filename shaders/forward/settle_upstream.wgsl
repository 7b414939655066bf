// Settles the strips that several tracks took. A track too soft to have strips in its windows is apt to take another's.
// It fits them worse, and gives them up.
// Takes: a track per thread, with `extended` and `claims` from choose_kicks.
// Gives: in `extended`, the track with no strips and no q/p if better tracks claim over `maxShared` of its strips.
import package::gpu::radix::floatKey;
import package::lib::probe::{aboutHits, atMost};
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE, Track};

struct Settings { maxShared: u32 }

var<uniform> settings: Settings;
var<storage> tracks: array<Track>;
var<storage> claims: array<u32>;
var<storage, read_write> extended: array<Candidate>;

fn each(track: u32) {
  let own = extended[track];
  if (own.qop == 0.0) { return; }
  var lost = 0u;
  var count = 0u;
  for (; count < MAX_TRACK_HITS && own.hits[count] != NONE; count++) {
    lost += u32(claims[own.hits[count]] > floatKey(own.score));
  }
  aboutHits(own.hits[0], own.hits[count - 2u], own.hits[count - 1u]);
  if (!atMost(CUT_maxShared, f32(lost), f32(settings.maxShared))) { extended[track] = Candidate(tracks[track].hits, 0.0, 0.0, 0.0, own.passIndex, track); }
}
