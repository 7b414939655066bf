import package::wires::scan::boxes;
import package::wires::turn::Box;

var<storage, read_write> known: array<Box>;

fn each(index: u32) {
  known[0] = boxes[1];
}
