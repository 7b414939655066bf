// Reduce, then scan: blocks are summed until one workgroup can scan the sums, and each block starts from its sum.
import package::gpu::tally::Count;
import package::gpu::team::addWithoutWrap;

struct Level {
  block: u32,
  // How many of the original values one value of this level stands for.
  span: u32,
}

var<uniform> level: Level;
var<uniform> scanned: Count;
var<storage, read_write> values: array<u32>;

fn levelLength() -> u32 {
  return (scanned.count + level.span - 1u) / level.span;
}

fn sumOf(range: vec2u) -> u32 {
  var sum = 0u;
  for (var i = range.x; i < range.y; i++) { sum = addWithoutWrap(sum, values[i]); }
  return sum;
}

// Replaces each value by the sum before it, and gives the sum after the last.
fn scanRange(range: vec2u, before: u32) -> u32 {
  var sum = before;
  for (var i = range.x; i < range.y; i++) {
    let value = values[i];
    values[i] = sum;
    sum = addWithoutWrap(sum, value);
  }
  return sum;
}
