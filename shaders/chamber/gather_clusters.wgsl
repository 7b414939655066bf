import package::chamber::chamber::{axisOf, chamber, toSector};
import package::chamber::row_grid::RowHit;
import package::gpu::radix::SortEntry;
import package::lib::products::Hit;

var<storage> hits: array<Hit>;
var<storage> entries: array<SortEntry>;
var<storage, read_write> gathered: array<RowHit>;
var<storage, read_write> indices: array<u32>;

fn each(place: u32) {
  let entry = entries[place];
  let slot = entry.key / (chamber.columns * chamber.bins);
  gathered[place] = RowHit(toSector(hits[entry.value].position, axisOf(slot / chamber.rowCount)), slot);
  indices[place] = entry.value;
}
