// Space points and their grid. ACTS's cells in φ and z decide which points may be partners. To visit fewer of those,
// each φ bin is divided into bands of radius and slices of z, and the points are sorted by these search bins.
import package::lib::maths::angleOf;
import package::silicon::acts_seeding::cuts::cuts;

struct Point { position: vec3f, radius: f32, varR: f32, varZ: f32, hit: u32, phiBin: u32 }

// One of ACTS's z bins. Each span is a minimum and a maximum.
struct ZBin {
  span: vec2f,
  // The z that its middles take their bottoms and tops from.
  bottoms: vec2f,
  tops: vec2f,
  // Its pair of rRangeMiddleSP.
  radii: vec2f,
  // Its place in the order in which the bins are visited, or NONE.
  turn: u32,
}

fn phiOf(position: vec3f) -> f32 {
  return angleOf(position.xy);
}

fn phiBinOf(phi: f32) -> u32 {
  return min(u32((phi - cuts.phiSpan.x) / (cuts.phiSpan.y - cuts.phiSpan.x) * f32(cuts.phiBins)), cuts.phiBins - 1u);
}

// How many φ bins a middle searches. With few bins the neighbours meet, and each is still taken once.
fn neighbourCount() -> u32 {
  return min(2u * cuts.numPhiNeighbors + 1u, cuts.phiBins);
}

fn neighbourOf(phiBin: u32, place: u32) -> u32 {
  return (phiBin + cuts.phiBins - neighbourCount() / 2u + place) % cuts.phiBins;
}

fn bandOf(radius: f32) -> u32 {
  return min(u32(max(radius, 0.0) / cuts.bandWidth), cuts.bands - 1u);
}

// Slices are thinnest near z = 0, where the points are densest.
fn sliceOf(z: f32) -> u32 {
  let share = 0.5 + 0.5 * z / (abs(z) + cuts.bandWidth * f32(cuts.bands));
  return min(u32(max(share, 0.0) * f32(cuts.slices)), cuts.slices - 1u);
}

fn searchBin(phiBin: u32, band: u32, slice: u32) -> u32 {
  return (phiBin * cuts.bands + band) * cuts.slices + slice;
}

fn searchBinOf(point: Point) -> u32 {
  return searchBin(point.phiBin, bandOf(point.radius), sliceOf(point.position.z));
}
