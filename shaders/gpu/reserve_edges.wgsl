import package::gpu::forest::{edges, lightest, roots};

fn each(index: u32) {
  let a = roots[edges[index].a];
  let b = roots[edges[index].b];
  if (a == b) { return; }
  atomicMin(&lightest[a], index);
  atomicMin(&lightest[b], index);
}
