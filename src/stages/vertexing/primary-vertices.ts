import adaptive from '../../../shaders/vertexing/adaptive.wgsl';
import beamTrack from '../../../shaders/vertexing/beam_track.wgsl';
import describePrimaries from '../../../shaders/vertexing/describe_primaries.wgsl';
import keyBeamTracks from '../../../shaders/vertexing/key_beam_tracks.wgsl';
import markHardest from '../../../shaders/vertexing/mark_hardest.wgsl';
import refitTrials from '../../../shaders/vertexing/refit_trials.wgsl';
import selectBeamTracks from '../../../shaders/vertexing/select_beam_tracks.wgsl';
import shareTracks from '../../../shaders/vertexing/share_tracks.wgsl';
import startTrials from '../../../shaders/vertexing/start_trials.wgsl';
import { TRACKS, VERTEX_OF_TRACK, VERTICES, working } from '../../engine/product.ts';
import type { Stage, Step } from '../../engine/stage.ts';
import type { BeamSpot } from '../../event/detector.ts';
import { compact, flagsFor } from '../../gpu/lists.ts';
import type { List } from '../../gpu/memory.ts';
import { gather, sort, sortEntriesFor } from '../../gpu/sort.ts';
import { least, most, setting } from '../parameters.ts';
import { PEAK } from '../peaks.ts';
import { publishVertices } from './publish.ts';
import { seedsFromHistogram, seedsFromTree, TRACK_DENSITY } from './vertex-seeds.ts';

const TEMPERATURES = [2, 1.5, 1.2, ...Array<number>(13).fill(1)];
/** Seeds get a few iterations to gather tracks before they are judged, and the survivors a few to settle. */
const PRUNING = [4, 7, 10, 13];

export function beamOf(step: Step): BeamSpot {
  return step.measurements.beamSpot ?? step.detector.beamSpot;
}

/** The tracks that may come from the beam, in order of z. */
function findBeamTracks(step: Step): List {
  const tracks = step.read(TRACKS);
  const layout = beamTrack.structs.BeamTrack;
  const found = step.scratchEach('all beam tracks', layout, tracks);
  const flags = flagsFor(step, tracks);
  step.run(selectBeamTracks, tracks, { tracks, found, flags, beam: beamOf(step) });
  const selected = step.scratchList('unsorted beam tracks', layout, tracks.capacity);
  compact(step, found, flags, selected);
  const entries = sortEntriesFor(step, selected);
  step.run(keyBeamTracks, selected, { beamTracks: selected, entries });
  sort(step, entries);
  const sorted = step.scratchEach('beam tracks', layout, selected);
  gather(step, entries, selected, sorted);
  return sorted;
}

export const primaryVertices: Stage = {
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
    least({
      name: 'minTracks',
      label: 'Least tracks',
      default: 3,
      min: 1.5,
      max: 30,
      help: "The least sum of a vertex's track weights.",
    }),
    least({
      name: 'minSeparation',
      label: 'Least separation',
      unit: 'σ',
      default: 3,
      min: 0.5,
      max: 20,
      help: 'Of two vertices closer than this in z, the weaker is given up.',
    }),
    most({
      name: 'maxChi2',
      label: 'Track χ²',
      default: 12,
      min: 2,
      max: 40,
      help: 'Where a track is as likely an outlier as part of a vertex.',
    }),
    most({
      name: 'maxSigmaZ',
      label: 'Vertex z error',
      unit: 'mm',
      default: 0.2,
      min: 0.005,
      max: 1,
      help: 'Vertices known less well than this are not reported.',
    }),
    {
      kind: 'switch',
      name: 'useBeamSpot',
      label: 'Use the beam spot',
      default: true,
      help: 'Counts the luminous region as a measurement of each vertex.',
    },
    most({
      name: 'maxD0Significance',
      label: 'Track d0',
      unit: 'σ',
      default: 4,
      min: 0.5,
      max: 20,
      help: 'How far from the beam spot a track may pass.',
    }),
    most({
      name: 'maxTrackSigmaZ',
      label: 'Track z error',
      unit: 'mm',
      default: 1,
      min: 0.05,
      max: 5,
      help: 'Tracks known less well than this join no vertex.',
    }),
    most({
      name: 'maxSeedSigmaZ',
      label: 'Seed track z error',
      unit: 'mm',
      default: 0.2,
      min: 0.02,
      max: 1,
      help: 'Only tracks known this well go into the histogram or the tree.',
    }),
    setting({
      name: 'smoothing',
      label: 'Histogram smoothing',
      unit: 'mm',
      default: 0.03,
      min: 0.01,
      max: 1,
      help: "Widens each track's entry beyond its own error.",
    }),
    least({
      name: 'minHeight',
      label: 'Histogram peak',
      unit: 'tracks',
      default: 0.3,
      min: 0.05,
      max: 20,
      help: 'The height that a peak needs to become a seed.',
    }),
    most({
      name: 'maxEdge',
      label: 'Tree edge',
      unit: 'σ',
      default: 0.7,
      min: 0.1,
      max: 5,
      help: 'The spanning tree is cut at edges longer than this.',
    }),
  ],
  encode(step) {
    const beamTracks = findBeamTracks(step);
    const seeds = step.grow(working('seeds', PEAK), 1024);
    (step.values.method === 'tree' ? seedsFromTree : seedsFromHistogram)(step, beamTracks, seeds);

    let [trials, refitted] = ['trials', 'refitted trials'].map((name) =>
      step.scratchEach(name, adaptive.structs.Trial, seeds),
    );
    const [totals, favourites] = ['totals', 'favourites'].map((name) => step.scratch(name, beamTracks.capacity));
    const shared = {
      beamTracks,
      trackCount: beamTracks.tally,
      trialCount: seeds.tally,
      beam: beamOf(step),
      totals,
      favourites,
    };
    step.run(startTrials, seeds, { ...shared, peaks: seeds, refitted: trials });
    TEMPERATURES.forEach((temperature, iteration) => {
      const bindings = {
        ...shared,
        trials,
        refitted,
        annealing: { temperature, isPruning: PRUNING.includes(iteration) },
      };
      step.run(shareTracks, beamTracks, bindings);
      step.run(refitTrials, seeds, bindings);
      [trials, refitted] = [refitted, trials];
    });

    const found = step.scratchEach('found vertices', VERTICES.layout, seeds);
    const flags = flagsFor(step, seeds);
    step.run(shareTracks, beamTracks, { ...shared, trials, annealing: { temperature: 1, isPruning: false } });
    step.run(describePrimaries, seeds, { ...shared, trials, found, flags });
    const vertices = publishVertices(step, { found, flags, members: beamTracks, favourites });
    step.run(markHardest, 1, { vertices, vertexCount: vertices.tally });
  },
};
