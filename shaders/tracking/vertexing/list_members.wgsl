// Lists the displaced tracks of each connected component in order, from its first, which stands for its vertex.
// Takes: a displaced track per thread, and the `groups` from link_displaced.
// Gives: the lists in `groups`, and the first track of its component in `favourites`.
import package::tracking::vertexing::groups::{enlist, rootOf};

var<storage, read_write> favourites: array<u32>;

fn each(index: u32) {
  let root = rootOf(index);
  favourites[index] = root;
  enlist(root, index);
}
