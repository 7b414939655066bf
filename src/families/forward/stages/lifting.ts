import chooseLifts from '../../../../shaders/forward/choose_lifts.wgsl';
import liftTracks from '../../../../shaders/forward/lift_tracks.wgsl';
import liftsLibrary from '../../../../shaders/forward/lifts.wgsl';
import { CANDIDATES, GRID_BINS, GRID_HITS, HITS, type Product } from '../../../engine/product.ts';
import { defineStage } from '../../../engine/stage.ts';
import { compact, flagsFor } from '../../../gpu/lists.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { maxCut, minCut } from '../../../tracking/parameters.ts';

export const RZ_TRACKS: Product = { ...CANDIDATES, name: 'r–z tracks' };

/** As in the shaders: the threads of a track, and the pairs of stations that a line may start from. */
const [SHARES, PATTERNS] = [16, 4];

export const lifting = defineStage({
  name: 'lifting',
  title: 'Space tracks',
  summary: "Finds the radial strips that meet each r–z track's cone on one straight line.",
  reads: [RZ_TRACKS, GRID_HITS, GRID_BINS, HITS],
  writes: [CANDIDATES],
  parameters: [
    maxCut({
      name: 'maxChi2',
      label: 'Strip χ²',
      default: 25,
      min: 0.01,
      max: 200,
      help: 'How far a strip may lie from the line.',
    }),
    maxCut({
      name: 'maxSideways',
      label: 'Sideways step',
      unit: 'mm',
      default: 1.5,
      min: 0.001,
      max: 10,
      help: 'How far the first two strips may differ around the beam.',
    }),
    minCut({
      name: 'minFound',
      label: 'Strips found',
      default: 0.6,
      min: 0.2,
      max: 1,
      scale: 'linear',
      help: "The share of a track's stations that must give a strip.",
    }),
  ],
  byParticle: { steering: ['maxChi2'] },
  encode(step) {
    const rzTracks = step.read(RZ_TRACKS);
    const [found, flags] = [step.scratchEach('lifted', CANDIDATES.layout, rzTracks), flagsFor(step, rzTracks)];
    const lifts = step.scratchList('lifts', liftsLibrary.structs.Lift, SHARES * rzTracks.capacity);
    const bestLifts = step.scratchEach('best lifts', lifts.layout, rzTracks);
    for (let pattern = 0; pattern < PATTERNS; pattern++) {
      const shared = { rzTracks, lifts, bestLifts, lifting: { pattern } };
      step.run(liftTracks, lifts.capacity, { ...hitBindings(step), ...shared, trackCount: rzTracks.tally });
      step.run(chooseLifts, rzTracks, { ...shared, found, flags });
    }
    compact(step, found, flags, step.write(CANDIDATES, rzTracks.capacity));
  },
});
