import package::chamber::products::Segment;

var<storage> sizes: array<u32>;
var<storage, read_write> segments: array<Segment>;

// A scan has turned the sizes into starts.
fn each(index: u32) {
  segments[index].first = sizes[index];
}
