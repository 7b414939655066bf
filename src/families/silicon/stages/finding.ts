import branchTracklets from '../../../../shaders/silicon/branch_tracklets.wgsl';
import followAcross from '../../../../shaders/silicon/follow_across.wgsl';
import followTracklets from '../../../../shaders/silicon/follow_tracklets.wgsl';
import lookAhead from '../../../../shaders/silicon/look_ahead.wgsl';
import orderHits from '../../../../shaders/silicon/order_hits.wgsl';
import pickTracklets from '../../../../shaders/silicon/pick_tracklets.wgsl';
import { CANDIDATES, GRID_BINS, GRID_HITS, HITS, LEVELS, SEEDS, TRACKLETS } from '../../../engine/product.ts';
import { UnworkableValues } from '../../../engine/runner.ts';
import type { StepFor } from '../../../engine/stage.ts';
import { defineStage } from '../../../engine/stage.ts';
import { compact, fill, flagsFor } from '../../../gpu/lists.ts';
import type { List, Store } from '../../../gpu/memory.ts';
import { runAutomaton } from '../../../tracking/automaton.ts';
import { excessOf } from '../../../tracking/excess.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { maxCut, minCut, SCATTERING_SCALE, setting } from '../../../tracking/parameters.ts';
import { links } from './links.ts';

const FULL = excessOf('track candidates', 'reached the 24 hits that a track holds, and lost any further ones');

/**
 * Follows the tracklets that the early look picks. A probe's are some of the pass's own: they meet the claims of all,
 * and are followed whether picked or not, to show what they would have become.
 */
function followBest(
  step: StepFor<typeof followTracklets | typeof pickTracklets>,
  tracklets: List,
  grown: { found: List; flags: Store },
): void {
  const all = step.read(TRACKLETS);
  const most = Math.max(all.capacity, tracklets.capacity);
  const picking = { isOn: tracklets === all, first: step.measurements.hits.count + 1 };
  const [claims, looks] = [step.scratch('claims', picking.first + most), step.scratch('looks', 2 * most)];
  const bindings = { ...hitBindings(step), ...grown, tracklets, claims, looks, picking };
  fill(step, claims, picking.first, 0);
  if (tracklets !== all) step.run(lookAhead, all, { ...bindings, tracklets: all });
  for (const kernel of [lookAhead, pickTracklets, followTracklets]) step.run(kernel, tracklets, bindings);
}

/** A candidate for each tracklet, and a flag on those that pass the cuts. */
function growTracklets(
  step: StepFor<typeof branchTracklets | typeof followTracklets | typeof pickTracklets>,
  tracklets: List,
  levels: () => List,
): { found: List; flags: Store } {
  const grown = { found: step.scratchEach('followed', CANDIDATES.layout, tracklets), flags: flagsFor(step, tracklets) };
  const bindings = { ...hitBindings(step), ...grown, tracklets };
  // A crossing track that fills its candidate gets its further hits in the joining.
  if (step.plan.pass?.isCrossing) {
    step.run(followAcross, tracklets, bindings);
    return grown;
  }
  if (step.values.method === 'automaton' && step.readAll(SEEDS).length)
    throw new UnworkableValues(
      'the automaton chains tracklets, and cannot start from seeds: choose another finding.method',
    );
  if (step.values.method === 'automaton') runAutomaton(step, tracklets, levels(), grown);
  else if (step.values.method === 'branching') step.run(branchTracklets, tracklets, bindings);
  else followBest(step, tracklets, grown);
  return grown;
}

export const finding = defineStage({
  name: 'finding',
  title: 'Track finding',
  summary:
    'Grows each tracklet into a candidate, by following it with a Kalman filter or by chaining it to its neighbours.',
  reads: [TRACKLETS, HITS, GRID_HITS, GRID_BINS],
  writes: [CANDIDATES, LEVELS],
  inherits: [links],
  parameters: [
    {
      kind: 'choice',
      name: 'method',
      label: 'Method',
      default: 'following',
      options: {
        following: 'Best-hit following',
        branching: 'Combinatorial following',
        automaton: 'Cellular automaton',
      },
      help: 'The automaton chains tracklets, so it has links made between all neighbouring layers. It allows no holes.',
    },
    maxCut({
      name: 'maxChi2',
      label: 'Hit χ²',
      default: 25,
      min: 1,
      max: 100,
      help: "How far a hit may lie from the track's prediction, for two degrees of freedom. For the automaton, how far neighbours' curvatures may differ.",
    }),
    minCut({
      name: 'minLayers',
      label: 'Min layers',
      default: 3,
      min: 3,
      max: 12,
      scale: 'integer',
      help: 'The layers on which a candidate must have a hit.',
    }),
    maxCut({
      name: 'maxHoles',
      label: 'Max holes',
      when: { method: ['following', 'branching'] },
      default: 2,
      min: 0,
      max: 5,
      scale: 'integer',
      movesAllPasses: true,
      help: 'The layers that a candidate may cross without a hit.',
    }),
    minCut({
      name: 'minScore',
      label: 'Min score',
      default: 0,
      min: -20,
      max: 60,
      scale: 'linear',
      help: "The log of the odds that the hits are one particle's and not an accident.",
    }),
    minCut({
      name: 'minEarlyScore',
      label: 'Min early score',
      when: { method: ['following'] },
      default: -20,
      min: -20,
      max: 30,
      scale: 'linear',
      help: 'The score that a tracklet must have after a quick look for a fourth hit, to be followed.',
    }),
    minCut({
      name: 'minWins',
      label: 'Hits won early',
      when: { method: ['following'] },
      default: 0,
      min: 0,
      max: 4,
      scale: 'integer',
      help: 'On how many of its four hits a tracklet must have the best early score, to be followed. It drops the twins of a track.',
    }),
    { ...SCATTERING_SCALE, when: { method: ['following', 'branching'] } },
    {
      kind: 'switch',
      name: 'usesBeam',
      label: 'Start from the beam',
      when: { method: ['branching'] },
      default: false,
      help: "Counts the beam as a hit, good to the pass's largest d0, on the way out. It narrows the windows of a short seed.",
    },
    {
      kind: 'switch',
      name: 'followsRoads',
      label: 'Follow the roads on',
      when: { method: ['automaton'] },
      default: false,
      help: 'Follows each road on from its ends with a Kalman filter. In TrackML, links are then made only between pixel layers.',
    },
    setting({
      name: 'branches',
      label: 'Branches a seed',
      when: { method: ['branching'] },
      default: 3,
      min: 1,
      max: 4,
      scale: 'integer',
      help: 'How many of its best branches combinatorial following keeps at each layer.',
    }),
  ],
  cost: {
    perItemIn: { operations: 14_000, bytes: 140, gathers: 600 },
    perItemOut: { operations: 6000, bytes: 230, gathers: 500 },
  },
  takesBatches: true,
  encode(step) {
    const { found, flags } = growTracklets(step, step.read(TRACKLETS), () =>
      step.writeEach(LEVELS, step.read(TRACKLETS)),
    );
    const candidates = step.write(CANDIDATES, step.measurements.hits.count / 8);
    compact(step, found, flags, candidates);
    if (!step.plan.pass?.isCrossing)
      step.run(orderHits, candidates, { hits: step.read(HITS), candidates, excess: step.excess(FULL) });
  },
  probe: {
    subject: TRACKLETS,
    steering: ['maxChi2', 'maxHoles'],
    encode: (step, subjects) =>
      growTracklets(step, subjects, () => step.scratchEach('levels', LEVELS.layout, subjects)).found,
  },
});
