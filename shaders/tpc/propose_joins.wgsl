// The TPC merger's search (after F. Weiglhofer, "GPU-based Online Processing for the ALICE and CBM Experiments", 2025).
// Carries each end on through the rows, into whichever sector and half it comes to, and tries the segments that own
// the clusters there. The row grids are thus the index of the segments too.
// Takes: a segment's end per thread, the `ends` from fit_ends, the row grids and `segmentOfPlace`.
// Gives: each end's best partner in `proposals`, by χ² and by the rows between them.
import package::tpc::geometry::{axisOf, tpc, sectorAt, slotOf, toSector};
import package::tpc::gas::{arcBeside, arcToRow, throughGas};
import package::tpc::merger::{ends, firstHitOf, propose, segments, settings};
import package::tpc::row_grid::openRow;
import package::gpu::tally::Count;
import package::lib::cholesky::{factor2, factor3, solve2, solve3};
import package::lib::grid::nextHit;
import package::lib::helix::toTrackFrame;
import package::lib::maths::{HUGE, cross2, square};
import package::lib::probe::{aboutHits, atMost};
import package::lib::products::NONE;

// What alignment and distortions leave between two sectors: in mm, in radians, and as a share of q/p.
const SHIFT = 1.5;
const TILT = 0.004;
const DRIFT = 0.04;
const WIDEST = 50.0;
// The rows that a search goes on for once it has a partner.
const ENCORE = 3u;

var<uniform> segmentCount: Count;
var<storage> segmentOfPlace: array<u32>;

// The χ² cut, for five degrees of freedom.
fn joinChi2(inner: u32, outer: u32) -> f32 {
  let b = ends[2u * outer];
  var a = ends[2u * inner + 1u];
  a = throughGas(a, arcBeside(a.state, b.state.position));
  let residual = toTrackFrame(a.state, b.state.position - a.state.position);
  let bent = vec3f(residual.x, cross2(a.state.direction, b.state.direction), b.state.qop - a.state.qop);
  let straight = vec2f(residual.y, b.state.slope - a.state.slope);
  let mixed = vec3f(a.u.b + b.u.b, a.u.e + b.u.e, a.u.f + b.u.f);
  let own = vec3f(a.u.a + b.u.a + square(SHIFT), a.u.c + b.u.c + square(TILT), a.u.g + b.u.g + square(DRIFT * a.state.qop));
  let u = factor3(mat3x3f(own.x, mixed.x, mixed.y, mixed.x, own.y, mixed.z, mixed.y, mixed.z, own.z));
  let v = factor2(mat2x2f(a.v.a + b.v.a + square(SHIFT), a.v.b + b.v.b, a.v.b + b.v.b, a.v.c + b.v.c + square(TILT)));
  return select(HUGE, dot(bent, solve3(u, bent)) + dot(straight, solve2(v, straight)), dot(a.state.direction, b.state.direction) > 0.0);
}

fn each(end: u32) {
  let index = end / 2u;
  let side = end % 2u;
  if (index >= segmentCount.count) { return; }
  var split = ends[end];
  var row = select(segments[index].innerRow, segments[index].outerRow, side == 1u);
  var tried = vec2u(index);
  var reach = settings.maxRows;
  for (var passed = 0u; passed <= reach; passed++) {
    row += 2u * side - 1u;
    if (row >= tpc.rowCount) { break; }
    let arc = arcToRow(split.state, axisOf(sectorAt(split.state.position.xy)), tpc.rows[row].x);
    if (arc == 0.0) { break; }
    split = throughGas(split, arc);
    let sector = sectorAt(split.state.position.xy);
    let local = toSector(split.state.position, axisOf(sector));
    let half = min(6.0 + 4.0 * sqrt(vec2f(split.u.a, split.v.a)), vec2f(WIDEST));
    var search = openRow(slotOf(sector, local.z, row), vec3f(tpc.rows[row].x, local.yz), half);
    while (nextHit(&search)) {
      let other = segmentOfPlace[search.place];
      if (other == NONE || any(tried == vec2u(other))) { continue; }
      tried = vec2u(other, tried.x);
      let pair = select(vec2u(other, index), vec2u(index, other), side == 1u);
      // Rows must rise along a leg, which also keeps it from closing on itself.
      if (segments[pair.x].innerRow >= segments[pair.y].innerRow || segments[pair.x].outerRow >= segments[pair.y].outerRow) { continue; }
      let chi2 = joinChi2(pair.x, pair.y);
      aboutHits(firstHitOf(index), firstHitOf(other), firstHitOf(other));
      if (!atMost(CUT_maxChi2, chi2, settings.maxChi2)) { continue; }
      // A near partner goes before a far one, which may be the next but one of the same track.
      let gap = f32(max(i32(segments[pair.y].innerRow) - i32(segments[pair.x].outerRow), 0)) / f32(tpc.rowCount);
      propose(2u * pair.x + 1u, 2u * pair.y, 0.2 * chi2 / settings.maxChi2 + 0.7 * gap);
      reach = min(reach, passed + ENCORE);
    }
  }
}
