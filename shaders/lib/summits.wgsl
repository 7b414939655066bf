// Peaks of a map of votes whose rows vary fastest.
var<storage> votes: array<f32>;

// Whether no neighbour is higher. Of equal cells the earlier is the higher. Columns wrap within each map.
fn isSummit(cell: u32, rows: u32, columns: u32) -> bool {
  let column = cell / rows;
  for (var i = 0u; i < 9u; i++) {
    let row = cell % rows + i % 3u - 1u;
    let other = (column - column % columns + (column + columns + i / 3u - 1u) % columns) * rows + row;
    if (row < rows && (votes[other] > votes[cell] || (votes[other] == votes[cell] && other < cell))) { return false; }
  }
  return true;
}
