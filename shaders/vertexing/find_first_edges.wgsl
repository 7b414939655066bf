import package::gpu::forest::edges;

var<storage> roots: array<u32>;
var<storage, read_write> firstEdges: array<atomic<u32>>;

fn each(index: u32) {
  atomicMin(&firstEdges[roots[edges[index].a]], index);
}
