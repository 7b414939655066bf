import dropSharedHits from '../../shaders/tracking/drop_shared_hits.wgsl';
import flagFreeHits from '../../shaders/tracking/flag_free_hits.wgsl';
import renumberOwners from '../../shaders/tracking/renumber_owners.wgsl';
import selectCandidates from '../../shaders/tracking/select_candidates.wgsl';
import shrinkBins from '../../shaders/tracking/shrink_bins.wgsl';
import { CANDIDATES, GRID_BINS, GRID_HITS, HITS, SELECTED, working } from '../engine/product.ts';
import type { StepFor } from '../engine/stage.ts';
import { defineStage, type Stage, type Step } from '../engine/stage.ts';
import { NONE } from '../gpu/layout.ts';
import { compact, fill, flagsFor } from '../gpu/lists.ts';
import type { List, Store } from '../gpu/memory.ts';
import { haltFlag } from '../gpu/scan.ts';
import { auctionContestedHits } from './contested-hits.ts';
import { maxCut, setting } from './parameters.ts';

export function removeOwnedHits(step: Step, owners: Store): void {
  const [gridHits, gridBins] = [step.read(GRID_HITS), step.read(GRID_BINS)];
  const flags = flagsFor(step, gridHits);
  step.run(flagFreeHits, gridHits, { gridHits, owners, flags });
  compact(step, gridHits, flags, step.write(GRID_HITS, gridHits.capacity));
  const freeBins = step.writeEach(GRID_BINS, gridBins.capacity);
  step.run(shrinkBins, gridBins.capacity, { gridBins, offsets: flags, freeBins });
}

const MAX_SHARED_HITS = maxCut({
  name: 'maxSharedHits',
  label: 'Shared hits',
  default: 2,
  min: 0,
  max: 6,
  scale: 'integer',
  help: 'The hits that a candidate may lose to better ones and still be kept.',
});

/** @param reassign may give the hits that kept candidates share to other owners. */
function select(step: StepFor<typeof selectCandidates>, reassign?: (selected: List, owners: Store) => void): void {
  const { reads, writes } = step.plan.stage;
  const candidates = step.read(reads[0]);
  const hitCount = step.measurements.hits.count;
  const [owners, claims] = [step.scratch('owners', hitCount), step.scratch('claims', 3 * hitCount)];
  const verdicts = flagsFor(step, candidates);
  // The rounds are a list with no items, so that the runner adds to them as it would to any that overflows.
  const rounds = step.grow(working('rounds', 'u32'), 3);
  fill(step, claims, 3 * hitCount, 0);
  fill(step, rounds.tally, 2, 0);
  fill(step, owners, hitCount, NONE);
  const bindings = { candidates, verdicts, claims, owners, rounds: rounds.tally, halted: haltFlag(step) };
  for (let round = 0; round <= rounds.capacity; round++)
    step.run(selectCandidates, candidates, { ...bindings, contest: { round, last: rounds.capacity } });

  const selected = step.write(writes[0], Math.min(candidates.capacity, hitCount / 8));
  compact(step, candidates, verdicts, selected);
  if (reassign) {
    step.run(renumberOwners, hitCount, { owners, places: verdicts });
    reassign(selected, owners);
  }
  step.run(dropSharedHits, selected, { owners, selected, places: verdicts, numbering: { isRenumbered: !!reassign } });
  if (writes.includes(GRID_HITS)) removeOwnedHits(step, owners);
}

export const selection = defineStage({
  name: 'selection',
  title: 'Selection',
  summary: 'Where candidates share hits, keeps the one with the best score, and hides its hits from later passes.',
  reads: [CANDIDATES, HITS, GRID_HITS, GRID_BINS],
  writes: [SELECTED, GRID_HITS, GRID_BINS],
  mainParameters: 2,
  parameters: [
    {
      kind: 'choice',
      name: 'contested',
      label: 'Shared hits go',
      default: 'greedy',
      options: { greedy: 'Greedily', auction: 'By auction' },
      help: 'A hit that two kept tracks share goes to the better track, or is auctioned with its neighbours in the layer.',
    },
    MAX_SHARED_HITS,
    setting({
      name: 'epsilon',
      label: 'Min raise of a bid',
      when: { contested: ['auction'] },
      default: 16,
      min: 1,
      max: 256,
      scale: 'integer',
      help: "The auction's ε, out of 4095. More takes fewer rounds, and may miss the best assignment by that much a track.",
    }),
  ],
  cost: {
    perItemIn: { operations: 900, bytes: 120, gathers: 250, atomics: 90 },
    perItemOut: { bytes: 4000, gathers: 400 },
  },
  takesBatches: true,
  encode: (step) =>
    select(
      step,
      step.values.contested === 'auction'
        ? (selected, owners) => auctionContestedHits(step, selected, owners)
        : undefined,
    ),
});

/** The selection under another name, and without the auction, which needs helices. */
export function cloneRemoval(changes: Partial<Stage> = {}): Stage {
  const named = { ...selection, name: 'clones', title: 'Clone removal', ...changes };
  return defineStage({ ...named, parameters: [MAX_SHARED_HITS], encode: (step) => select(step) });
}
