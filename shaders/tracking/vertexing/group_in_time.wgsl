// A collision is a peak in the density of track times. The track on the peak gathers those around it, and fits a point.
// Takes: a track per thread, from time_tracks and sorted by time. It runs once for each of the four phases.
// Gives: `densities`, each track's peak in `favourites`, and at each peak a vertex in `found` and a flag.
import package::gpu::tally::Count;
import package::lib::beam::beam;
import package::lib::cholesky::{factor3, inverse3, solve3};
import package::lib::helix::{momentumOf, stateAtPerigee};
import package::lib::maths::{HUGE, diagonal3, inverse2, square};
import package::lib::probe::{atLeast, noteSeen};
import package::lib::products::{NONE, PRIMARY, Track, Vertex};
import package::tracking::vertexing::normal_equations::{Equations, addTrack};
import package::tracking::vertexing::timed_track::TimedTrack;

struct Settings { maxSpread: f32, minTracks: f32 }
// First the densities are found, then the peaks, then each track's peak, and then the vertices.
struct Grouping { phase: u32 }

// A track further from the target than this χ² is in its collision, but not in the fit.
const PRIMARY_CHI2 = 12.0;

var<uniform> settings: Settings;
var<uniform> grouping: Grouping;
var<uniform> timedCount: Count;
var<storage> timed: array<TimedTrack>;
var<storage> tracks: array<Track>;
var<storage, read_write> densities: array<f32>;
var<storage, read_write> favourites: array<u32>;
var<storage, read_write> found: array<Vertex>;
var<storage, read_write> flags: array<u32>;

fn vertexOf(index: u32, first: u32, end: u32) -> Vertex {
  var vertex = Vertex(beam.position, PRIMARY, mat3x3f(), vec3f(), 0, 0.0, 0.0, 0u, 0.0, 0.0, 0.0, NONE, 0u, 0u, 0.0);
  var sums = Equations();
  for (var i = first; i < end; i++) {
    if (favourites[i] != index) { continue; }
    let track = tracks[timed[i].track];
    let state = stateAtPerigee(track);
    let c = track.covariance;
    let size = square(beam.size.x) * vec2f(1.0, square(state.slope));
    let isPrimary = addTrack(Equations(), state, inverse2(mat2x2f(c[0] + size.x, c[1], c[1], c[2] + size.y)), beam.position).chi2 < PRIMARY_CHI2;
    if (isPrimary) { sums = addTrack(sums, state, inverse2(mat2x2f(c[0], c[1], c[1], c[2])), beam.position); }
    let momentum = momentumOf(state);
    vertex.ndf += 2.0 * f32(isPrimary);
    vertex.momentum += momentum;
    vertex.sumPt2 += dot(momentum.xy, momentum.xy);
    vertex.charge += i32(sign(track.qop));
    vertex.trackCount++;
    vertex.time += timed[i].time - timed[index].time;
  }
  let factor = factor3(sums.matrix + diagonal3(1.0 / (beam.size * beam.size)));
  let shift = solve3(factor, sums.side);
  vertex.position += shift;
  vertex.covariance = inverse3(factor);
  vertex.chi2 = max(sums.chi2 - dot(shift, sums.side), 0.0);
  vertex.time = timed[index].time + vertex.time / f32(vertex.trackCount);
  return vertex;
}

// The first track that is more than `lag` later than `time`.
fn firstBeyond(time: f32, lag: f32) -> u32 {
  var low = 0u;
  var high = timedCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (timed[middle].time - time <= lag) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

fn each(index: u32) {
  let time = timed[index].time;
  let first = select(index, firstBeyond(time, -settings.maxSpread), time < HUGE);
  let end = select(index + 1u, firstBeyond(time, settings.maxSpread), time < HUGE);
  var density = 0.0;
  var isPeak = time < HUGE;
  var nearest = NONE;
  for (var i = first; i < end && grouping.phase < 3u; i++) {
    let apart = abs(timed[i].time - time);
    if (grouping.phase == 0u) { density += square(square(1.0 - square(apart / settings.maxSpread))); }
    if (grouping.phase == 1u) { isPeak &= densities[i] < densities[index] || (densities[i] == densities[index] && i >= index); }
    if (grouping.phase == 2u && flags[i] != 0u && (nearest == NONE || apart < abs(timed[nearest].time - time))) { nearest = i; }
  }
  if (grouping.phase == 0u) { densities[index] = density; }
  if (grouping.phase == 1u) { flags[index] = u32(isPeak); }
  if (grouping.phase == 2u) {
    favourites[index] = nearest;
    if (nearest != NONE) { noteSeen(CUT_maxSpread, abs(timed[nearest].time - time)); }
  }
  if (grouping.phase == 3u && flags[index] != 0u) {
    found[index] = vertexOf(index, first, end);
    flags[index] = u32(atLeast(CUT_minTracks, f32(found[index].trackCount), settings.minTracks));
  }
}
