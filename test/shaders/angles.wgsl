import package::lib::maths::{angleOf, arcsine, unitVector};

var<storage, read_write> values: array<vec4f>;

fn each(index: u32) {
  let given = values[index];
  values[index] = vec4f(unitVector(given.x), angleOf(given.yz), arcsine(given.w));
}
