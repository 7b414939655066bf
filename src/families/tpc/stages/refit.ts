import assignClusters from '../../../../shaders/tpc/assign_clusters.wgsl';
import inspectLeg from '../../../../shaders/tpc/inspect_leg.wgsl';
import judgeClusters from '../../../../shaders/tpc/judge_clusters.wgsl';
import reachBeam from '../../../../shaders/tpc/reach_beam.wgsl';
import refitLibrary from '../../../../shaders/tpc/refit.wgsl';
import refitLegs from '../../../../shaders/tpc/refit_legs.wgsl';
import smoothByScan from '../../../../shaders/tpc/smooth_by_scan.wgsl';
import smoothInTurn from '../../../../shaders/tpc/smooth_in_turn.wgsl';
import startRefits from '../../../../shaders/tpc/start_refits.wgsl';
import finishTracks from '../../../../shaders/tracking/fitting/finish_tracks.wgsl';
import { HITS, RESIDUALS, TRACK_OF_HIT, TRACKS } from '../../../engine/product.ts';
import { defineStage } from '../../../engine/stage.ts';
import { NONE } from '../../../gpu/layout.ts';
import { fill } from '../../../gpu/lists.ts';
import { excessOf } from '../../../tracking/excess.ts';
import { clearResiduals, endScratch, INNER_STATES, outlierCut } from '../../../tracking/fitting/common.ts';
import { readSteps } from '../../../tracking/fitting/inspect.ts';
import { SCATTERING_SCALE } from '../../../tracking/parameters.ts';
import { MERGED, SEGMENT_PLACES, SEGMENTS, segmentBindings } from './products.ts';

/** As in `refit.wgsl`. */
const MAX_NODES = 176;
/** Tracks smoothed at once. Their nodes take 60 MiB. */
const BATCH = 3072;

const UNSMOOTHED = excessOf(
  'tracks',
  `had more than ${MAX_NODES} clusters, and kept any outliers among the inner ones`,
  { isUsual: true },
);

export const refit = defineStage({
  name: 'fit',
  title: 'Refit',
  summary:
    'Fits each track inward with energy loss, drops the clusters that lie far from it, and carries it to the beam.',
  reads: [MERGED, SEGMENT_PLACES, HITS],
  writes: [TRACKS, TRACK_OF_HIT, RESIDUALS, INNER_STATES],
  parameters: [
    outlierCut({
      default: 16,
      min: 1,
      help: "The sum of a cluster's two squared pulls, above which it leaves the track.",
    }),
    {
      kind: 'choice',
      name: 'smoother',
      label: 'Smoother',
      default: 'serial',
      options: { serial: 'In turn', scan: 'Prefix scan' },
      help: 'One thread a track, or one a cluster in eight rounds. The scan does more work with far more threads.',
    },
    SCATTERING_SCALE,
  ],
  byParticle: { steering: ['outlierChi2'] },
  inspectTrack: async (track, view) => ({
    steps: await readSteps(track, view, (step, own) => {
      const merged = step.read(MERGED);
      const [legs, tracks] = [
        step.scratchEach('legs', refitLibrary.structs.Leg, merged),
        step.scratchEach('tracks', TRACKS.layout, merged),
      ];
      step.run(startRefits, merged, { hits: step.read(HITS), merged, legs, tracks });
      step.run(inspectLeg, 1, { ...segmentBindings(step), ...own, legs, places: step.read(SEGMENT_PLACES) });
    }),
  }),
  encode(step) {
    const [merged, hits] = [step.read(MERGED), step.read(HITS)];
    const size = Math.min(BATCH, merged.capacity);
    const { Leg, Map: map, Innovation } = refitLibrary.structs;
    const bindings = {
      ...segmentBindings(step),
      merged,
      excess: step.excess(UNSMOOTHED),
      trackCount: merged.tally,
      places: step.read(SEGMENT_PLACES),
      legs: step.scratchEach('legs', Leg, merged),
      maps: step.scratchList('maps', map, MAX_NODES * size),
      innovations: step.scratchList('innovations', Innovation, MAX_NODES * size),
      ...endScratch(step, merged),
      tracks: step.writeEach(TRACKS, merged),
      innerStates: step.writeEach(INNER_STATES, merged),
      owners: step.writeEach(TRACK_OF_HIT, hits),
      residuals: clearResiduals(step),
    };
    fill(step, bindings.owners, hits, NONE);
    step.run(assignClusters, step.read(SEGMENTS), bindings);
    step.run(startRefits, merged, bindings);
    for (let first = 0; first < merged.capacity; first += size) {
      const inBatch = { ...bindings, batch: { first, size } };
      step.run(refitLegs, size, inBatch);
      if (step.values.smoother === 'serial') step.run(smoothInTurn, size, inBatch);
      else
        for (let stride = 1; stride < MAX_NODES; stride *= 2)
          step.run(smoothByScan, size * MAX_NODES, { ...inBatch, scanning: { stride } });
      step.run(judgeClusters, size * MAX_NODES, inBatch);
    }
    step.run(reachBeam, merged, bindings);
    step.run(finishTracks, merged, bindings);
  },
});
