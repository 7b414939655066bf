// Which points are middles.
import package::lib::products::NONE;
import package::silicon::acts_seeding::cuts::cuts;
import package::silicon::acts_seeding::middles::Middle;
import package::silicon::acts_seeding::points::Point;
import package::silicon::acts_seeding::z_bins::{FIRST_CELL, RANGE_BY_BIN, VARIABLE_RANGE, cellOf, zBins};

var<storage> extents: array<u32>;

fn middleSpanOf(point: Point, zBin: u32) -> vec2f {
  if (cuts.middleRule == VARIABLE_RANGE) {
    let ends = bitcast<vec2f>(vec2u(extents[0], ~extents[1]));
    return 2.0 * floor(0.5 * ends) + vec2f(cuts.middleMargins.x, -cuts.middleMargins.y);
  }
  if (cuts.middleRule == RANGE_BY_BIN) {
    // Where a cell's innermost point is on an edge, ACTS takes the range of the bin below for the whole cell.
    return zBins[zBin - min(zBin, extents[FIRST_CELL + cellOf(point, zBin)] & 1u)].radii;
  }
  return cuts.middleSpan;
}

fn middleOf(point: Point, index: u32, zBin: u32, place: u32) -> Middle {
  let bin = zBins[zBin];
  return Middle(bin.bottoms, bin.tops, index, place, cellOf(point, bin.turn), point.radius, 0u, 0u, 0u, NONE);
}
