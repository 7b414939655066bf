import package::lib::grid::gridCells;

// How many free hits come before each place of the old grid.
var<storage> offsets: array<u32>;
var<storage, read_write> freeCells: array<u32>;

fn each(cell: u32) {
  freeCells[cell] = offsets[gridCells[cell]];
}
