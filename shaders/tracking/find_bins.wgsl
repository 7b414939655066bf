// Finds where each bin of a grid starts, by binary search. Bins outnumber hits, so a run of bins shares the long searches.
// Takes: a run of bins per thread, with one more bin for the end; and the hits' entries, sorted by bin.
// Gives: the place of each bin's first hit in `gridBins`.
import package::gpu::radix::SortEntry;
import package::gpu::tally::Count;

struct Runs { length: u32, bins: u32 }

var<uniform> runs: Runs;
var<uniform> sorted: Count;
var<storage> entries: array<SortEntry>;
var<storage, read_write> gridBins: array<u32>;

fn startOf(bin: u32, within: vec2u) -> u32 {
  var range = within;
  while (range.x < range.y) {
    let middle = (range.x + range.y) / 2u;
    range = select(vec2u(range.x, middle), vec2u(middle + 1u, range.y), entries[middle].key < bin);
  }
  return range.x;
}

fn each(run: u32) {
  let last = min((run + 1u) * runs.length, runs.bins);
  var range = vec2u(0u, startOf(last, vec2u(0u, sorted.count)));
  for (var bin = run * runs.length; bin < last; bin++) {
    range.x = startOf(bin, range);
    gridBins[bin] = range.x;
  }
}
