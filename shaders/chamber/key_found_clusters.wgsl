import package::chamber::finder::FoundCluster;
import package::gpu::radix::SortEntry;

var<storage> clusters: array<FoundCluster>;
var<storage, read_write> entries: array<SortEntry>;

fn each(index: u32) {
  entries[index] = SortEntry(clusters[index].address, index);
}
