import package::chamber::products::Stretch;

var<storage> found: array<Stretch>;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  flags[index] = u32(found[index].clusters > 0u);
}
