// Makes a space point of each hit, and keeps those that lie in ACTS's grid.
// Takes: a hit per thread, and its `variances` in r and z, which are negative for a hit on no chosen layer.
// Gives: the hit's point, whose φ bin is NONE if it is dropped; a sort entry with its search bin; and `extents`.
import package::gpu::radix::SortEntry;
import package::lib::probe::{aboutHits, noteSeen};
import package::lib::products::{Hit, NONE};
import package::silicon::acts_seeding::cuts::{cuts, isInBin};
import package::silicon::acts_seeding::points::{Point, phiBinOf, phiOf, searchBin, searchBinOf};
import package::silicon::acts_seeding::z_bins::{FIRST_CELL, RANGE_BY_BIN, VARIABLE_RANGE, cellOf, zBinOf, zBins};

var<storage> hits: array<Hit>;
var<storage> variances: array<vec2f>;
var<storage, read_write> pointOfHit: array<Point>;
var<storage, read_write> entries: array<SortEntry>;
var<storage, read_write> extents: array<atomic<u32>>;

// The cuts that ACTS applies for the ATLAS ITk with useExtraCuts.
fn failsExtraCuts(radius: f32, z: f32) -> bool {
  return ((abs(z) > 200.0) & (radius < 45.0)) | (abs(z) - 150.0 > 27.2899 * radius);
}

fn each(index: u32) {
  let position = hits[index].position;
  var point = Point(position, length(position.xy), variances[index].x, variances[index].y, index, NONE);
  pointOfHit[index] = point;
  entries[index] = SortEntry(searchBin(cuts.phiBins, 0u, 0u), index);
  if (point.varR < 0.0) { return; }
  let phi = phiOf(position);
  aboutHits(index, index, index);
  noteSeen(CUT_rMax, point.radius);
  noteSeen(CUT_zMin, position.z);
  noteSeen(CUT_zMax, position.z);
  noteSeen(CUT_phiMin, phi);
  noteSeen(CUT_phiMax, phi);
  if (!isInBin(phi, cuts.phiSpan) | !isInBin(position.z, cuts.zSpan) | (point.radius >= cuts.rMax) | (point.radius <= 0.0)) { return; }
  if ((cuts.useExtraCuts != 0u) & failsExtraCuts(point.radius, position.z)) { return; }
  point.phiBin = phiBinOf(phi);
  pointOfHit[index].phiBin = point.phiBin;
  entries[index].key = searchBinOf(point);

  let bits = bitcast<u32>(point.radius);
  if (cuts.middleRule == VARIABLE_RANGE) {
    atomicMin(&extents[0], bits);
    atomicMin(&extents[1], ~bits);
  } else if (cuts.middleRule == RANGE_BY_BIN) {
    // The last bit says whether the point is on its bin's lower edge.
    let zBin = zBinOf(position.z);
    atomicMin(&extents[FIRST_CELL + cellOf(point, zBin)], (bits & ~1u) | u32(position.z == zBins[zBin].span.x));
  }
}
