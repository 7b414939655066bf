// The layouts that stages exchange. The host reflects them from this file.

const NONE = 0xffffffffu;
const MAX_TRACK_HITS = 24u;

struct Hit { position: vec3f, layer: u32 }

// A hit in grid order. The tag holds its layer in the top 9 bits and its index in the rest.
struct GridHit { position: vec3f, tag: u32 }

fn gridHitOf(position: vec3f, layer: u32, index: u32) -> GridHit {
  return GridHit(position, (layer << 23u) | index);
}

// In every product, `hits` runs from the inside out, and NONE fills its unused end.
struct Link { hits: array<u32, 2> }

struct Tracklet {
  hits: array<u32, 3>,
  curvature: f32,
  curvatureError: f32,
  // As a candidate's.
  score: f32,
  // The part of the score for its third hit that does not depend on the curvature expected of it.
  extension: f32,
}

// Three hits, as another program's seeding gives them: with its own measure of quality, and the z at which they start.
struct Seed { hits: array<u32, 3>, quality: f32, zVertex: f32 }

struct Candidate {
  hits: array<u32, MAX_TRACK_HITS>,
  // Log of the odds that these hits are one particle's and no accident.
  score: f32,
  qop: f32,
  qopError: f32,
  passIndex: u32,
  // The tracklet of that pass from which it grew.
  seed: u32,
}

const CURVE_POINTS = 21u;

// A line to draw, with a place on the colour ramp from 0 to 1. One with a negative shade is not drawn.
struct Curve { points: array<vec3f, CURVE_POINTS>, shade: f32 }

const FITTED = 0u;
const TOO_FEW_HITS = 1u;
const DIVERGED = 2u;
const OUTSIDE_CUTS = 3u;

// At the closest approach to the z axis, which is the point (−d0·sin phi, d0·cos phi, z0).
struct Track {
  d0: f32,
  z0: f32,
  phi: f32,
  theta: f32,
  // 0 for a track that has crossed no field, and so has no momentum.
  qop: f32,
  // The lower triangle by rows, in the order above.
  covariance: array<f32, 15>,
  chi2: f32,
  ndf: u32,
  status: u32,
  passIndex: u32,
  hits: array<u32, MAX_TRACK_HITS>,
}

// A hit less the smoothed track, in the two directions that its layer measures.
struct Residual { residual: vec2f, pull: vec2f }

const PRIMARY = 0u;
const SECONDARY = 1u;

struct Vertex {
  position: vec3f,
  kind: u32,
  covariance: mat3x3f,
  // Summed over the tracks at the vertex, and the charge with it.
  momentum: vec3f,
  charge: i32,
  chi2: f32,
  ndf: f32,
  trackCount: u32,
  sumPt2: f32,
  // Of two opposite tracks, as π⁺π⁻ and as pπ with the faster track for the proton. Otherwise 0.
  massK0S: f32,
  massLambda: f32,
  // The primary vertex that a secondary one points back to. Otherwise NONE.
  origin: u32,
  isHardest: u32,
  // Which of a batch.
  event: u32,
  // Of a collision in a stream. Otherwise 0.
  time: f32,
}
