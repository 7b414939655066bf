// One round of a least-significant-digit radix sort. A thread walks its block in order, which keeps the sort stable.
import package::gpu::tally::Count;

struct SortEntry { key: u32, value: u32 }
struct Round { shift: u32, digits: u32, block: u32, blocks: u32 }

var<uniform> digitRound: Round;
var<uniform> sorted: Count;
var<storage> source: array<SortEntry>;
// Indexed by digit, then block: counts before the scan, and first places after it.
var<storage, read_write> starts: array<u32>;

fn digitOf(entry: SortEntry) -> u32 {
  return (entry.key >> digitRound.shift) & (digitRound.digits - 1u);
}

fn blockEnd(block: u32) -> u32 {
  return min((block + 1u) * digitRound.block, sorted.count);
}

// A key that sorts as the number does.
fn floatKey(value: f32) -> u32 {
  let bits = bitcast<u32>(value);
  return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}
