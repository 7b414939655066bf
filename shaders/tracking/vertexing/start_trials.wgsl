// Starts a trial vertex on the beam line at each seed.
// Takes: a seed per thread, from find_peaks or seed_components.
// Gives: a trial in `refitted`, whose first weight is the seed's height, and at least 1; and empty `sums` for two.
import package::gpu::exact_sums::takeSum;
import package::lib::beam::beam;
import package::lib::detector::enterEvent;
import package::lib::peaks::peaks;
import package::tracking::vertexing::adaptive::{SUMS, Trial};

var<storage, read_write> refitted: array<Trial>;

fn each(index: u32) {
  let seed = peaks[index];
  enterEvent(seed.event);
  refitted[index] = Trial(vec3f(beam.position.xy, seed.z), max(seed.height, 1.0), mat3x3f(), seed.z, seed.event);
  for (var i = 0u; i < 2u * SUMS; i++) { takeSum(2u * SUMS * index + i); }
}
