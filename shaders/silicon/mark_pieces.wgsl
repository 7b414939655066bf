// Notes which piece has each hit, and where each piece points (see trails.wgsl and origins.wgsl).
// Takes: a selected candidate of any pass per thread, `owners` filled with NONE, and `origins` with 0.
// Gives: the candidate in `owners` for each of its hits, its d0 and z0 in `trails`, and a count in `origins`.
// Those that may go on are `queued`.
import package::lib::beam::{beam, fromBeamLine};
import package::lib::detector::enterEventOf;
import package::lib::helix::{arcToPoint, curvatureOf, helixThrough, impactOf};
import package::lib::products::NONE;
import package::silicon::circling::nextMeeting;
import package::silicon::origins::{isPrompt, originBin, origins};
import package::silicon::trails::{nextPlace, owners, pieces, sizeOf, trails};
import package::tracking::growing::hits;

var<storage, read_write> queued: atomic<u32>;

// Most tracks leave the detector at their last hit, and are not worth filtering.
fn goesOn(piece: u32, size: u32) -> bool {
  let last = hits[pieces[piece].hits[size - 1u]];
  var before = size - 1u;
  while (before > 0u && hits[pieces[piece].hits[before]].layer == last.layer) { before--; }
  let inner = hits[pieces[piece].hits[before]].position;
  var chord = helixThrough(inner, last.position, 0.0, 1.0);
  chord.qop = pieces[piece].qop;
  let curvature = curvatureOf(chord);
  return nextMeeting(helixThrough(inner, last.position, curvature, 1.0), curvature, last.layer, true).layer != NONE;
}

fn each(piece: u32) {
  enterEventOf(pieces[piece].hits[0]);
  let size = sizeOf(piece);
  for (var i = 0u; i < size; i++) { owners[pieces[piece].hits[i]] = piece; }
  let first = hits[pieces[piece].hits[0]].position;
  let second = hits[pieces[piece].hits[min(nextPlace(piece, 0u, size), size - 1u)]].position;
  var chord = helixThrough(first, second, 0.0, -1.0);
  chord.qop = pieces[piece].qop;
  // The curvature depends on the slope, and the slope on the curvature.
  chord.slope = helixThrough(first, second, curvatureOf(chord), -1.0).slope;
  let curvature = curvatureOf(chord);
  let state = helixThrough(fromBeamLine(first), fromBeamLine(second), curvature, -1.0);
  trails[piece].d0 = impactOf(state, curvature);
  trails[piece].z0 = state.position.z + state.slope * arcToPoint(state, curvature, vec2f()) - beam.position.z;
  trails[piece].count = 0u;
  if (goesOn(piece, size)) { trails[atomicAdd(&queued, 1u)].queue = piece; }
  if (isPrompt(piece)) { atomicAdd(&origins[originBin(piece, 0)], 1u); }
}
