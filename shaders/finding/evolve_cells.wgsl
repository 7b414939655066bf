// One generation. Every cell reads the last generation alone, so the order of the threads does not matter.
import package::finding::automaton::Cell;
import package::lib::products::NONE;
import package::lib::shortlist::{Shortlist, withoutFirst};

var<storage> neighbours: array<Shortlist>;
var<storage> cells: array<Cell>;
var<storage, read_write> evolved: array<Cell>;
var<storage, read_write> levels: array<u32>;

fn each(index: u32) {
  var cell = Cell(1u, NONE, 0.0);
  for (var left = neighbours[index]; left.items.x != NONE; left = withoutFirst(left)) {
    let outer = cells[left.items.x];
    let gain = outer.gain - left.costs.x;
    cell.level = max(cell.level, outer.level + 1u);
    if (gain > cell.gain) { cell = Cell(cell.level, left.items.x, gain); }
  }
  evolved[index] = cell;
  levels[index] = cell.level;
}
