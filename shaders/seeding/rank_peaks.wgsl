import package::lib::peaks::{peakCount, peaks};
import package::lib::probe::{aboutCollision, atMost};

struct Settings { maxPeaks: u32 }

var<uniform> settings: Settings;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let height = peaks[index].height;
  var higher = 0u;
  for (var i = 0u; i < peakCount.count; i++) {
    higher += u32(peaks[i].height > height || (peaks[i].height == height && i < index));
  }
  aboutCollision(peaks[index].z, 0.5);
  flags[index] = u32(atMost(CUT_maxPeaks, f32(higher + 1u), f32(settings.maxPeaks)));
}
