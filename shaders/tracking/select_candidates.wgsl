// A round of greedy selection, in parallel. Every open candidate claims its hits, the best claim on a hit wins, and
// one that wins all its claims is accepted. The outcome is that of taking candidates one at a time from the best down,
// with ties going to the lower index. A dispatch settles the claims of the round before, and makes its own.
// Takes: a candidate per thread, with `claims` at first 0 and `owners` NONE.
// Gives: `verdicts`, which after the last round serve as flags, and `owners`. If the rounds were too few, the number
// wanted in `rounds`, and `halted`.
import package::gpu::radix::floatKey;
import package::lib::probe::{aboutHits, note};
import package::lib::products::{Candidate, MAX_TRACK_HITS, NONE};

const OPEN = 2u;
const ACCEPTED = 1u;
const REJECTED = 0u;

struct Settings { maxSharedHits: u32 }
struct Contest { round: u32, last: u32 }
// The start of a list's tally.
struct Rounds { count: u32, needed: atomic<u32> }

var<uniform> settings: Settings;
var<uniform> contest: Contest;
var<storage> candidates: array<Candidate>;
var<storage, read_write> verdicts: array<u32>;
// The complement of the best claimant, so that 0 is NONE.
var<storage, read_write> claims: array<atomic<u32>>;
// For each hit, the candidate that has it, or NONE.
var<storage, read_write> owners: array<atomic<u32>>;
var<storage, read_write> rounds: Rounds;
var<storage, read_write> halted: atomic<u32>;

// Each hit has three claims: this round's, the next one's, which is cleared, and the last one's, which is only read.
const THIS = 0u;
const NEXT = 1u;
const LAST = 2u;

fn claimOn(hit: u32, which: u32) -> u32 {
  return 3u * hit + (contest.round + which) % 3u;
}

fn hitOf(candidate: u32, i: u32) -> u32 {
  return select(NONE, candidates[candidate].hits[min(i, MAX_TRACK_HITS - 1u)], i < MAX_TRACK_HITS);
}

// Claims on owned hits count too, which can only delay a candidate.
fn hasWon(candidate: u32) -> bool {
  var hit = hitOf(candidate, 0u);
  for (var i = 1u; hit != NONE; i++) {
    if (~atomicLoad(&claims[claimOn(hit, LAST)]) != candidate) { break; }
    hit = hitOf(candidate, i);
  }
  return hit == NONE;
}

// The cut: how many of a candidate's hits belong to others, and how many are free. The last round's winners are only
// now writing `owners`, so they are told by their claims.
fn sharedAndFree(candidate: u32) -> vec2u {
  var counts = vec2u();
  var rival = NONE;
  var hasRivalWon = false;
  var hit = hitOf(candidate, 0u);
  for (var i = 1u; hit != NONE; i++) {
    var owner = NONE;
    if (contest.round > 0u) {
      owner = atomicLoad(&owners[hit]);
      let claimant = ~atomicLoad(&claims[claimOn(hit, LAST)]);
      if ((owner == NONE) & (claimant != NONE) & (claimant != candidate)) {
        if (claimant != rival) { hasRivalWon = hasWon(claimant); }
        rival = claimant;
        owner = select(NONE, rival, hasRivalWon);
      }
    }
    counts += select(vec2u(1u, 0u), vec2u(0u, 1u), (owner == NONE) | (owner == candidate));
    hit = hitOf(candidate, i);
  }
  return counts;
}

// An exchange fails only where another thread has just raised the claim, so no thread waits for another.
fn claim(candidate: u32, score: f32, hit: u32) {
  var held = 0u;
  loop {
    let attempt = atomicCompareExchangeWeak(&claims[claimOn(hit, THIS)], held, ~candidate);
    if (attempt.exchanged) { break; }
    held = attempt.old_value;
    if (held == 0u) { continue; }
    let best = floatKey(candidates[~held].score);
    if ((best > floatKey(score)) | ((best == floatKey(score)) & (~held <= candidate))) { break; }
  }
  atomicStore(&claims[claimOn(hit, NEXT)], 0u);
}

fn verdictOn(candidate: u32) -> u32 {
  var hit = hitOf(candidate, 0u);
  if (contest.round > 0u && hasWon(candidate)) {
    for (var i = 1u; hit != NONE; i++) {
      if (atomicLoad(&owners[hit]) == NONE) { atomicStore(&owners[hit], candidate); }
      hit = hitOf(candidate, i);
    }
    return ACCEPTED;
  }
  // Shared hits are given up, and what is left must be over twice as many and enough for a fit.
  let counts = sharedAndFree(candidate);
  if ((counts.x > settings.maxSharedHits) | (counts.y < 3u + 2u * counts.x)) { return REJECTED; }
  if (contest.round == contest.last) {
    atomicStore(&rounds.needed, contest.last + 2u);
    atomicStore(&halted, 1u);
    return REJECTED;
  }
  let score = candidates[candidate].score;
  for (var i = 1u; hit != NONE; i++) {
    claim(candidate, score, hit);
    hit = hitOf(candidate, i);
  }
  return OPEN;
}

fn each(candidate: u32) {
  if (contest.round == 0u || verdicts[candidate] == OPEN) { verdicts[candidate] = verdictOn(candidate); }
  if (contest.round != contest.last) { return; }
  aboutHits(hitOf(candidate, 0u), hitOf(candidate, 1u), hitOf(candidate, 2u));
  @if(probing) {
    note(CUT_maxSharedHits, f32(sharedAndFree(candidate).x));
  }
}
