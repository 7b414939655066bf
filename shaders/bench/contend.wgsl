var<storage, read_write> words: array<atomic<u32>>;

// 8 atomics, with every word wanted by a few threads, as a hit is by its candidates.
fn each(index: u32) {
  for (var i = 0u; i < 8u; i++) { atomicMax(&words[((index / 4u * 8u + i) * 2654435761u) >> 14u], index); }
}
