import scalarFilter from '../../../../shaders/lib/scalar_filter.wgsl';
import chooseLegs from '../../../../shaders/tpc/choose_legs.wgsl';
import describeMerged from '../../../../shaders/tpc/describe_merged.wgsl';
import fitEnds from '../../../../shaders/tpc/fit_ends.wgsl';
import freeEnds from '../../../../shaders/tpc/free_ends.wgsl';
import listJoins from '../../../../shaders/tpc/list_joins.wgsl';
import listLoopers from '../../../../shaders/tpc/list_loopers.wgsl';
import loopersLibrary from '../../../../shaders/tpc/loopers.wgsl';
import numberSegments from '../../../../shaders/tpc/number_segments.wgsl';
import proposeJoins from '../../../../shaders/tpc/propose_joins.wgsl';
import proposeTurns from '../../../../shaders/tpc/propose_turns.wgsl';
import { HITS, working } from '../../../engine/product.ts';
import { defineStage } from '../../../engine/stage.ts';
import { EDGE, findComponents } from '../../../gpu/forest.ts';
import { compact, emit, fill, flagsFor } from '../../../gpu/lists.ts';
import { maxCut, minCut, setting } from '../../../tracking/parameters.ts';
import {
  MERGED,
  SEGMENT_CLUSTERS,
  SEGMENT_OF_PLACE,
  SEGMENT_PLACES,
  SEGMENTS,
  SHOWN_SEGMENTS,
  segmentBindings,
} from './products.ts';

/** As in `propose_turns.wgsl`. */
const SHARES = 32;

export const merger = defineStage({
  name: 'merger',
  title: 'Merger',
  summary:
    'Joins segments within sectors, across them and across the central electrode, and the legs of particles that loop.',
  reads: [SHOWN_SEGMENTS, SEGMENTS, SEGMENT_CLUSTERS, SEGMENT_OF_PLACE, HITS],
  writes: [MERGED, SEGMENT_PLACES],
  parameters: [
    maxCut({
      name: 'maxChi2',
      label: 'Join χ²',
      default: 40,
      min: 0.1,
      max: 300,
      help: 'How far two segments may differ in their five parameters.',
    }),
    minCut({
      name: 'minClusters',
      label: 'Min clusters',
      default: 20,
      min: 5,
      max: 200,
      scale: 'integer',
      help: 'The clusters that a track needs.',
    }),
    maxCut({
      name: 'looperChi2',
      label: 'Looper χ²',
      default: 25,
      min: 0.01,
      max: 100,
      help: 'How far two legs of a looper may differ in their circles, slopes and z.',
    }),
    setting({
      name: 'maxRows',
      label: 'Rows searched',
      default: 100,
      min: 0,
      max: 159,
      scale: 'integer',
      help: 'How far beyond its end a segment looks for another. A track may run long in the gap between sectors.',
    }),
  ],
  byParticle: {},
  encode(step) {
    const segments = step.read(SEGMENTS);
    const loopers = step.grow(working('looper ends', loopersLibrary.structs.LooperEnd), segments.capacity / 4);
    const graph = step.grow(working('joins', EDGE), segments.capacity);
    const bindings = {
      ...segmentBindings(step),
      segmentOfPlace: step.read(SEGMENT_OF_PLACE),
      ends: step.scratchList('segment ends', scalarFilter.structs.Split, 2 * segments.capacity),
      proposals: step.scratch('proposals', 2 * segments.capacity),
      loopers,
      looperCount: loopers.tally,
      graph,
      roots: step.scratch('roots', segments.capacity),
      components: step.scratch('components', 2 * segments.capacity),
      found: step.scratchEach('all merged', MERGED.layout, segments),
      flags: flagsFor(step, segments),
      places: step.writeEach(SEGMENT_PLACES, segments),
    };
    step.run(fitEnds, segments, bindings);
    step.run(proposeJoins, 2 * segments.capacity, { ...bindings, segmentCount: segments.tally });
    emit(step, listLoopers, segments, loopers, bindings);
    step.run(freeEnds, loopers, bindings);
    step.run(proposeTurns, SHARES * loopers.capacity, bindings);

    emit(step, listJoins, segments, graph, bindings);
    findComponents(step, segments, graph, bindings.roots);
    fill(step, bindings.components, 2 * segments.capacity, 0);
    step.run(chooseLegs, segments, bindings);
    step.run(describeMerged, segments, bindings);
    compact(step, bindings.found, bindings.flags, step.write(MERGED, segments.capacity / 2));
    step.run(numberSegments, segments, bindings);
  },
});
