// The space points in their grid, the middle points, and the doublets of one batch of those after another.
import findDoublets from '../../../../shaders/silicon/acts_seeding/find_doublets.wgsl';
import findMiddles from '../../../../shaders/silicon/acts_seeding/find_middles.wgsl';
import makePoints from '../../../../shaders/silicon/acts_seeding/make_points.wgsl';
import middleLibrary from '../../../../shaders/silicon/acts_seeding/middles.wgsl';
import pointLibrary from '../../../../shaders/silicon/acts_seeding/points.wgsl';
import { HITS, working } from '../../../engine/product.ts';
import type { Step } from '../../../engine/stage.ts';
import { NONE, packAll } from '../../../gpu/layout.ts';
import { emit, fill, setCount } from '../../../gpu/lists.ts';
import type { List, Store } from '../../../gpu/memory.ts';
import { countOf } from '../../../gpu/program.ts';
import { gather, sort, sortEntriesFor } from '../../../gpu/sort.ts';
import { findBinStarts } from '../../../tracking/grid.ts';
import { layersOf } from './layers.ts';
import { type Cuts, settingsOf } from './settings.ts';

export const MIDDLE = middleLibrary.structs.Middle;
const { Point, ZBin } = pointLibrary.structs;
/** A batch has room for this many doublets, which take 20 bytes each. */
const BATCH_DOUBLETS = 2 ** 22;
/** The first guess at the most doublets of a middle point, as a share of the points in its neighbouring φ bins. */
const PAIRED_SHARE = 0.4;

export interface Grid {
  cuts: Cuts;
  /** How many hits lie on the chosen layers. */
  pointCount: number;
  points: List;
  pointOfHit: List;
  zBins: List;
  binStarts: Store;
  extents: Store;
}

/** For each hit its variances in r and z: the file's, or else its layer's. They are negative on any other layer. */
function variancesOf({ detector, measurements: { hits }, values }: Step): { variances: Float32Array; count: number } {
  const isChosen = layersOf(detector, values);
  const variances = new Float32Array(2 * hits.count).fill(-1);
  let count = 0;
  for (let hit = 0; hit < hits.count; hit++) {
    if (!isChosen[hits.layers[hit]]) continue;
    const { shape, sigmaV } = detector.layers[hits.layers[hit]];
    variances[2 * hit] = hits.variances?.[2 * hit] ?? (shape === 'disc' ? sigmaV ** 2 : 0);
    variances[2 * hit + 1] = hits.variances?.[2 * hit + 1] ?? (shape === 'disc' ? 0 : sigmaV ** 2);
    count++;
  }
  return { variances, count };
}

export function makeGrid(step: Step): Grid {
  const hits = step.read(HITS);
  const { variances, count } = variancesOf(step);
  const settings = settingsOf(step.values, step.detector, count);
  const { cuts } = settings;
  const bins = cuts.phiBins * cuts.bands * cuts.slices;
  const cells = 2 + (step.values.rRangeMiddleSP ? cuts.phiBins * cuts.zBins : 0);
  const grid = {
    cuts,
    pointCount: count,
    points: step.scratchEach('space points', Point, hits),
    pointOfHit: step.scratchEach('point of each hit', Point, hits),
    zBins: step.memory.upload('seeding z bins', ZBin, packAll(ZBin, settings.zBins)),
    binStarts: step.scratch('search bins', bins + 1),
    extents: step.scratch('extents', cells),
  };
  const entries = sortEntriesFor(step, hits);
  fill(step, grid.extents, cells, NONE);
  step.run(makePoints, hits, {
    ...grid,
    hits,
    entries,
    variances: step.memory.upload('seeding variances', 'f32', variances.buffer as ArrayBuffer),
  });
  sort(step, entries, Math.ceil(Math.log2(bins + 1)));
  gather(step, entries, grid.pointOfHit, grid.points);
  findBinStarts(step, entries, bins, grid.binStarts);
  return grid;
}

export function listMiddles(step: Step, grid: Grid, middles: List, every = 1): List {
  emit(step, findMiddles, grid.points, middles, { ...grid, middles, sampling: { every } });
  return middles;
}

export interface Batch extends Grid {
  batch: { first: number; room: number };
  listed: ReturnType<typeof countOf>;
  middles: List;
  partners: Store;
  workspace: Store;
}

/** The doublets of a batch last only until the next one, so `use` must do all that needs them. */
export function inBatches(step: Step, grid: Grid, middles: List, use: (threads: number, batch: Batch) => void): void {
  const { phiBins, numPhiNeighbors } = grid.cuts;
  const neighbours = grid.pointCount * Math.min(1, (2 * numPhiNeighbors + 1) / phiBins);
  // A list with no items, which the runner grows like any other.
  const places = step.grow(working('doublets of a middle point', 'u32'), 64 + PAIRED_SHARE * neighbours);
  const room = places.capacity;
  const threads = Math.min(middles.capacity, Math.ceil(BATCH_DOUBLETS / room));
  const [partners, workspace] = [
    step.scratch('partners', threads * room),
    step.scratch('doublets', 4 * threads * room),
  ];
  const neededRoom = step.scratch('needed room', 1);
  fill(step, neededRoom, 1, 0);
  for (let first = 0; first < middles.capacity; first += threads) {
    const batch = { ...grid, middles, partners, workspace, listed: countOf(middles), batch: { first, room } };
    step.run(findDoublets, threads, { ...batch, neededRoom });
    use(threads, batch);
  }
  setCount(step, places, neededRoom);
}
