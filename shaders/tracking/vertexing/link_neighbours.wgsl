// Joins each sharp track to the next few along z. An edge weighs their distance in standard deviations.
// The minimum spanning tree of this graph, cut at its long edges, seeds the primary vertices (after R. Lopes, I. Reid
// and P. Hobson, "Tree Contraction, Connected Components, Minimum Spanning Trees: a GPU Path to Vertex Fitting", 2014).
// Takes: a beam track per thread, in order of event and z.
// Gives: up to four edges in `graph`.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::gpu::forest::Edge;
import package::gpu::tally::Count;
import package::tracking::vertexing::beam_track::{beamTracks, settings};

const NEIGHBOURS = 4u;

var<uniform> trackCount: Count;
var<storage, read_write> graph: array<Edge>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let own = beamTracks[index];
  var left = select(0u, NEIGHBOURS, own.sigmaZ <= settings.maxSeedSigmaZ);
  for (var i = index + 1u; i < trackCount.count && beamTracks[i].event == own.event && left > 0u; i++) {
    if (beamTracks[i].sigmaZ > settings.maxSeedSigmaZ) { continue; }
    left--;
    if (emit()) { graph[emitSlot()] = Edge(index, i, (beamTracks[i].z - own.z) / length(vec2f(own.sigmaZ, beamTracks[i].sigmaZ))); }
  }
  endEmit(index);
}
