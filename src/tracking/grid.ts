import findBins from '../../shaders/tracking/find_bins.wgsl';
import gatherHits from '../../shaders/tracking/gather_hits.wgsl';
import keyHits from '../../shaders/tracking/key_hits.wgsl';
import { DETECTOR, GRID_BINS, GRID_HITS, HITS } from '../engine/product.ts';
import type { Stage, Step } from '../engine/stage.ts';
import { detectorUniform, type Grid } from '../engine/upload.ts';

import { hitsPerEvent } from '../event/event.ts';
import type { List, Store } from '../gpu/memory.ts';
import { sort, sortEntriesFor } from '../gpu/sort.ts';

const BINS_PER_HIT = { barrel: 2, forward: 1.5 };

/** Windows are narrow in φ and long in z, and a row costs more to enter than a column, so columns outnumber rows. */
function divideLayers({ detector, measurements }: Step, hasRows: boolean): Grid & { total: number } {
  const starts: number[] = [];
  const coverage = measurements.cutout?.coverage;
  let [end, total] = [0, 0];
  const bins = hitsPerEvent(measurements).flatMap((size) => {
    const counts = detector.layers.map(() => 0);
    for (const layer of measurements.hits.layers.subarray(end, end + size)) counts[layer]++;
    starts.push(end);
    end += size;
    return counts.map((own, layer) => {
      // The bins go all the way round, and are as fine as if the hits did too.
      const count = own / (coverage?.[layer] ?? 1);
      const rows = hasRows ? Math.max(1, Math.round(Math.sqrt(count) / 3)) : 1;
      const columns =
        2 **
        Math.max(0, Math.round(Math.log2((count * BINS_PER_HIT[detector.field.dipole ? 'forward' : 'barrel']) / rows)));
      total += rows * columns;
      return { firstBin: total - rows * columns, rows, columns, isEmpty: count === 0 };
    });
  });
  return { bins, starts, total, coverage };
}

/** What a kernel that searches for hits binds. */
export function hitBindings(step: Step): Record<'hits' | 'gridHits' | 'gridBins', List> {
  return { hits: step.read(HITS), gridHits: step.read(GRID_HITS), gridBins: step.read(GRID_BINS) };
}

/** Where each bin starts among `entries` that are sorted by bin, and after the last bin their number. */
export function findBinStarts(step: Step, entries: List, bins: number, gridBins: List | Store): void {
  const runs = { length: 16, bins: bins + 1 };
  step.run(findBins, Math.ceil(runs.bins / runs.length), { entries, runs, sorted: entries.tally, gridBins });
}

/** Writes the step's first two products: the hits in order of the bin that `key` gives each, and where each bin starts. */
export function sortIntoBins(step: Step, bins: number, key: (hits: List, entries: List) => void): void {
  const [hits, [sorted, starts]] = [step.read(HITS), step.plan.stage.writes];
  const entries = sortEntriesFor(step, hits);
  key(hits, entries);
  sort(step, entries, Math.ceil(Math.log2(bins + 1)));
  step.run(gatherHits, hits, { hits, entries, gridHits: step.writeEach(sorted, hits) });
  findBinStarts(step, entries, bins, step.writeEach(starts, bins + 1));
}

function encodeGrid(step: Step, hasRows: boolean): void {
  const { total: bins, ...division } = divideLayers(step, hasRows);
  step.upload(DETECTOR, [detectorUniform(step.detector, division)]);
  sortIntoBins(step, bins, (hits, entries) => step.run(keyHits, hits, { hits, entries }));
}

export const grid: Stage = {
  name: 'grid',
  title: 'Hit grid',
  summary: "Sorts each layer's hits into bins, so that a search visits only those near its window.",
  reads: [HITS],
  writes: [GRID_HITS, GRID_BINS, DETECTOR],
  parameters: [],
  cost: { perItemIn: { operations: 500, bytes: 300, gathers: 95 } },
  takesBatches: true,
  encode: (step) => encodeGrid(step, true),
};

/** With one row a layer, so that a window is one run of hits. It suits layers that have few. */
export const phiGrid: Stage = { ...grid, encode: (step) => encodeGrid(step, false) };
