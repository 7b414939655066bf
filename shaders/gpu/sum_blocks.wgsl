// The upward half of the prefix sum (see scan.wgsl).
// Takes: a block of `values` per thread.
// Gives: the block's total in `sums`.
import package::gpu::scan::{level, levelLength, sumOf};

var<storage, read_write> sums: array<u32>;

fn each(block: u32) {
  sums[block] = sumOf(vec2u(block * level.block, min((block + 1u) * level.block, levelLength())));
}
