import package::gpu::tally::Count;
import package::lib::products::Vertex;

var<uniform> vertexCount: Count;
var<storage, read_write> vertices: array<Vertex>;

fn each(thread: u32) {
  var hardest = 0u;
  for (var i = 1u; i < vertexCount.count; i++) {
    if (vertices[i].sumPt2 > vertices[hardest].sumPt2) { hardest = i; }
  }
  vertices[hardest].isHardest = 1u;
}
