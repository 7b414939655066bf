import package::lib::peaks::{peakCount, peaks};

struct Settings { maxPeaks: u32 }

var<uniform> settings: Settings;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let height = peaks[index].height;
  var higher = 0u;
  for (var i = 0u; i < peakCount.count; i++) {
    higher += u32(peaks[i].height > height || (peaks[i].height == height && i < index));
  }
  flags[index] = u32(higher < settings.maxPeaks);
}
