import gatherClusters from '../../../../shaders/tpc/gather_clusters.wgsl';
import keyClusters from '../../../../shaders/tpc/key_clusters.wgsl';
import { HITS } from '../../../engine/product.ts';
import type { Stage } from '../../../engine/stage.ts';
import { sort, sortEntriesFor } from '../../../gpu/sort.ts';
import { findBinStarts } from '../../../tracking/grid.ts';
import { ROW_BINS, ROW_HITS, ROW_ORDER, tpcUniform } from './products.ts';

export const rowGrid: Stage = {
  name: 'grid',
  title: 'Row grids',
  summary: "Finds each cluster's sector and row from its position, and sorts each row into bins.",
  reads: [HITS],
  writes: [ROW_HITS, ROW_ORDER, ROW_BINS],
  parameters: [],
  encode(step) {
    const [hits, tpc] = [step.read(HITS), tpcUniform(step)];
    const entries = sortEntriesFor(step, hits);
    step.run(keyClusters, hits, { tpc, hits, entries });
    sort(step, entries, Math.ceil(Math.log2(tpc.binCount + 1)));
    const [gathered, indices] = [ROW_HITS, ROW_ORDER].map((product) => step.writeEach(product, hits));
    step.run(gatherClusters, hits, { tpc, hits, entries, gathered, indices });
    findBinStarts(step, entries, tpc.binCount, step.writeEach(ROW_BINS, tpc.binCount + 1));
  },
};
