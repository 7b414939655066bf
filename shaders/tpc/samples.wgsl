// The TPC's readout and its cluster finder (after F. Weiglhofer, "GPU-based Online Processing for the ALICE and CBM
// Experiments", 2025). Samples below a threshold are not sent. Each run of the others on a pad is a header and then
// words:
//
//   header    1 │ slot (13 bits) │ pad (8) │ time bin of the run's first sample (10)
//   samples   0 0 │ three charges (10 bits each), the first in the low bits, and 0 for none
//
// Samples stay a list in that order, as a map of every pad and time would not fit a buffer.
import package::gpu::tally::Count;
import package::lib::products::NONE;

// The address is a header's low 31 bits.
struct Sample { address: u32, charge: u32 }

const TIME_BINS = 1024u;
const PADS = 256u;

var<uniform> sampleCount: Count;
var<storage> samples: array<Sample>;

fn firstSampleFrom(address: u32) -> u32 {
  var low = 0u;
  var high = sampleCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (samples[middle].address < address) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// The samples within two pads and three time bins of one, or NONE. The first and last pads and bins are never read out.
var<private> around: array<u32, 35>;

fn lookAround(index: u32, pads: i32) {
  for (var i = 0u; i < 35u; i++) { around[i] = NONE; }
  for (var pad = -pads; pad <= pads; pad++) {
    let first = samples[index].address + u32(pad * i32(TIME_BINS) - 3);
    for (var i = firstSampleFrom(first); i < sampleCount.count && samples[i].address - first < 7u; i++) {
      around[7u * u32(pad + 2) + samples[i].address - first] = i;
    }
  }
}

// By (pad, time) from the middle.
fn sampleAt(offset: vec2i) -> u32 {
  return around[7 * (offset.x + 2) + offset.y + 3];
}

fn chargeAt(offset: vec2i) -> u32 {
  return select(0u, samples[min(sampleAt(offset), sampleCount.count - 1u)].charge, sampleAt(offset) != NONE);
}

// Of equal charges the earlier is the higher.
fn isHigher(a: u32, b: u32) -> bool {
  return samples[a].charge > samples[b].charge || (samples[a].charge == samples[b].charge && a < b);
}
