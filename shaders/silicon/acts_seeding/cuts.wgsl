// The settings of ACTS's grid triplet seeding, under ACTS's names, and what the host derives from them.

struct Confirmation {
  @align(16) rMaxSeedConf: f32,
  nTopForLargeR: u32,
  nTopForSmallR: u32,
  seedConfMinBottomRadius: f32,
  seedConfMaxZOrigin: f32,
  @size(12) minImpactSeedConf: f32,
}

struct Cuts {
  central: Confirmation,
  forward: Confirmation,
  // The z of the points that take the central range.
  centralSpan: vec2f,
  // Each of these is a minimum and a maximum.
  phiSpan: vec2f,
  zSpan: vec2f,
  middleSpan: vec2f,
  deltaRBottom: vec2f,
  deltaRTop: vec2f,
  deltaZ: vec2f,
  collisionRegion: vec2f,
  // How far the variable middle range keeps from the innermost and the outermost point.
  middleMargins: vec2f,
  rMax: f32,
  phiBins: u32,
  zBins: u32,
  numPhiNeighbors: u32,
  middleRule: u32,
  cotThetaMax: f32,
  impactMax: f32,
  interactionPointCut: u32,
  useExtraCuts: u32,
  minPt: f32,
  sigmaScattering: f32,
  // The square of the diameter of a circle of minPt, times helixCutTolerance.
  minDiameter2: f32,
  // The square of the scattering angle that is allowed at minPt, and that allowed for each unit of 1/diameter².
  scatteringAtMinPt: f32,
  scatteringPerCurvature: f32,
  deltaRMin: f32,
  deltaInvHelixDiameter: f32,
  impactWeightFactor: f32,
  zOriginWeightFactor: f32,
  compatSeedWeight: f32,
  compatSeedLimit: u32,
  numSeedIncrement: f32,
  seedWeightIncrement: f32,
  useDeltaRinsteadOfTopRadius: u32,
  seedConfirmation: u32,
  // maxSeedsPerSpM + 1, as ACTS stops one seed late.
  maxSeeds: u32,
  // The capacities of a middle's ordinary pool and of its quality pool.
  poolSizes: vec2u,
  // The search bins, which are ours and change no result: see points.wgsl.
  bands: u32,
  bandWidth: f32,
  slices: u32,
}

var<uniform> cuts: Cuts;

fn isWithin(value: f32, span: vec2f) -> bool {
  return (value >= span.x) & (value <= span.y);
}

// A bin holds its lower edge and not its upper.
fn isInBin(value: f32, span: vec2f) -> bool {
  return (value >= span.x) & (value < span.y);
}

// The highest minPt that a circle passes, given the square of its diameter.
fn ptOfDiameter(diameter2: f32) -> f32 {
  return cuts.minPt * sqrt(diameter2 / cuts.minDiameter2);
}
