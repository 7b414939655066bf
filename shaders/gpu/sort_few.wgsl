// Every round of the radix sort of a short list, in one dispatch. A thread walks its share in order, which keeps the
// sort stable.
// Takes: a share of `entries` per thread of one workgroup, and an even number of rounds.
// Gives: `entries` in order of their keys.
import package::gpu::radix::{SortEntry, sorted, starts};
import package::gpu::team::{TEAM, shareOf, sumBefore};

const BITS = 4u;
const DIGITS = 16u;

struct Rounds { count: u32 }

var<uniform> rounds: Rounds;
var<storage, read_write> entries: array<SortEntry>;
var<storage, read_write> spare: array<SortEntry>;

fn entryIn(turn: u32, index: u32) -> SortEntry {
  if (turn % 2u == 0u) { return entries[index]; }
  return spare[index];
}

fn each(thread: u32) {
  let share = shareOf(thread, sorted.count);
  for (var turn = 0u; turn < rounds.count; turn++) {
    for (var digit = 0u; digit < DIGITS; digit++) { starts[digit * TEAM + thread] = 0u; }
    for (var i = share.x; i < share.y; i++) { starts[(entryIn(turn, i).key >> (turn * BITS)) % DIGITS * TEAM + thread]++; }
    storageBarrier();
    workgroupBarrier();

    var own = 0u;
    for (var i = thread * DIGITS; i < (thread + 1u) * DIGITS; i++) { own += starts[i]; }
    var sum = sumBefore(thread, own);
    for (var i = thread * DIGITS; i < (thread + 1u) * DIGITS; i++) {
      let count = starts[i];
      starts[i] = sum;
      sum += count;
    }
    storageBarrier();

    for (var i = share.x; i < share.y; i++) {
      let entry = entryIn(turn, i);
      let bucket = (entry.key >> (turn * BITS)) % DIGITS * TEAM + thread;
      let place = starts[bucket];
      starts[bucket] = place + 1u;
      if (turn % 2u == 0u) { spare[place] = entry; } else { entries[place] = entry; }
    }
    storageBarrier();
  }
}
