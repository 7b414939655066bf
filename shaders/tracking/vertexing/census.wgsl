// The beam tracks of each event: how many there are, and the histogram of their z.
import package::lib::detector::currentEvent;
import package::lib::maths::square;
import package::tracking::vertexing::beam_track::settings;

// There are no bins where the seeds come from the tree.
struct Axis { low: f32, binWidth: f32, bins: u32 }

// What a sharp track counts at its centre. Whole numbers add up alike in any order.
const ENTRY = 65536.0;

var<uniform> axis: Axis;
// For each event, its count and then its bins.
var<storage, read_write> census: array<atomic<u32>>;

fn censusStart() -> u32 {
  return currentEvent * (axis.bins + 1u);
}

fn enterCensus(z: f32, sigmaZ: f32) {
  // The tracks are already scattered by their errors. Spreading each by the whole of its own would blend close peaks.
  const SPREAD = 0.5;
  // In widths. The curve is lowered to end at 0 there, as a step would make a peak.
  const REACH = 3.5;
  atomicAdd(&census[censusStart()], 1u);
  if (sigmaZ > settings.maxSeedSigmaZ) { return; }
  let width = length(vec2f(SPREAD * sigmaZ, settings.smoothing));
  let span = vec2u(clamp((z + vec2f(-REACH, REACH) * width - axis.low) / axis.binWidth + 0.5, vec2f(), vec2f(f32(axis.bins))));
  for (var bin = span.x; bin < span.y; bin++) {
    let apart = (axis.low + (f32(bin) + 0.5) * axis.binWidth - z) / width;
    let height = max(exp(-0.5 * square(apart)) - exp(-0.5 * REACH * REACH), 0.0);
    atomicAdd(&census[censusStart() + 1u + bin], u32(ENTRY * height * settings.smoothing / width));
  }
}

fn heightOf(bin: u32) -> f32 {
  return f32(atomicLoad(&census[censusStart() + 1u + bin])) / ENTRY;
}

// The sum of weights that a vertex of this event needs. Few tracks seldom meet by chance, so two are then enough.
fn minWeight() -> f32 {
  const FEW = 3u;
  const PAIR = 1.5;
  return select(settings.minTracks, PAIR, settings.allowsPairs != 0u && atomicLoad(&census[censusStart()]) <= FEW);
}
