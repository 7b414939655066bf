import flagOutermost from '../../../../shaders/forward/flag_outermost.wgsl';
import followTriplets from '../../../../shaders/forward/follow_triplets.wgsl';
import markStarts from '../../../../shaders/forward/mark_starts.wgsl';
import { CANDIDATES, GRID_BINS, GRID_HITS, HITS } from '../../../engine/product.ts';
import { defineStage } from '../../../engine/stage.ts';
import { compact, fill, flagsFor } from '../../../gpu/lists.ts';
import { excessOf } from '../../../tracking/excess.ts';
import { maxCut, minCut, setting } from '../../../tracking/parameters.ts';
import { pixelBindings, seedingOf, TRIPLETS, triplets } from './triplets.ts';

const CUT_SHORT = excessOf('track candidates', 'had more than 20 pixel hits, and lost the rest', { isUsual: true });

export const following = defineStage({
  name: 'following',
  title: 'Following',
  summary: 'Follows each triplet both ways with a Kalman filter, over modules that missed it.',
  reads: [TRIPLETS, GRID_HITS, GRID_BINS, HITS],
  writes: [CANDIDATES],
  inherits: [triplets],
  parameters: [
    minCut({
      name: 'minScore',
      label: 'Min score',
      default: -3,
      min: -10,
      max: 100,
      scale: 'linear',
      help: "The log of the odds that the hits are one particle's and not an accident.",
    }),
    maxCut({
      name: 'maxChi2',
      label: 'Hit χ²',
      default: 150,
      min: 0.1,
      max: 1000,
      help: 'How far a hit may lie from the prediction. Soft tracks scatter far more than the typical one that is assumed.',
    }),
    maxCut({
      name: 'maxMissed',
      label: 'Missed stations',
      default: 2,
      min: 0,
      max: 5,
      scale: 'integer',
      help: 'The stations in a row that a track may cross without a hit.',
    }),
    minCut({
      name: 'minHits',
      label: 'Min hits',
      default: 3,
      min: 3,
      max: 16,
      scale: 'integer',
      help: 'The hits that a candidate needs.',
    }),
    setting({
      name: 'crowdPenalty',
      label: 'Crowding penalty',
      default: 0,
      min: 0,
      max: 20,
      scale: 'linear',
      help: 'Taken from the score of three hits alone, for each factor of e by which the event exceeds 4,000 hits. It gives up true short tracks with the false ones.',
    }),
  ],
  cost: { perItemIn: { operations: 1800, bytes: 60, gathers: 70 } },
  takesBatches: true,
  byParticle: { steering: ['maxChi2', 'maxMissed'] },
  encode(step) {
    const all = step.read(TRIPLETS);
    const tracklets = step.scratchList('outermost triplets', all.layout, all.capacity);
    const isOutermost = flagsFor(step, all);
    const starts = step.scratch('triplet starts', step.measurements.hits.count);
    const chains = { hits: step.read(HITS), tracklets: all, starts, flags: isOutermost, seeding: seedingOf(step) };
    fill(step, starts, step.measurements.hits.count, 0);
    step.run(markStarts, all, chains);
    step.run(flagOutermost, all, chains);
    compact(step, all, isOutermost, tracklets);
    const [found, flags] = [step.scratchEach('followed', CANDIDATES.layout, tracklets), flagsFor(step, tracklets)];
    step.run(followTriplets, tracklets, {
      ...pixelBindings(step),
      tracklets,
      hitCount: step.read(HITS).tally,
      found,
      flags,
      excess: step.excess(CUT_SHORT),
    });
    compact(step, found, flags, step.write(CANDIDATES, step.measurements.hits.count / 4));
  },
});
