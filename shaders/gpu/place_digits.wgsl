import package::gpu::radix::{SortEntry, blockEnd, digitOf, digitRound, source, starts};

var<storage, read_write> destination: array<SortEntry>;

fn each(block: u32) {
  for (var i = block * digitRound.block; i < blockEnd(block); i++) {
    let entry = source[i];
    let bucket = digitOf(entry) * digitRound.blocks + block;
    let place = starts[bucket];
    destination[place] = entry;
    starts[bucket] = place + 1u;
  }
}
