import chooseKicks from '../../../../shaders/forward/choose_kicks.wgsl';
import findUpstream from '../../../../shaders/forward/find_upstream.wgsl';
import kicksLibrary from '../../../../shaders/forward/kicks.wgsl';
import settleUpstream from '../../../../shaders/forward/settle_upstream.wgsl';
import { HITS, TRACKS } from '../../../engine/product.ts';
import { defineStage } from '../../../engine/stage.ts';
import { fill } from '../../../gpu/lists.ts';
import { maxCut, minCut } from '../../../tracking/parameters.ts';
import { EXTENDED, isFor, WINDOW_LINKS, WINDOWS } from './upstream.ts';

/** As in the shader. */
const STARTS = 32;

export const compass = defineStage({
  name: 'compass',
  title: 'Compass',
  summary: 'Finds three or four strips that agree on one kick. Its size gives the momentum, and its side the charge.',
  reads: [WINDOW_LINKS, WINDOWS, TRACKS, HITS],
  writes: [EXTENDED],
  parameters: [
    maxCut({
      name: 'maxChi2',
      label: 'Kick χ²/ndf',
      default: 5,
      min: 0.01,
      max: 100,
      help: 'How well the strips must agree with one kick.',
    }),
    maxCut({
      name: 'maxMiss',
      label: 'Strip tolerance',
      unit: 'mm',
      default: 2,
      min: 0.002,
      max: 10,
      help: 'How far a third or fourth strip may lie from where a pair points.',
    }),
    minCut({
      name: 'minHits',
      label: 'Min strips',
      default: 3,
      min: 3,
      max: 4,
      scale: 'integer',
      help: 'The planes in which a track needs a strip.',
    }),
    maxCut({
      name: 'maxShared',
      label: 'Shared strips',
      default: 1,
      min: 0,
      max: 4,
      scale: 'integer',
      help: 'The strips that a track may share with likelier ones. Beyond that it gives up all of them.',
    }),
  ],
  isFor,
  byParticle: { steering: ['maxMiss', 'maxChi2'] },
  encode(step) {
    const tracks = step.read(TRACKS);
    const claims = step.scratch('strip claims', step.measurements.hits.count);
    fill(step, claims, step.measurements.hits.count, 0);
    const bindings = {
      claims,
      hits: step.read(HITS),
      tracks,
      trackCount: tracks.tally,
      kicks: step.scratchList('kicks', kicksLibrary.structs.Kick, STARTS * tracks.capacity),
      windows: step.read(WINDOWS),
      extended: step.writeEach(EXTENDED, tracks),
    };
    step.run(findUpstream, bindings.kicks.capacity, bindings);
    step.run(chooseKicks, tracks, bindings);
    step.run(settleUpstream, tracks, bindings);
  },
});
