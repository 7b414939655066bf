// Peaks of a histogram along z, in rising order.
import package::gpu::tally::Count;
import package::lib::maths::HUGE;

struct Peak { z: f32, height: f32 }

var<uniform> peakCount: Count;
var<storage> peaks: array<Peak>;

fn distanceToPeak(z: f32) -> f32 {
  var low = 0u;
  var high = peakCount.count;
  var nearest = HUGE;
  while (low < high) {
    let middle = (low + high) / 2u;
    let offset = peaks[middle].z - z;
    nearest = min(nearest, abs(offset));
    if (offset < 0.0) { low = middle + 1u; } else { high = middle; }
  }
  return nearest;
}
