import package::finding::selection::{OPEN, REJECTED, claimOn, claims, hitOf, scoreKey, sharesTooMuch, verdicts};
import package::lib::products::NONE;

fn each(candidate: u32) {
  if (verdicts[candidate] != OPEN) { return; }
  if (sharesTooMuch(candidate)) {
    verdicts[candidate] = REJECTED;
    return;
  }
  for (var i = 0u; hitOf(candidate, i) != NONE; i++) { atomicMax(&claims[claimOn(hitOf(candidate, i), 0u)].score, scoreKey(candidate)); }
}
