// What the host is told of a triplet that made no seed.

// Each pair but `middleSpan` is of the bottom doublet and the top one, and each triple of the three points.
struct Measure {
  radii: vec3f,
  isInGrid: u32,
  z: vec3f,
  isVisited: u32,
  phi: vec3f,
  // How many φ bins lie between the middle and its further partner.
  phiBinsApart: u32,
  middleSpan: vec2f,
  deltaR: vec2f,
  deltaZ: vec2f,
  origin: vec2f,
  areZNeighbours: vec2u,
  failsExtraCut: u32,
  pt: f32,
  sigmas: f32,
  impact: f32,
}

struct Fate {
  isAccepted: u32,
  weight: f32,
  // Without seed confirmation: how many of its middle's triplets come before it.
  rank: u32,
  // With it: whether the middle and the bottom have the tops that they need, and whether the triplet is a candidate.
  hasTops: u32,
  isKept: u32,
}
