import package::lib::maths::leftOf;

const MAX_LAYERS = 128u;
const MAX_QUADS = 32u;
const CYLINDER = 0u;
const DISC = 1u;
const PLANE = 2u;

// See `Layer` in src/event/detector.ts. The last three members place the layer in the hit grid.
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
  isPassive: u32,
  firstCell: u32,
  rows: u32,
  // Padded, as the items of a uniform array are a multiple of 16 bytes apart.
  @size(12) columns: u32,
}

struct Detector {
  // Cylinders by radius, then discs by z, then planes.
  layers: array<Layer, MAX_LAYERS>,
  // The positions of the cylinders and of the discs again, four at a time and padded with huge values, for searching.
  radii: array<vec4f, MAX_QUADS>,
  discs: array<vec4f, MAX_QUADS>,
  // See `Field` in src/event/field.ts.
  fieldProfile: vec4f,
  fieldCentre: vec3f,
  fieldStrength: f32,
  fieldReach: f32,
  cylinderCount: u32,
  discCount: u32,
}

var<uniform> detector: Detector;

// The two directions that a layer measures, and its normal.
fn surfaceAxes(layer: Layer, position: vec3f) -> mat3x3f {
  let radial = select(position.xy / max(length(position.xy), 1e-9), vec2f(1.0, 0.0), layer.shape == PLANE);
  let outward = vec3f(radial, 0.0);
  let beam = vec3f(0.0, 0.0, 1.0);
  let isDisc = layer.shape == DISC;
  return mat3x3f(vec3f(leftOf(radial), 0.0), select(beam, outward, isDisc), select(outward, beam, isDisc));
}

// The coordinate that `low` and `high` bound: z on a cylinder, r on a disc.
fn alongLayer(layer: Layer, position: vec3f) -> f32 {
  return select(position.z, length(position.xy), layer.shape == DISC);
}

// The coordinate that `position` gives: r for a cylinder, z for a disc.
fn acrossLayer(layer: Layer, position: vec3f) -> f32 {
  return select(length(position.xy), position.z, layer.shape == DISC);
}
