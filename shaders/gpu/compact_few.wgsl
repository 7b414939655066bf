// Compacts a short list in one dispatch: scans its flags, and copies the flagged items in their order.
// Takes: a share of `source` per thread of one workgroup, and the flags in `values`.
// Gives: the kept items in `destination`, their number in `tally`, and the scanned flags in `values`.
import package::gpu::counting::{limits, setTally};
import package::gpu::scan::{scanned, sumOf, values};
import package::gpu::team::{TEAM, shareOf, sumBefore};

struct Item { words: u32 }

var<uniform> item: Item;
var<storage> source: array<u32>;
var<storage, read_write> destination: array<u32>;

fn each(thread: u32) {
  let share = shareOf(thread, scanned.count);
  var place = sumBefore(thread, sumOf(share));
  for (var index = share.x; index < share.y; index++) {
    let flag = values[index];
    values[index] = place;
    if (flag != 0u && place < limits.capacity) {
      for (var word = 0u; word < item.words; word++) {
        destination[place * item.words + word] = source[index * item.words + word];
      }
    }
    place += flag;
  }
  if (thread == TEAM - 1u) {
    values[share.y] = place;
    setTally(place);
  }
}
