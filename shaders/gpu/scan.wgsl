// Reduce, then scan: blocks are summed, the sums are scanned the same way, and each block starts from its sum.
import package::gpu::tally::Count;

struct Level {
  block: u32,
  // How many of the original values one value of this level stands for.
  span: u32,
  isTop: u32,
}

var<uniform> level: Level;
var<uniform> scanned: Count;
var<storage, read_write> values: array<u32>;
var<storage, read_write> sums: array<u32>;

fn levelLength() -> u32 {
  return (scanned.count + level.span - 1u) / level.span;
}

fn addWithoutWrap(sum: u32, value: u32) -> u32 {
  const LARGEST = 0x7fffffffu;
  return min(sum + min(value, LARGEST), LARGEST);
}
