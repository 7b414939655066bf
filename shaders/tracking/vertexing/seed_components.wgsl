// Each piece of the cut spanning tree gives a seed at its tracks' weighted mean z. Its first track does the work.
// Takes: a beam track per thread, in order of event and z, and the pieces' `roots`.
// Gives: seeds in `found`, as peaks whose height is the number of tracks.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::gpu::tally::Count;
import package::lib::detector::{currentEvent, enterEvent, isBefore};
import package::lib::maths::square;
import package::lib::peaks::Peak;
import package::tracking::vertexing::beam_track::{beamTracks, settings};

var<uniform> trackCount: Count;
var<storage> roots: array<u32>;
var<storage, read_write> found: array<Peak>;

fn firstTrackFrom(z: f32) -> u32 {
  var low = 0u;
  var high = trackCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (isBefore(beamTracks[middle].event, beamTracks[middle].z, z)) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

fn isTrackBelow(index: u32, z: f32) -> bool {
  return index < trackCount.count && beamTracks[index].event == currentEvent && beamTracks[index].z <= z;
}

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  // No edge that passed the cut is longer than this.
  let longest = 1.5 * settings.maxEdge * settings.maxSeedSigmaZ;
  let own = beamTracks[index];
  enterEvent(own.event);
  let start = own.z;
  var last = start;
  var sums = vec3f();
  for (var i = firstTrackFrom(start - longest); isTrackBelow(i, last + longest); i++) {
    if (roots[i] != roots[index]) { continue; }
    if (i < index) { break; }
    last = beamTracks[i].z;
    sums += vec3f(vec2f(last - start, 1.0) / square(beamTracks[i].sigmaZ), 1.0);
  }
  if (sums.z >= 1.0 && own.sigmaZ <= settings.maxSeedSigmaZ && emit()) { found[emitSlot()] = Peak(start + sums.x / sums.y, sums.z, own.event); }
  endEmit(index);
}
