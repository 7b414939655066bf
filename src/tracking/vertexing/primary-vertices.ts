import adaptive from '../../../shaders/tracking/vertexing/adaptive.wgsl';
import beamTrack from '../../../shaders/tracking/vertexing/beam_track.wgsl';
import describePrimaries from '../../../shaders/tracking/vertexing/describe_primaries.wgsl';
import markHardest from '../../../shaders/tracking/vertexing/mark_hardest.wgsl';
import pruneTrials from '../../../shaders/tracking/vertexing/prune_trials.wgsl';
import refitTrials from '../../../shaders/tracking/vertexing/refit_trials.wgsl';
import selectBeamTracks from '../../../shaders/tracking/vertexing/select_beam_tracks.wgsl';
import shareTracks from '../../../shaders/tracking/vertexing/share_tracks.wgsl';
import splitTrials from '../../../shaders/tracking/vertexing/split_trials.wgsl';
import startTrials from '../../../shaders/tracking/vertexing/start_trials.wgsl';
import { TRACKS, VERTEX_OF_TRACK, VERTICES, working } from '../../engine/product.ts';
import type { StepFor } from '../../engine/stage.ts';
import { defineStage } from '../../engine/stage.ts';
import { sizeOf } from '../../gpu/layout.ts';
import { emit, fill, flagsFor } from '../../gpu/lists.ts';
import type { List, Store } from '../../gpu/memory.ts';
import { maxCut, minCut, setting } from '../parameters.ts';
import { PEAK } from '../peaks.ts';
import { publishVertices } from './publish.ts';
import { type Census, densityAxis, seedsFromHistogram, seedsFromTree, TRACK_DENSITY } from './vertex-seeds.ts';

const { Trial, TrialSums } = adaptive.structs;
/** The temperature of each iteration, in rounds. The trials are pruned after each, and one more iteration follows. */
const ROUNDS = {
  adaptive: [
    [1.5, 1],
    [1, 1],
    [1, 1, 1],
    [1, 1, 1],
  ],
  tukey: [
    [4, 3],
    [2, 1.5],
    [1, 1, 1],
  ],
};
/** After this round the strong trials are split. Only later prunings judge a trial's weight. */
const SPLITTING = 1;

/** The trial vertices of the seeds, fitted until one iteration is left. */
function anneal(
  step: StepFor<typeof refitTrials>,
  seeds: List,
  shared: Census & { beamTracks: List } & Record<'sums' | 'favourites', Store>,
): List {
  let [trials, refitted] = ['trials', 'refitted trials'].map((name) => step.scratchEach(name, Trial, seeds));
  step.run(startTrials, seeds, { ...shared, peaks: seeds, refitted: trials });
  const bindings = () => ({ ...shared, trials, refitted, trialCount: trials.tally });
  const rounds = ROUNDS[step.values.weighting as keyof typeof ROUNDS];
  for (const [round, temperatures] of rounds.entries()) {
    for (const [i, temperature] of temperatures.entries()) {
      // Pruning by weight needs every track.
      const annealing = { temperature, isRough: round <= SPLITTING || i < temperatures.length - 1, isLast: false };
      step.run(shareTracks, shared.beamTracks, { ...bindings(), annealing });
      step.run(refitTrials, trials, bindings());
      [trials, refitted] = [refitted, trials];
    }
    if (round === SPLITTING) {
      refitted = step.scratchList('split trials', Trial, 2 * seeds.capacity);
      emit(step, splitTrials, trials, refitted, bindings());
      trials = step.scratchEach('refitted split trials', Trial, refitted);
    } else {
      const pruning = { isByWeight: round > SPLITTING, isGentle: round > SPLITTING && round < rounds.length - 1 };
      step.run(pruneTrials, trials, { ...bindings(), pruning });
    }
    [trials, refitted] = [refitted, trials];
  }
  return trials;
}

