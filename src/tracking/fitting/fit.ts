import addBeam from '../../../shaders/tracking/fitting/add_beam.wgsl';
import countUnsmoothed from '../../../shaders/tracking/fitting/count_unsmoothed.wgsl';
import filterScalar from '../../../shaders/tracking/fitting/filter_scalar.wgsl';
import filterTracks from '../../../shaders/tracking/fitting/filter_tracks.wgsl';
import finishTracks from '../../../shaders/tracking/fitting/finish_tracks.wgsl';
import fitLibrary from '../../../shaders/tracking/fitting/fit.wgsl';
import inspectFit from '../../../shaders/tracking/fitting/inspect_fit.wgsl';
import reopenFit from '../../../shaders/tracking/fitting/reopen_fit.wgsl';
import smoothTracks from '../../../shaders/tracking/fitting/smooth_tracks.wgsl';
import startFits from '../../../shaders/tracking/fitting/start_fits.wgsl';
import { USUAL_HYPOTHESIS } from '../../engine/hypothesis.ts';
import { type Candidate, HITS, RESIDUALS, SELECTED, TRACKS, usedHits } from '../../engine/product.ts';
import { defineStage, type Step } from '../../engine/stage.ts';
import { sizeOf, unpackAll } from '../../gpu/layout.ts';
import type { List } from '../../gpu/memory.ts';
import { excessOf } from '../excess.ts';
import { SCATTERING_SCALE, setting } from '../parameters.ts';
import { cutAccidents, MAX_ACCIDENTS } from './accidents.ts';
import { clearResiduals, endScratch, FITTED_CANDIDATES, gatherCandidates, INNER_STATES, outlierCut } from './common.ts';
import { cutTracks } from './cut-tracks.ts';
import { readSteps } from './inspect.ts';

/** As in `fit.wgsl`. */
const MAX_NODES = 30;
const UNSMOOTHED = excessOf(
  'tracks',
  `had more than ${MAX_NODES} hits and layers crossed without one, and got no smoothing, residuals or outlier removal`,
);
/** Tracks filtered at once. Their nodes take 53 MiB. */
const BATCH = 8192;

/** What the fit's kernels bind, apart from its products. */
function fitScratch(step: Step, candidates: List, batchSize: number) {
  return {
    hits: step.read(HITS),
    candidates,
    trackCount: candidates.tally,
    ...endScratch(step, candidates),
    nodes: step.scratchList('nodes', fitLibrary.structs.Node, MAX_NODES * batchSize),
  };
}

export const fit = defineStage({
  name: 'fit',
  title: 'Track fit',
  summary: 'Fits each track to five helix parameters at the beam, with their covariance.',
  reads: [SELECTED, HITS],
  writes: [TRACKS, RESIDUALS, INNER_STATES, FITTED_CANDIDATES],
  parameters: [
    {
      kind: 'choice',
      name: 'method',
      label: 'Filter',
      default: 'kalman',
      options: { kalman: 'Full', scalar: 'Scalar' },
      help: 'The full filter smooths and removes outliers. The scalar one fits the two projections apart, and is faster.',
    },
    outlierCut({
      when: { method: ['kalman'], maxOutliers: [1, 2, 3, 4, 5] },
      default: 30,
      min: 2,
      help: "The sum of a hit's two squared pulls, above which it is dropped and the track fitted again.",
    }),
    setting({
      name: 'maxOutliers',
      label: 'Outliers dropped',
      when: { method: ['kalman'] },
      default: 2,
      min: 0,
      max: 5,
      scale: 'integer',
      help: 'The most hits that the fit drops from one track.',
    }),
    SCATTERING_SCALE,
    {
      kind: 'switch',
      name: 'usesBeam',
      label: 'Through the beam',
      default: false,
      help: 'Counts the beam as a hit of each track that agrees with it. A short track gains much in momentum, and its d0 then says little.',
    },
    MAX_ACCIDENTS,
    setting({
      name: 'mass',
      label: 'Mass',
      unit: 'GeV',
      default: USUAL_HYPOTHESIS.mass,
      min: 0.0005,
      max: 4,
      help: 'The mass that finding and fit assume for scattering and energy loss. An electron has 0.000511, a muon 0.1057, a pion 0.1396, a kaon 0.4937 and a proton 0.9383.',
    }),
    setting({
      name: 'momentum',
      label: 'Assumed momentum',
      needs: 'no field',
      unit: 'GeV',
      default: USUAL_HYPOTHESIS.momentum,
      min: 0.01,
      max: 500,
      help: 'With no field, finding and fit size the scattering by this momentum across the beam. Much softer tracks lose hits, and much stiffer ones get errors that are too large.',
    }),
  ],
  hypothesisOf: ({ mass, momentum }) => ({ mass: Number(mass), momentum: Number(momentum) }),
  borrows: ['links.minPt', 'links.maxD0', 'links.maxZ0'],
  cost: { perItemIn: { operations: 45_000, bytes: 6500, gathers: 1500 } },
  takesBatches: true,
  /** Always by the full filter, on the hits that the track kept. */
  async inspectTrack(track, view) {
    const [candidates, tracks] = [FITTED_CANDIDATES, TRACKS].map(view.written);
    const steps = await readSteps(track, view, (step, own) => {
      const innerStates = step.scratchEach('inner states', INNER_STATES.layout, candidates);
      const bindings = {
        ...fitScratch(step, candidates, 1),
        ...own,
        tracks,
        innerStates,
        batch: { first: track, size: 1 },
      };
      for (const kernel of [reopenFit, filterTracks, inspectFit]) step.run(kernel, 1, bindings);
    });
    const size = sizeOf(candidates.layout);
    const bytes = (await view.read(FITTED_CANDIDATES)).slice(track * size, (track + 1) * size);
    const [candidate] = unpackAll<Candidate>(candidates.layout, bytes);
    return { steps, candidate: { ...candidate, hits: usedHits(candidate.hits) } };
  },
  encode(step) {
    const candidates = gatherCandidates(step, step.plan.stage.reads[0], step.read(HITS).capacity / 7);
    const residuals = clearResiduals(step);
    const tracks = step.writeEach(TRACKS, candidates);
    const size = Math.min(BATCH, candidates.capacity);
    const bindings = {
      ...fitScratch(step, candidates, size),
      tracks,
      residuals,
      innerStates: step.writeEach(INNER_STATES, candidates),
    };
    step.run(startFits, candidates, bindings);
    if (step.values.method === 'scalar') step.run(filterScalar, candidates, bindings);
    else {
      for (let first = 0; first < candidates.capacity; first += size) {
        for (let dropsLeft = step.settings.maxOutliers; dropsLeft >= 0; dropsLeft--) {
          const round = { ...bindings, batch: { first, size }, dropping: { mayDrop: dropsLeft > 0 } };
          for (const kernel of [filterTracks, smoothTracks]) step.run(kernel, size, round);
        }
      }
      step.run(countUnsmoothed, candidates, { ...bindings, excess: step.excess(UNSMOOTHED) });
    }
    if (step.values.usesBeam) step.run(addBeam, candidates, bindings);
    step.run(finishTracks, candidates, bindings);
    cutTracks(step, tracks);
    cutAccidents(step, candidates, tracks);
  },
});
