import package::chamber::finder::{MARGIN, isWithin};
import package::chamber::samples::samples;

var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  flags[index] = u32(isWithin(samples[index].address, MARGIN));
}
