import package::finding::selection::{OPEN, REJECTED, claims, hitOf, scoreKey, sharesTooMuch, verdicts};
import package::lib::products::NONE;

fn each(candidate: u32) {
  if (verdicts[candidate] != OPEN) { return; }
  if (sharesTooMuch(candidate)) {
    verdicts[candidate] = REJECTED;
    return;
  }
  for (var i = 0u; hitOf(candidate, i) != NONE; i++) { atomicMax(&claims[hitOf(candidate, i)].score, scoreKey(candidate)); }
}
