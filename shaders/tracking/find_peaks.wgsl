// Finds the bins of a histogram along z that reach `minHeight` and are the highest within `reach` bins.
// Takes: a bin per thread, from the z-finder or fill_density.
// Gives: peaks in `found`, in order of event and z, with the centroid and the sum of the three bins about each.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::detector::{currentEvent, enterEvent};
import package::lib::peaks::Peak;
import package::lib::probe::{aboutCollision, atLeast};

struct PeakSearch { low: f32, binWidth: f32, bins: u32, reach: u32, minHeight: f32 }

var<uniform> search: PeakSearch;
// One histogram for each event.
var<storage> bins: array<f32>;
var<storage, read_write> found: array<Peak>;

fn heightAt(bin: u32) -> f32 {
  return select(0.0, bins[currentEvent * search.bins + min(bin, search.bins - 1u)], bin < search.bins);
}

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  enterEvent(index / search.bins);
  let bin = index % search.bins;
  let height = bins[index];
  var isPeak = height > 0.0;
  // Of equal bins the first is the peak.
  for (var i = 1u; i <= search.reach; i++) { isPeak = isPeak && height > heightAt(bin - i) && height >= heightAt(bin + i); }
  if (isPeak) { aboutCollision(search.low + (f32(bin) + 0.5) * search.binWidth, max(search.binWidth, 0.1)); }
  if (isPeak && atLeast(CUT_minHeight, height, search.minHeight) && emit()) {
    let sides = vec2f(heightAt(bin - 1u), heightAt(bin + 1u));
    let centre = f32(bin) + 0.5 + (sides.y - sides.x) / (height + sides.x + sides.y);
    found[emitSlot()] = Peak(search.low + centre * search.binWidth, height + sides.x + sides.y, currentEvent);
  }
  endEmit(index);
}
