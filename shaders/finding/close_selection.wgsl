import package::finding::selection::{OPEN, REJECTED, sharesTooMuch, verdicts};

struct Rounds { wanted: u32 }

var<uniform> rounds: Rounds;
var<storage, read_write> roundsNeeded: atomic<u32>;

// Asks for more rounds if these did not settle every candidate.
fn each(candidate: u32) {
  if (verdicts[candidate] != OPEN) { return; }
  verdicts[candidate] = REJECTED;
  if (!sharesTooMuch(candidate)) { atomicStore(&roundsNeeded, rounds.wanted); }
}
