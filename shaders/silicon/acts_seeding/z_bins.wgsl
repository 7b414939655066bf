// ACTS's z bins, and the cells that they make with its φ bins.
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::points::{Point, ZBin};

// The values of `middleRule`: which settings give the radii of the middle points.
const FIXED_RANGE = 0u;
const VARIABLE_RANGE = 1u;
const RANGE_BY_BIN = 2u;

// `extents` holds minima, as bits: of the radius, of its complement, and then of the radius in each cell.
const FIRST_CELL = 2u;

var<storage> zBins: array<ZBin>;

fn zBinOf(z: f32) -> u32 {
  var low = 0u;
  var high = cuts.zBins - 1u;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (zBins[middle].span.y <= z) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

fn cellOf(point: Point, zBin: u32) -> u32 {
  return point.phiBin * cuts.zBins + zBin;
}
