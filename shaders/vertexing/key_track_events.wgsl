// For a second, stable sort of entries that are in order of z.
import package::gpu::radix::SortEntry;
import package::vertexing::beam_track::beamTracks;

var<storage, read_write> entries: array<SortEntry>;

fn each(index: u32) {
  entries[index].key = beamTracks[entries[index].value].event;
}
