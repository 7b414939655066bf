// Lists the points that lie in the middle range, in a z bin that is visited.
// Takes: a sorted point per thread. A survey takes only one in `sampling.every`.
// Gives: `middles`, in the order of the search bins, so that neighbouring threads of later kernels do alike.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::probe::{aboutHits, noteSeen};
import package::lib::products::NONE;
import package::silicon::acts_seeding::cuts::{cuts, isWithin};
import package::silicon::acts_seeding::middle_range::{middleOf, middleSpanOf};
import package::silicon::acts_seeding::middles::middles;
import package::silicon::acts_seeding::points::Point;
import package::silicon::acts_seeding::z_bins::{zBinOf, zBins};

struct Sampling { every: u32 }

var<uniform> sampling: Sampling;
var<storage> points: array<Point>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let point = points[index];
  if (point.phiBin != NONE) {
    let zBin = zBinOf(point.position.z);
    let span = middleSpanOf(point, zBin);
    aboutHits(point.hit, point.hit, point.hit);
    noteSeen(CUT_rMinMiddle, point.radius);
    noteSeen(CUT_rMaxMiddle, point.radius);
    noteSeen(CUT_deltaRMiddleMinSPRange, cuts.middleMargins.x + point.radius - span.x);
    noteSeen(CUT_deltaRMiddleMaxSPRange, cuts.middleMargins.y + span.y - point.radius);
    if ((zBins[zBin].turn != NONE) & isWithin(point.radius, span) & (index % sampling.every == 0u)) {
      if (emit()) { middles[emitSlot()] = middleOf(point, index, zBin, emitSlot()); }
    }
  }
  endEmit(index);
}
