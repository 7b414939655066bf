import shortlist from '../../shaders/lib/shortlist.wgsl';
import addOverlaps from '../../shaders/tracking/add_overlaps.wgsl';
import automaton from '../../shaders/tracking/automaton.wgsl';
import evolveCells from '../../shaders/tracking/evolve_cells.wgsl';
import findNeighbours from '../../shaders/tracking/find_neighbours.wgsl';
import followRoads from '../../shaders/tracking/follow_roads.wgsl';
import indexCells from '../../shaders/tracking/index_cells.wgsl';
import traceRoads from '../../shaders/tracking/trace_roads.wgsl';
import type { StepFor } from '../engine/stage.ts';
import { NONE } from '../gpu/layout.ts';
import { fill } from '../gpu/lists.ts';
import type { List, Store } from '../gpu/memory.ts';
import { hitBindings } from './grid.ts';

/** A road gains one layer a generation, so this allows for all the 24 hits that a track holds. */
const MAX_GENERATIONS = 21;

export function runAutomaton(
  step: StepFor<typeof traceRoads>,
  tracklets: List,
  levels: List,
  grown: { found: List; flags: Store },
): void {
  const bindings = { ...hitBindings(step), ...grown, tracklets };
  const { hits } = step.measurements;
  const firstCells = step.scratch('first cells', hits.count);
  const neighbours = step.scratchEach('neighbours', shortlist.structs.Shortlist, tracklets);
  let [cells, evolved] = ['cells', 'evolved cells'].map((name) =>
    step.scratchEach(name, automaton.structs.Cell, tracklets),
  );
  fill(step, firstCells, hits.count, NONE);
  step.run(indexCells, tracklets, { ...bindings, firstCells, cells });
  step.run(findNeighbours, tracklets, { ...bindings, firstCells, neighbours, cellCount: tracklets.tally });
  for (let generation = 0; generation < Math.min(MAX_GENERATIONS, step.detector.layers.length - 2); generation++) {
    step.run(evolveCells, tracklets, { neighbours, cells, evolved, levels });
    [cells, evolved] = [evolved, cells];
  }
  if (step.values.followsRoads) {
    const settings = { ...step.settings, maxHoles: 0, scatteringScale: 1 };
    step.run(followRoads, tracklets, { ...bindings, cells, settings });
    return;
  }
  step.run(traceRoads, tracklets, { ...bindings, cells });
  if (step.detector.layers.some(({ halfDepth }) => halfDepth)) step.run(addOverlaps, tracklets, bindings);
}
