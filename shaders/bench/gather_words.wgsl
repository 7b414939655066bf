var<storage> source: array<u32>;
var<storage, read_write> words: array<u32>;

// 32 reads, scattered over 2 MiB, which is the size of a large event's hits.
fn each(index: u32) {
  var place = index;
  var sum = 0u;
  for (var i = 0; i < 32; i++) {
    place = place * 1664525u + 1013904223u;
    sum += source[place >> 13u];
  }
  words[index] = sum;
}
