// Sums that many threads add to at once. WGSL has no atomic floats, and their sum would depend on the threads' order.
// These are 64-bit whole numbers, each in two words, low first, so any order gives the same bytes.

// A sum is exact to 4e-6 for each term, and holds 3e13.
const STEPS_PER_UNIT = 262144.0;
const LARGEST_TERM = 1e9;
const WORD = 4294967296.0;

var<storage, read_write> sums: array<atomic<u32>>;

fn negated(words: vec2u) -> vec2u {
  return vec2u(0u - words.x, ~words.y + u32(words.x == 0u));
}

fn addToSum(slot: u32, term: f32) {
  let steps = round(min(abs(term), LARGEST_TERM) * STEPS_PER_UNIT);
  let high = floor(steps / WORD);
  let size = vec2u(vec2f(steps - high * WORD, high));
  let words = select(size, negated(size), term < 0.0);
  let carry = words.y + u32(atomicAdd(&sums[2u * slot], words.x) > ~words.x);
  if (carry != 0u) { atomicAdd(&sums[2u * slot + 1u], carry); }
}

fn addToSums(first: u32, terms: vec3f) {
  addToSum(first, terms.x);
  addToSum(first + 1u, terms.y);
  addToSum(first + 2u, terms.z);
}

// Reads a sum that an earlier dispatch made, and leaves 0 for the next.
fn takeSum(slot: u32) -> f32 {
  let words = vec2u(atomicExchange(&sums[2u * slot], 0u), atomicExchange(&sums[2u * slot + 1u], 0u));
  let isNegative = words.y >= 0x80000000u;
  let size = vec2f(select(words, negated(words), isNegative));
  return (size.x + size.y * WORD) / select(STEPS_PER_UNIT, -STEPS_PER_UNIT, isNegative);
}

fn takeSums(first: u32) -> vec3f {
  return vec3f(takeSum(first), takeSum(first + 1u), takeSum(first + 2u));
}
