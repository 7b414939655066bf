var<storage> source: array<vec4u>;
var<storage, read_write> words: array<vec4u>;

// 32 bytes, read and written.
fn each(index: u32) {
  words[index] = source[index];
}
