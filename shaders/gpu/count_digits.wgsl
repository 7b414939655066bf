// Counts how often each digit occurs in a block, for one round of the radix sort.
// Takes: a block of sort entries per thread.
// Gives: the counts in `starts`, by digit and then block, ready for the scan.
import package::gpu::radix::{blockEnd, digitOf, digitRound, source, starts};

fn each(block: u32) {
  for (var digit = 0u; digit < digitRound.digits; digit++) { starts[digit * digitRound.blocks + block] = 0u; }
  for (var i = block * digitRound.block; i < blockEnd(block); i++) { starts[digitOf(source[i]) * digitRound.blocks + block]++; }
}
