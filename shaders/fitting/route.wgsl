// The way of a fit from a track's outermost hit to the beam: its hits, and the layers that it crossed without one.
import package::lib::detector::detector;
import package::lib::helix::{TrackState, arcToPoint};
import package::lib::kalman::{Estimate, startEstimate};
import package::lib::navigation::nextCrossing;
import package::lib::products::{Candidate, Hit, MAX_TRACK_HITS, NONE};

struct Settings { outlierChi2: f32, maxOutliers: u32, scatteringScale: f32 }

var<uniform> settings: Settings;
var<storage> hits: array<Hit>;
var<storage> candidates: array<Candidate>;

// The hits in the fit, from the inside out.
var<private> used: array<u32, MAX_TRACK_HITS>;
var<private> usedCount: u32;

fn takeHits(list: array<u32, MAX_TRACK_HITS>) {
  used = list;
  for (usedCount = 0u; usedCount < MAX_TRACK_HITS && used[usedCount] != NONE; usedCount++) {}
}

fn dropHit(place: u32) {
  usedCount--;
  for (var i = place; i < usedCount; i++) { used[i] = used[i + 1u]; }
  used[usedCount] = NONE;
}

fn layersUsed() -> u32 {
  var count = min(usedCount, 1u);
  for (var i = 1u; i < usedCount; i++) { count += u32(hits[used[i]].layer != hits[used[i - 1u]].layer); }
  return count;
}

struct Stop {
  // A place in `used`, or NONE where the track only scatters.
  place: u32,
  // NONE at the beam, where the route ends.
  layer: u32,
  // From the stop before.
  arc: f32,
  // The part of the layer's material that goes with this stop. Hits in one layer divide it evenly.
  share: f32,
}

fn stopAtHit(place: u32, arc: f32) -> Stop {
  let layer = hits[used[place]].layer;
  var together = 0.0;
  for (var i = max(place, 3u) - 3u; i < min(place + 4u, usedCount); i++) { together += f32(hits[used[i]].layer == layer); }
  return Stop(place, layer, arc, 1.0 / together);
}

// The stop after one on `layer`, with `left` hits still to come.
fn nextStop(state: TrackState, curvature: f32, layer: u32, left: u32) -> Stop {
  let next = hits[used[max(left, 1u) - 1u]];
  let arc = arcToPoint(state, curvature, select(vec2f(), next.position.xy, left > 0u));
  let crossing = nextCrossing(state, curvature, -1.0, layer);
  let isOwn = left > 0u && (crossing.layer == next.layer || layer == next.layer);
  if (crossing.layer != NONE && !isOwn && crossing.arc > arc && crossing.arc < 0.0) {
    // Navigation also offers layers that the track passes just outside.
    return Stop(NONE, crossing.layer, crossing.arc, f32(crossing.margin > 0.0));
  }
  if (left == 0u) { return Stop(NONE, NONE, arc, 0.0); }
  return stopAtHit(left - 1u, arc);
}

// On the outermost hit, which the estimate already includes.
fn startOfRoute(qop: f32, qopError: f32) -> Estimate {
  let last = hits[used[usedCount - 1u]];
  var neighbour = usedCount - 2u;
  while (neighbour > 0u && hits[used[neighbour]].layer == last.layer) { neighbour--; }
  return startEstimate(last.position, detector.layers[last.layer], hits[used[neighbour]].position, -1.0, qop, qopError);
}
