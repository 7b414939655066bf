// The two ways to guess where the primary vertices are. Both give peaks in order of z.

import cutEdges from '../../../shaders/tracking/vertexing/cut_edges.wgsl';
import fillDensity from '../../../shaders/tracking/vertexing/fill_density.wgsl';
import keyBeamTracks from '../../../shaders/tracking/vertexing/key_beam_tracks.wgsl';
import linkNeighbours from '../../../shaders/tracking/vertexing/link_neighbours.wgsl';
import seedComponents from '../../../shaders/tracking/vertexing/seed_components.wgsl';
import { type Product, working } from '../../engine/product.ts';
import type { Axis, Step, StepFor } from '../../engine/stage.ts';
import { EDGE, findComponents, spanningForest } from '../../gpu/forest.ts';
import { compact, emit, flagsFor } from '../../gpu/lists.ts';
import type { List, Store } from '../../gpu/memory.ts';
import { gather, sort, sortEntriesFor } from '../../gpu/sort.ts';
import { findPeaks } from '../peaks.ts';
import { inOrderOfEvent } from './event-order.ts';

export const TRACK_DENSITY: Product = { name: 'track density', kind: 'histogram', layout: 'f32' };
/** In mm. The histogram spans the least range, or this margin beyond where tracks are sought. */
const [MIN_RANGE, MARGIN] = [300, 20];
const BIN_WIDTH = 0.02;

/** What a kernel that uses `census.wgsl` binds. */
export interface Census {
  axis: Axis & { bins: number };
  census: Store;
}

/** Of one event's histogram. */
export function densityAxis(step: Step<'smoothing'>): Census['axis'] {
  // Bins far finer than the smoothing only cost time.
  const binWidth = BIN_WIDTH * 2 ** Math.max(0, Math.floor(Math.log2(step.settings.smoothing / (1.5 * BIN_WIDTH))));
  const halfRange = Math.max(MIN_RANGE, Number(step.values.maxZ0 ?? 0)) + MARGIN;
  const low = step.beamSpot.position[2] - halfRange;
  return { label: 'z (mm)', low, binWidth, bins: Math.round((2 * halfRange) / binWidth) };
}

export function seedsFromHistogram(step: Step<'minHeight'>, counted: Census, seeds: List): void {
  const { bins: perEvent, ...axis } = counted.axis;
  const bins = step.writeEach(TRACK_DENSITY, perEvent * step.eventCount, axis);
  step.run(fillDensity, bins, { ...counted, bins });
  findPeaks(step, bins, axis, { minHeight: step.settings.minHeight, reach: 1 }, seeds);
}

/** The beam tracks that have a flag, in order of event and then of z. */
function inOrderOfZ(step: Step, all: List, flags: Store): List {
  const selected = step.scratchList('unsorted beam tracks', all.layout, all.capacity);
  compact(step, all, flags, selected);
  const entries = sortEntriesFor(step, selected);
  step.run(keyBeamTracks, selected, { beamTracks: selected, entries });
  sort(step, entries);
  const sorted = step.scratchEach('sorted beam tracks', all.layout, selected);
  gather(step, entries, selected, sorted);
  return inOrderOfEvent(step, sorted);
}

export function seedsFromTree(step: StepFor<typeof cutEdges>, all: List, isTaken: Store, seeds: List): void {
  const beamTracks = inOrderOfZ(step, all, isTaken);
  const tracks = { beamTracks, trackCount: beamTracks.tally };
  const graph = step.grow(working('edges', EDGE), beamTracks.capacity);
  emit(step, linkNeighbours, beamTracks, graph, { ...tracks, graph });
  const [tree, kept] = ['tree', 'cut tree'].map((name) => step.scratchList(name, EDGE, beamTracks.capacity));
  spanningForest(step, beamTracks, graph, tree);
  const flags = flagsFor(step, tree);
  step.run(cutEdges, tree, { edges: tree, flags });
  compact(step, tree, flags, kept);
  const roots = step.scratch('roots', beamTracks.capacity);
  findComponents(step, beamTracks, kept, roots);
  emit(step, seedComponents, beamTracks, seeds, { ...tracks, roots, found: seeds });
}
