// The hit finder for double-sided strips (F. Weiglhofer, 2025). A digi is two words, and the second is its time in ns:
//
//   station (6 bits) │ sensor's row (5) │ its column (5) │ back face (1) │ strip (10) │ charge (5)
import package::gpu::tally::Count;
import package::lib::products::NONE;

const STRIPS = 1024u;
const SENSORS_ACROSS = 32u;

struct Digi { word: u32, time: u32 }
// The face is a digi's top 17 bits, and the centre is in strips.
struct StripCluster { face: u32, centre: f32, time: f32 }

var<uniform> digiCount: Count;
// In order of strip and then of time.
var<storage> digis: array<Digi>;

// The first digi on a strip within `window` of a time, or NONE.
fn digiNear(strip: u32, time: u32, window: f32) -> u32 {
  let earliest = time - min(time, u32(window));
  var low = 0u;
  var high = digiCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    let own = digis[middle].word >> 5u;
    if (own < strip || (own == strip && digis[middle].time < earliest)) { low = middle + 1u; } else { high = middle; }
  }
  return select(NONE, low, low < digiCount.count && digis[low].word >> 5u == strip && digis[low].time <= time + u32(window));
}
