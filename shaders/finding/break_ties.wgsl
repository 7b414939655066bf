import package::finding::selection::{OPEN, claims, hitOf, scoreKey, verdicts};
import package::lib::products::NONE;

fn each(candidate: u32) {
  if (verdicts[candidate] != OPEN) { return; }
  for (var i = 0u; hitOf(candidate, i) != NONE; i++) {
    let hit = hitOf(candidate, i);
    if (atomicLoad(&claims[hit].score) == scoreKey(candidate)) { atomicMax(&claims[hit].claimant, ~candidate); }
  }
}
