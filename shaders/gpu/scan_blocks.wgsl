// The downward half of the exclusive prefix sum (see scan.wgsl).
// Takes: a block of `values` per thread, and the scanned `sums` of the blocks.
// Gives: in place of each value the sum of those before it, and the total after the last.
import package::gpu::scan::{level, levelLength, scanRange};

var<storage> sums: array<u32>;

fn each(block: u32) {
  // One past the last value, to leave the total there.
  scanRange(vec2u(block * level.block, min((block + 1u) * level.block, levelLength() + 1u)), sums[block]);
}