export const primaryVertices = defineStage({
  name: 'primaryVertices',
  title: 'Primary vertices',
  summary: 'Finds where tracks bunch along the beam, and fits those collisions as they compete for the tracks.',
  reads: [TRACKS],
  writes: [VERTICES, VERTEX_OF_TRACK, TRACK_DENSITY],
  parameters: [
    {
      kind: 'choice',
      name: 'method',
      label: 'Seeds from',
      default: 'histogram',
      options: { histogram: 'Histogram', tree: 'Spanning tree' },
      help: 'Peaks in the histogram of track z, or the pieces of a minimum spanning tree whose long edges are cut.',
    },
    minCut({
      name: 'minTracks',
      label: 'Min tracks',
      default: 2.5,
      min: 1.5,
      max: 300,
      help: "The least sum of a vertex's track weights.",
    }),
    minCut({
      name: 'minSeparation',
      label: 'Min separation',
      unit: 'σ',
      default: 3.5,
      min: 0.5,
      max: 50,
      help: 'Of two vertices closer than this in z, the weaker is given up. Where collisions are few, a distance counts for a little less.',
    }),
    maxCut({
      name: 'maxChi2',
      label: 'Track χ²',
      default: 10,
      min: 2,
      max: 40,
      help: 'Where a track is as likely an outlier as part of a vertex.',
    }),
    maxCut({
      name: 'maxSigmaZ',
      label: 'Vertex z error',
      unit: 'mm',
      default: 0.3,
      min: 0.002,
      max: 5,
      help: 'Vertices known less well than this are not reported.',
    }),
    maxCut({
      name: 'maxCrowding',
      label: 'Crowding',
      default: 0.13,
      min: 0.0005,
      max: 2,
      help: 'The other vertices expected within two z errors of a vertex. Where it is high, a vertex is likely a blend.',
    }),
    {
      kind: 'choice',
      name: 'weighting',
      label: 'Track weights',
      default: 'adaptive',
      options: { adaptive: 'Shared', tukey: 'Tukey' },
      help: "A track shares itself among the vertices near it, or counts for the best alone, with Tukey's biweight.",
    },
    {
      kind: 'switch',
      name: 'useBeamSpot',
      label: 'Use the beam spot',
      default: true,
      help: 'Counts the luminous region as a measurement of each vertex.',
    },
    {
      kind: 'switch',
      name: 'allowsPairs',
      label: 'Two tracks if no more',
      default: true,
      help: 'Where only two or three tracks come from the beam, two that meet are a vertex, whatever "Min tracks" is.',
    },
    maxCut({
      name: 'maxD0Significance',
      label: 'Track d0',
      unit: 'σ',
      default: 4,
      min: 0.5,
      max: 20,
      help: 'How far from the beam spot a track may pass.',
    }),
    maxCut({
      name: 'maxTrackSigmaZ',
      label: 'Track z error',
      unit: 'mm',
      default: 3,
      min: 0.05,
      max: 20,
      help: 'Tracks known less well than this join no vertex.',
    }),
    maxCut({
      name: 'maxSeedSigmaZ',
      label: 'Seed track z error',
      unit: 'mm',
      default: 0.5,
      min: 0.02,
      max: 10,
      help: 'Only tracks known this well go into the histogram or the tree.',
    }),
    setting({
      name: 'smoothing',
      label: 'Histogram smoothing',
      unit: 'mm',
      default: 0.03,
      min: 0.01,
      max: 5,
      help: "Widens each track's entry beyond its own error.",
    }),
    minCut({
      name: 'minHeight',
      label: 'Histogram peak',
      when: { method: ['histogram'] },
      unit: 'tracks',
      default: 0.05,
      min: 0.01,
      max: 100,
      help: 'The height that a peak needs to become a seed.',
    }),
    maxCut({
      name: 'maxEdge',
      label: 'Tree edge',
      when: { method: ['tree'] },
      unit: 'σ',
      default: 0.1,
      min: 0.02,
      max: 5,
      help: 'The spanning tree is cut at edges longer than this.',
    }),
  ],
  borrows: ['links.maxZ0'],
  cost: { perItemIn: { operations: 6000, bytes: 900, gathers: 700 } },
  takesBatches: true,
  encode(step) {
    const tracks = step.read(TRACKS);
    const isTree = step.values.method === 'tree';
    const axis = { ...densityAxis(step), ...(isTree && { bins: 0 }) };
    const words = (axis.bins + 1) * step.eventCount;
    const counted = { axis, census: step.scratch('census', words) };
    const beamTracks = step.scratchEach('beam tracks', beamTrack.structs.BeamTrack, tracks);
    const isTaken = flagsFor(step, tracks);
    fill(step, counted.census, words, 0);
    step.run(selectBeamTracks, tracks, { ...counted, tracks, found: beamTracks, flags: isTaken });
    const seeds = step.grow(working('seeds', PEAK), 1024);
    if (isTree) seedsFromTree(step, beamTracks, isTaken, seeds);
    else seedsFromHistogram(step, counted, seeds);

    const favourites = step.scratch('favourites', tracks.capacity);
    const sums = step.scratch('trial sums', (2 * seeds.capacity * sizeOf(TrialSums)) / 4);
    const shared = { ...counted, beamTracks, sums, favourites };
    const trials = anneal(step, seeds, shared);
    const found = step.scratchEach('found vertices', VERTICES.layout, trials);
    const flags = flagsFor(step, trials);
    const settled = { ...shared, trials, trialCount: trials.tally };
    step.run(shareTracks, beamTracks, { ...settled, annealing: { temperature: 1, isRough: false, isLast: true } });
    step.run(describePrimaries, trials, { ...settled, found, flags });
    const vertices = publishVertices(step, { found, flags, members: beamTracks, favourites });
    step.run(markHardest, step.eventCount, { vertices, vertexCount: vertices.tally });
  },
});
