// What the stage runs: doublets and triplets in batches, and then the choice of seeds.
import claimPoints from '../../../../shaders/silicon/acts_seeding/claim_points.wgsl';
import claimLibrary from '../../../../shaders/silicon/acts_seeding/claims.wgsl';
import confirmSeeds from '../../../../shaders/silicon/acts_seeding/confirm_seeds.wgsl';
import confirmationLibrary from '../../../../shaders/silicon/acts_seeding/confirmation.wgsl';
import listCandidates from '../../../../shaders/silicon/acts_seeding/list_candidates.wgsl';
import listSeeds from '../../../../shaders/silicon/acts_seeding/list_seeds.wgsl';
import poolTriplets from '../../../../shaders/silicon/acts_seeding/pool_triplets.wgsl';
import poolLibrary from '../../../../shaders/silicon/acts_seeding/pools.wgsl';
import sampleDoublets from '../../../../shaders/silicon/acts_seeding/sample_doublets.wgsl';
import surveyDoublets from '../../../../shaders/silicon/acts_seeding/survey_doublets.wgsl';
import measureTracklets from '../../../../shaders/silicon/measure_tracklets.wgsl';
import { defaultSettings } from '../../../engine/parameter.ts';
import { SEEDS, TRACKLETS, working } from '../../../engine/product.ts';
import type { Step } from '../../../engine/stage.ts';
import { memberOf, NONE } from '../../../gpu/layout.ts';
import { compact, emit, fill, flagsFor, setCount } from '../../../gpu/lists.ts';
import type { List } from '../../../gpu/memory.ts';
import { sortByWords } from '../../../gpu/sort.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { ALL_DOUBLETS, DOUBLETS } from '../stages/products.ts';
import { tracklets as ownTracklets } from '../stages/tracklets.ts';
import { type Batch, type Grid, inBatches, listMiddles, MIDDLE, makeGrid } from './grid.ts';

export { explain } from './explain.ts';

const POOLED = poolLibrary.structs.Pooled;
/** About this many doublets are kept to be drawn. */
const DRAWN_DOUBLETS = 200_000;
/** The distributions under the sliders are of the middles among about this many points. */
const SURVEYED_POINTS = 6000;
/** A survey keeps this many triplets of a middle, to show what more seeds would bring. */
const SURVEYED_SEEDS = 11;
/** The first guess at how many rounds seed confirmation takes. Those that are not needed cost next to nothing. */
const ROUNDS = 24;

/** Gives what keeps the doublets of each batch, and what lists them afterwards. */
function doubletSampler(step: Step, middles: List): { take(threads: number, batch: Batch): void; finish(): void } {
  const slots = Math.min(1000, Math.ceil(DRAWN_DOUBLETS / middles.capacity));
  const sample = step.memory.each('scratch sampled doublets', DOUBLETS.layout, slots * middles.capacity);
  const flags = flagsFor(step, sample, 'sampled doublet flags');
  const total = step.writeEach(ALL_DOUBLETS, 0).tally;
  fill(step, flags, sample, 0);
  return {
    take: (threads, batch) =>
      step.run(sampleDoublets, threads, { ...batch, sample, flags, total, sampling: { slots } }),
    finish: () => compact(step, sample, flags, step.write(DOUBLETS, sample.capacity)),
  };
}

function inOrderOfVisit(step: Step, { cuts }: Grid, middles: List): List {
  const ordered = step.scratchEach('ordered middles', MIDDLE, middles);
  const [radius, turn] = ['radius', 'turn'].map((name) => memberOf(MIDDLE, name).offset / 4);
  const bits = Math.ceil(Math.log2(cuts.phiBins * cuts.zBins + 1));
  sortByWords(step, middles, [{ word: radius }, { word: turn, bits }], ordered);
  return ordered;
}

/** See `claims.wgsl`. */
function confirm(step: Step, { cuts, points }: Grid, middles: List, candidates: List, chosen: List): void {
  const rounds = step.grow(working('rounds', 'u32'), ROUNDS);
  const bindings = {
    cuts,
    middles,
    candidates,
    chosen,
    pools: step.scratchList('pools', POOLED, middles.capacity * (cuts.poolSizes[0] + cuts.poolSizes[1])),
    claims: step.scratchList('claims on points', claimLibrary.structs.Claim, 3 * chosen.capacity),
    heads: step.scratch('first claims', points.capacity),
    roundsNeeded: step.scratch('rounds needed', 1),
  };
  fill(step, bindings.roundsNeeded, 1, 1);
  for (let index = 0; index < rounds.capacity; index++) {
    fill(step, bindings.heads, points.capacity, NONE);
    step.run(claimPoints, middles, bindings);
    step.run(confirmSeeds, middles, { ...bindings, confirming: { index } });
  }
  setCount(step, rounds, bindings.roundsNeeded);
}

export function encode(step: Step): void {
  const grid = makeGrid(step);
  const { cuts, pointCount } = grid;
  const middles = listMiddles(step, grid, step.grow(working('middle points', MIDDLE), pointCount));
  const chosen = step.scratchList('chosen triplets', POOLED, middles.capacity * cuts.maxSeeds);
  const sampler = doubletSampler(step, middles);
  let ordered: List;
  if (cuts.seedConfirmation) {
    const needed = step.scratch('needed candidates', 1);
    const found = step.grow(working('triplets', confirmationLibrary.structs.Candidate), 8 * pointCount);
    fill(step, needed, 1, 0);
    inBatches(step, grid, middles, (threads, batch) => {
      sampler.take(threads, batch);
      step.run(listCandidates, threads, { ...batch, candidates: found, needed, capacity: { count: found.capacity } });
    });
    setCount(step, found, needed);
    ordered = inOrderOfVisit(step, grid, middles);
    confirm(step, grid, ordered, found, chosen);
  } else {
    inBatches(step, grid, middles, (threads, batch) => {
      sampler.take(threads, batch);
      step.run(poolTriplets, threads, { ...batch, pools: chosen });
    });
    ordered = inOrderOfVisit(step, grid, middles);
  }
  sampler.finish();
  const seeds = step.write(SEEDS, Math.min(chosen.capacity, 2.5 * pointCount));
  const tracklets = step.writeEach(TRACKLETS, seeds);
  emit(step, listSeeds, ordered, seeds, { ...grid, middles: ordered, chosen, seeds, tracklets });
  const settings = { ...defaultSettings(ownTracklets.parameters), minPt: cuts.minPt, maxD0: cuts.impactMax };
  step.run(measureTracklets, tracklets, { ...hitBindings(step), tracklets, settings });
}

export function survey(step: Step): void {
  const whole = makeGrid(step);
  const grid = { ...whole, cuts: { ...whole.cuts, maxSeeds: SURVEYED_SEEDS } };
  const every = Math.ceil(grid.pointCount / SURVEYED_POINTS) || 1;
  const middles = listMiddles(step, grid, step.scratchList('surveyed middles', MIDDLE, SURVEYED_POINTS + 1), every);
  const pools = step.scratchList('chosen triplets', POOLED, middles.capacity * SURVEYED_SEEDS);
  step.run(surveyDoublets, middles, { ...grid, middles });
  inBatches(step, grid, middles, (threads, batch) => step.run(poolTriplets, threads, { ...batch, pools }));
}
