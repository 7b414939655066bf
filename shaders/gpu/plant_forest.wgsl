import package::gpu::forest::{lightest, roots};

fn each(node: u32) {
  roots[node] = node;
  atomicStore(&lightest[node], 0xffffffffu);
}
