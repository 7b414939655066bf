import package::chamber::merger::partnerOf;
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::gpu::forest::Edge;
import package::lib::products::NONE;

var<storage, read_write> graph: array<Edge>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  for (var end = 2u * index; end < 2u * index + 2u; end++) {
    let partner = partnerOf(end);
    if (partner != NONE && partner > end && emit()) { graph[emitSlot()] = Edge(index, partner / 2u, 0.0); }
  }
  endEmit(index);
}
