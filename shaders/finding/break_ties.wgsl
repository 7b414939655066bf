import package::finding::selection::{OPEN, claimOn, claims, hitOf, scoreKey, verdicts};
import package::lib::products::NONE;

fn each(candidate: u32) {
  if (verdicts[candidate] != OPEN) { return; }
  let key = scoreKey(candidate);
  var hit = hitOf(candidate, 0u);
  for (var i = 1u; hit != NONE; i++) {
    if (atomicLoad(&claims[claimOn(hit, 0u)].score) == key) { atomicMax(&claims[claimOn(hit, 0u)].claimant, ~candidate); }
    atomicStore(&claims[claimOn(hit, 1u)].score, 0u);
    atomicStore(&claims[claimOn(hit, 1u)].claimant, 0u);
    hit = hitOf(candidate, i);
  }
}
