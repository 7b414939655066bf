// Peaks of a histogram along z, in order of event and then of z.
import package::gpu::tally::Count;
import package::lib::detector::{currentEvent, isBefore};
import package::lib::maths::HUGE;

struct Peak { z: f32, height: f32, event: u32 }

var<uniform> peakCount: Count;
var<storage> peaks: array<Peak>;

fn firstPeakFrom(z: f32) -> u32 {
  var low = 0u;
  var high = peakCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (isBefore(peaks[middle].event, peaks[middle].z, z)) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// HUGE for an index that is no peak of the current event.
fn zOfPeak(index: u32) -> f32 {
  if (index < peakCount.count && peaks[index].event == currentEvent) { return peaks[index].z; }
  return HUGE;
}

fn distanceToPeak(z: f32) -> f32 {
  let above = firstPeakFrom(z);
  return min(abs(zOfPeak(above) - z), abs(zOfPeak(above - 1u) - z));
}

fn hasPeaks() -> bool {
  return zOfPeak(firstPeakFrom(-HUGE)) < HUGE;
}
