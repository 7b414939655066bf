// The TPC's tracklet constructor (D. Rohr, "ALICE TPC Online Tracking on GPU based on Kalman Filter", 2010). A Kalman
// filter fits a chain, goes on outward row by row taking the nearest cluster that agrees, and then does the same inward
// from the chain's end, which fills the rows that the chain skipped. The tracklet then claims its clusters, and the
// longest claim on each stands.
// Takes: a chain from pick_chains per thread, the `mutual` links and the row grids.
// Gives: if it has `minClusters`, the tracklet in `found` at its chain's index, and its `claims`.
import package::tpc::geometry::{MAX_ROWS, tpc, rowOfSlot};
import package::tpc::gas::{arcToRow, clusterVariances, startSplit, throughGas};
import package::tpc::products::{Chain, SHOWN_HITS, Stretch, shownAt};
import package::tpc::row_grid::{openRow, order, rowHits};
import package::lib::grid::nextHit;
import package::lib::maths::HUGE;
import package::lib::probe::{aboutHits, atLeast, noteNeeded, noteSeen};
import package::lib::products::NONE;
import package::lib::scalar_filter::{Split, afterHit, pullOf};

struct Settings { maxChi2: f32, maxMissed: u32, minClusters: u32 }

// A search never reaches further, in mm, however uncertain the track.
const WIDEST = 30.0;

var<uniform> settings: Settings;
var<storage> picked: array<Chain>;
var<storage> mutual: array<vec2u>;
// For each place, the highest of (a tracklet's clusters, then its chain's index inverted). 0 if it has no claim.
var<storage, read_write> claims: array<atomic<u32>>;
var<storage, read_write> found: array<Stretch>;

var<private> taken: array<u32, MAX_ROWS>;

// The place of the cluster with the least χ², and that χ².
struct Nearest { place: u32, chi2: f32 }

fn nearestIn(slot: u32, split: Split, variances: vec2f) -> Nearest {
  let sigmas = sqrt(settings.maxChi2 * (vec2f(split.u.a, split.v.a) + variances));
  let across = sigmas.x / split.state.direction.x;
  let half = vec2f(across, sigmas.y + abs(across * split.state.direction.y * split.state.slope));
  var search = openRow(slot, split.state.position, min(half + 1.0, vec2f(WIDEST)));
  var nearest = Nearest(NONE, HUGE);
  while (nextHit(&search)) {
    let chi2 = pullOf(split, rowHits[search.place].position, variances).z;
    if (chi2 < nearest.chi2) { nearest = Nearest(search.place, chi2); }
  }
  return nearest;
}

fn each(thread: u32) {
  let chain = picked[thread];
  let start = rowHits[chain.places.x];
  let firstSlot = start.slot - rowOfSlot(start.slot);
  for (var row = 0u; row < MAX_ROWS; row++) { taken[row] = NONE; }
  var split = startSplit(start.position, rowHits[chain.places.y].position, rowHits[chain.places.z].position, -1.0);
  var row = rowOfSlot(start.slot);
  // Where the way inward starts.
  var turn = split;
  var turnRow = row;
  var next = chain.places.x;
  var step = 1u;
  var count = 0u;
  var missed = 0u;
  // What the cuts must allow, for the first `minClusters` clusters.
  var needed = vec2f();
  loop {
    var arc = 0.0;
    if (row < tpc.rowCount && missed <= settings.maxMissed) { arc = arcToRow(split.state, vec2f(1.0, 0.0), tpc.rows[row].x); }
    if (arc == 0.0) {
      if (step != 1u) { break; }
      split = turn;
      row = turnRow - 1u;
      step = NONE;
      missed = 0u;
      next = NONE;
      continue;
    }
    split = throughGas(split, arc);
    let variances = clusterVariances(tpc.rows[row], split.state.direction.x, split.state.slope);
    let isChained = next != NONE;
    var nearest = Nearest(NONE, HUGE);
    if (isChained) { nearest = Nearest(next, pullOf(split, rowHits[next].position, variances).z); }
    else if (taken[row] == NONE) { nearest = nearestIn(firstSlot + row, split, variances); }

    if (nearest.place != NONE) {
      aboutHits(chain.hits[0], chain.hits[1], order[nearest.place]);
      noteSeen(CUT_maxChi2, nearest.chi2);
    }
    if (nearest.chi2 <= settings.maxChi2) {
      split = afterHit(split, pullOf(split, rowHits[nearest.place].position, variances).xy, variances);
      taken[row] = nearest.place;
      noteSeen(CUT_maxMissed, f32(missed));
      if (count < settings.minClusters) { needed = max(needed, vec2f(nearest.chi2, f32(missed))); }
      count++;
      if (isChained) {
        turn = split;
        turnRow = row;
        next = mutual[next].y;
      }
    } else {
      // A chain that leaves the track ends here.
      next = NONE;
    }
    missed = select(missed + 1u, 0u, taken[row] != NONE);
    row += step;
    if (next != NONE) { row = rowOfSlot(rowHits[next].slot); }
  }

  aboutHits(chain.hits[0], chain.hits[1], chain.hits[2]);
  if (count >= settings.minClusters) {
    noteNeeded(CUT_maxChi2, needed.x);
    noteNeeded(CUT_maxMissed, needed.y);
  }
  if (!atLeast(CUT_minClusters, f32(count), f32(settings.minClusters))) { return; }
  var stretch = Stretch(array<u32, SHOWN_HITS>(), count);
  for (var i = 0u; i < SHOWN_HITS; i++) { stretch.hits[i] = NONE; }
  var seen = 0u;
  var shown = 0u;
  for (row = 0u; row < tpc.rowCount; row++) {
    if (taken[row] == NONE) { continue; }
    atomicMax(&claims[taken[row]], (count << 24u) | (~chain.index & 0xffffffu));
    if (seen == shownAt(shown, SHOWN_HITS, count)) {
      stretch.hits[shown] = order[taken[row]];
      shown++;
    }
    seen++;
  }
  found[chain.index] = stretch;
}
