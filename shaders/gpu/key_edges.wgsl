import package::gpu::forest::edges;
import package::gpu::radix::{SortEntry, floatKey};

var<storage, read_write> entries: array<SortEntry>;

fn each(index: u32) {
  entries[index] = SortEntry(floatKey(edges[index].weight), index);
}
