// Puts a candidate's hits in the order in which its particle left them, and fills the rest with NONE.
// Takes: a candidate that passed the cuts per thread, and the hits.
// Gives: its hits, sorted in place and with no repeats; and in `excess` the candidates that had no room for another.
import package::gpu::excess::noteExcess;
import package::lib::detector::{acrossLayer, detector};
import package::lib::products::{Candidate, Hit, MAX_TRACK_HITS, NONE};
import package::lib::strips::hasStrips;

var<storage> hits: array<Hit>;
var<storage, read_write> candidates: array<Candidate>;

// Both r and ±z grow along a track. Weighted so, the sum follows whichever the track moves along faster.
fn progressOf(hit: u32, slope: f32) -> f32 {
  return length(hits[hit].position.xy) + slope * hits[hit].position.z;
}

// A strip's hit may lie far along the layer from the track, so among layers of one shape its depth alone counts.
fn isAfter(hit: u32, other: u32, slope: f32) -> bool {
  let a = detector.layers[hits[hit].layer];
  let b = detector.layers[hits[other].layer];
  let isDeeper = abs(acrossLayer(a, hits[hit].position)) > abs(acrossLayer(b, hits[other].position));
  return select(progressOf(hit, slope) > progressOf(other, slope), isDeeper, (a.shape == b.shape) & (hasStrips(a) | hasStrips(b)));
}

fn each(index: u32) {
  let first = hits[candidates[index].hits[0]].position;
  let second = hits[candidates[index].hits[1]].position;
  let slope = (second.z - first.z) / max(distance(first.xy, second.xy), 1e-3);
  var count = 1u;
  for (; count < MAX_TRACK_HITS && candidates[index].hits[count] != NONE; count++) {
    let hit = candidates[index].hits[count];
    var place = count;
    loop {
      let before = candidates[index].hits[place - 1u];
      let moves = isAfter(before, hit, slope);
      candidates[index].hits[place] = select(hit, before, moves);
      place -= u32(moves);
      continuing { break if !moves | (place == 0u); }
    }
    if (place == 0u) { candidates[index].hits[0] = hit; }
  }
  if (count == MAX_TRACK_HITS) { noteExcess(); }
  // A track that weaves between a cylinder's end and a disc can meet a layer twice, and take one hit twice.
  var kept = 1u;
  for (var i = 1u; i < count; i++) {
    let hit = candidates[index].hits[i];
    candidates[index].hits[kept] = hit;
    kept += u32(hit != candidates[index].hits[kept - 1u]);
  }
  for (; kept < MAX_TRACK_HITS; kept++) { candidates[index].hits[kept] = NONE; }
}
