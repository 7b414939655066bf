// The detector as kernels see it: its layers and sensors, their grids, and which event of a batch a thread is in.
import package::lib::beam::takeBeamOf;
import package::lib::maths::leftOf;

const MAX_LAYERS = 512u;
const MAX_QUADS = 128u;
// These two are what is left of the 64 KiB that a uniform may have.
const MAX_SENSORS = 128u;
const MAX_BIN_PAIRS = 2016u;
const CYLINDER = 0u;
const DISC = 1u;
const PLANE = 2u;

// See `Layer` in src/event/detector.ts.
struct Layer {
  shape: u32,
  position: f32,
  low: f32,
  high: f32,
  halfDepth: f32,
  sigmaU: f32,
  sigmaV: f32,
  material: f32,
  leastCosine: f32,
  lossScale: f32,
  index: u32,
  // The share of the azimuth whose hits the event has: below 1 in a region of interest.
  coverage: f32,
}

const POINTS = 0u;
const ARCS = 1u;
const RADIAL = 2u;
const STRAIGHT = 3u;
const CROSSED = 4u;
const WIRES = 5u;
const STRAWS = 6u;

// See `Sensor` there. `side` is the unit vector to the middle of a half disc, and otherwise 0.
struct Sensor { side: vec2f, kind: u32, pitch: f32, stereo: f32, @size(12) length: f32 }

// A layer's place in the hit grid, in one event.
struct LayerBins { firstBin: u32, rows: u32, columns: u32, isPassive: u32 }

struct Detector {
  // Cylinders by radius, then discs by z, then planes.
  layers: array<Layer, MAX_LAYERS>,
  sensors: array<Sensor, MAX_SENSORS>,
  // The positions of the cylinders and of the discs again, four at a time and padded with huge values, for searching.
  radii: array<vec4f, MAX_QUADS>,
  discs: array<vec4f, MAX_QUADS>,
  // By event, then by layer, in two words each: the first bin, and then columns (19 bits), rows (12) and isPassive (1).
  bins: array<vec4u, MAX_BIN_PAIRS>,
  // In a batch, the first hit of each event after the first, four at a time and padded with NONE.
  eventStarts: array<vec4u, 16>,
  // See `Field` in src/event/field.ts.
  fieldProfile: vec4f,
  fieldCentre: vec3f,
  fieldStrength: f32,
  // A forward spectrometer has no solenoid, and this field along y, from this z to that.
  dipole: vec3f,
  isForward: u32,
  fieldReach: f32,
  cylinderCount: u32,
  discCount: u32,
  layerCount: u32,
  eventCount: u32,
}

var<uniform> detector: Detector;
// The event of a batch that this thread works on. Every search stays within it.
var<private> currentEvent: u32;

fn eventOfHit(hit: u32) -> u32 {
  var passed = vec4u();
  for (var i = 0u; 4u * i + 1u < detector.eventCount; i++) { passed += vec4u(detector.eventStarts[i] <= vec4u(hit)); }
  return dot(passed, vec4u(1u));
}

fn enterEvent(event: u32) {
  currentEvent = event;
  takeBeamOf(event);
}

fn enterEventOf(hit: u32) {
  enterEvent(eventOfHit(hit));
}

// For lists in order of event and then of z: whether an item comes before the current event's `limit`.
fn isBefore(event: u32, z: f32, limit: f32) -> bool {
  return (event < currentEvent) | ((event == currentEvent) & (z < limit));
}

fn binsOf(layer: u32) -> LayerBins {
  let word = 2u * (currentEvent * detector.layerCount + layer);
  let shape = detector.bins[word >> 2u][(word & 2u) + 1u];
  return LayerBins(detector.bins[word >> 2u][word & 2u], (shape >> 1u) & 0xfffu, shape >> 13u, shape & 1u);
}

// The two directions that a layer measures, and its normal.
fn surfaceAxes(layer: Layer, position: vec3f) -> mat3x3f {
  let radial = select(position.xy / max(length(position.xy), 1e-9), vec2f(1.0, 0.0), layer.shape == PLANE);
  let outward = vec3f(radial, 0.0);
  let axis = vec3f(0.0, 0.0, 1.0);
  let isDisc = layer.shape == DISC;
  return mat3x3f(vec3f(leftOf(radial), 0.0), select(axis, outward, isDisc), select(outward, axis, isDisc));
}

// The coordinate that `low` and `high` bound: z on a cylinder, r on a disc.
fn alongLayer(layer: Layer, position: vec3f) -> f32 {
  return select(position.z, length(position.xy), layer.shape == DISC);
}

// The coordinate that `position` gives: r for a cylinder, z for a disc.
fn acrossLayer(layer: Layer, position: vec3f) -> f32 {
  return select(length(position.xy), position.z, layer.shape == DISC);
}
