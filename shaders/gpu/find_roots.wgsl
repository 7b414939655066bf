import package::gpu::forest::{lightest, parents, roots};

// Pointer jumping. Other threads only ever shorten the way, so the root is the same whatever their order.
fn each(node: u32) {
  var parent = atomicLoad(&parents[node]);
  loop {
    let grandparent = atomicLoad(&parents[parent]);
    if (grandparent == parent) { break; }
    parent = grandparent;
    atomicStore(&parents[node], parent);
  }
  roots[node] = parent;
  atomicStore(&lightest[node], 0xffffffffu);
}
