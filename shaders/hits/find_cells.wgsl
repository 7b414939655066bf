import package::gpu::radix::SortEntry;
import package::gpu::tally::Count;

var<uniform> sorted: Count;
var<storage> entries: array<SortEntry>;
var<storage, read_write> gridCells: array<u32>;

fn each(cell: u32) {
  var low = 0u;
  var high = sorted.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (entries[middle].key < cell) { low = middle + 1u; } else { high = middle; }
  }
  gridCells[cell] = low;
}
