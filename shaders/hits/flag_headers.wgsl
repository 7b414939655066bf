import package::hits::cell_words::isHeader;

var<storage> words: array<u32>;
var<storage, read_write> headersBefore: array<u32>;

fn each(index: u32) {
  headersBefore[index] = u32(isHeader(words[index]));
}
