// Fits each candidate: filter inward, smooth outward, and if the worst hit is an outlier drop it and start again.
import package::fitting::filter_track::{Filtered, MAX_NODES, filterTrack, nodeCount, nodes};
import package::fitting::perigee::{failedTrack, trackOf};
import package::fitting::route::{candidates, dropHit, layersUsed, settings, takeHits, used, usedCount};
import package::fitting::smooth_track::{residualOf, smoothLast, smoothNode};
import package::lib::kalman::Estimate;
import package::lib::probe::{aboutHits, note};
import package::lib::products::{NONE, Residual, TOO_FEW_HITS, Track};

var<storage, read_write> tracks: array<Track>;
var<storage, read_write> residuals: array<Residual>;
var<storage, read_write> innerStates: array<Estimate>;

// Stores every hit's residual, and returns the place of the worst beyond the cut, or NONE.
fn findOutlier() -> u32 {
  if (nodeCount > MAX_NODES) { return NONE; }
  var worst = NONE;
  var worstChi2 = settings.outlierChi2;
  var index = nodeCount - 1u;
  var smoothed = smoothLast(index);
  loop {
    let place = nodes[index].place;
    if (place != NONE) {
      let residual = residualOf(nodes[index], smoothed);
      residuals[used[place]] = residual;
      let chi2 = dot(residual.pull, residual.pull);
      aboutHits(used[place], used[usedCount / 2u], used[1]);
      note(CUT_outlierChi2, chi2);
      if (smoothed.isSound && chi2 > worstChi2) {
        worst = place;
        worstChi2 = chi2;
      }
    }
    if (index == 0u) { break; }
    index--;
    smoothed = smoothNode(index, smoothed);
  }
  return worst;
}

fn each(index: u32) {
  let passIndex = candidates[index].passIndex;
  takeHits(candidates[index].hits);
  if (layersUsed() < 3u) {
    tracks[index] = failedTrack(TOO_FEW_HITS, passIndex);
    return;
  }
  var filtered: Filtered;
  for (var dropped = 0u; ; dropped++) {
    filtered = filterTrack(candidates[index].qop, candidates[index].qopError);
    let outlier = findOutlier();
    if (outlier == NONE || dropped >= settings.maxOutliers || layersUsed() <= 3u) { break; }
    residuals[used[outlier]] = Residual();
    dropHit(outlier);
  }
  tracks[index] = trackOf(filtered.atBeam, filtered.chi2, passIndex);
  innerStates[index] = filtered.atFirstHit;
}
