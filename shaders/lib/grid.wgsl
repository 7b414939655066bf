// The hits of each layer in bins of (row, column): rows run along the layer and columns around it. Columns vary
// fastest, so a window is one run of hits in each row, or two where it wraps at φ = ±π.
import package::lib::detector::{DISC, Layer, LayerBins, acrossLayer, alongLayer, binsOf, surfaceAxes};
import package::lib::helix::{TrackState, toTrackFrame};
import package::lib::kalman::measuredAxes;
import package::lib::maths::{PI, TAU, angleOf, inverse2};
import package::lib::products::GridHit;
import package::lib::strips::halfStripOf;

var<storage> gridHits: array<GridHit>;
// The place in gridHits of each bin's first hit, and the number of hits after the last bin.
var<storage> gridBins: array<u32>;

fn hitIndexOf(hit: GridHit) -> u32 {
  return hit.tag & 0x7fffffu;
}

fn layerIndexOf(hit: GridHit) -> u32 {
  return hit.tag >> 23u;
}

// As the row's first bin.
fn rowOf(layer: Layer, bins: LayerBins, along: f32) -> u32 {
  let row = clamp((along - layer.low) / (layer.high - layer.low) * f32(bins.rows), 0.0, f32(bins.rows - 1u));
  return bins.firstBin + u32(row) * bins.columns;
}

// Counts on past the last column. The number of columns is a power of two, so a mask wraps it.
fn columnOf(bins: LayerBins, phi: f32) -> u32 {
  return u32((phi / TAU + 2.0) * f32(bins.columns));
}

fn binOf(layer: Layer, position: vec3f) -> u32 {
  let bins = binsOf(layer.index);
  return rowOf(layer, bins, alongLayer(layer, position)) + (columnOf(bins, angleOf(position.xy)) & (bins.columns - 1u));
}

struct Window { phi: f32, halfPhi: f32, low: f32, high: f32 }

// The part of a layer that holds every hit within an ellipse about the track, given in the track's frame.
fn windowAbout(layer: Layer, state: TrackState, ellipse: mat2x2f) -> Window {
  let toSurface = inverse2(measuredAxes(layer, state));
  let spread = toSurface * ellipse * transpose(toSurface);
  // Modules sit at different depths, and an inclined track meets each at a different place.
  let depth = layer.halfDepth + abs(acrossLayer(layer, state.position) - layer.position);
  let slide = abs(toSurface * toTrackFrame(state, surfaceAxes(layer, state.position)[2])) * depth;
  let half = sqrt(max(vec2f(spread[0].x, spread[1].y), vec2f())) + slide;
  let along = alongLayer(layer, state.position);
  return Window(angleOf(state.position.xy), half.x / max(length(state.position.xy), 1.0), along - half.y, along + half.y);
}

// Hits per mm² of the track's frame, in the track's row, or in those within a strip's reach. A disc is seen stretched by the slope.
fn hitDensity(layer: Layer, position: vec3f, slope: f32) -> f32 {
  let bins = binsOf(layer.index);
  let along = alongLayer(layer, position);
  let half = halfStripOf(layer.sigmaV);
  let first = rowOf(layer, bins, along - half);
  let end = rowOf(layer, bins, along + half) + bins.columns;
  let area = TAU * layer.coverage * length(position.xy) * max((layer.high - layer.low) / f32(bins.rows) * (f32(end - first) / f32(bins.columns)), 2.0 * half);
  return f32(gridBins[end] - gridBins[first] + 1u) / (area * select(1.0, max(abs(slope), 0.1), layer.shape == DISC));
}

// Walks the hits of the bins that a window touches:
//
//   var search = openSearch(layer, window);
//   while (nextHit(&search)) { let hit = gridHits[search.place]; ... }
struct Search {
  place: u32,
  end: u32,
  row: u32,
  lastRow: u32,
  columns: u32,
  firstColumn: u32,
  // Beyond `columns` where the window wraps.
  endColumn: u32,
  wrapping: bool,
}

fn openSearch(layer: Layer, window: Window) -> Search {
  let halfPhi = min(window.halfPhi, PI);
  let bins = binsOf(layer.index);
  let first = columnOf(bins, window.phi - halfPhi);
  let width = min(columnOf(bins, window.phi + halfPhi) - first + 1u, bins.columns);
  let firstColumn = first & (bins.columns - 1u);
  return Search(0u, 0u, rowOf(layer, bins, window.low), rowOf(layer, bins, window.high), bins.columns, firstColumn, firstColumn + width, false);
}

fn nextHit(search: ptr<function, Search>) -> bool {
  var s = *search;
  s.place++;
  if ((s.place >= s.end) & (s.row <= s.lastRow)) {
    loop {
      s.place = gridBins[s.row + select(s.firstColumn, 0u, s.wrapping)];
      s.end = gridBins[s.row + select(min(s.endColumn, s.columns), s.endColumn - s.columns, s.wrapping)];
      s.wrapping = !s.wrapping & (s.endColumn > s.columns);
      s.row += select(s.columns, 0u, s.wrapping);
      continuing { break if (s.place < s.end) | (s.row > s.lastRow); }
    }
  }
  *search = s;
  return s.place < s.end;
}
