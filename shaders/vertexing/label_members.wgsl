var<storage> roots: array<u32>;
var<storage> firstEdges: array<u32>;
var<storage, read_write> favourites: array<u32>;

fn each(index: u32) {
  favourites[index] = firstEdges[roots[index]];
}
