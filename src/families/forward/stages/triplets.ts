import findTriplets from '../../../../shaders/forward/find_triplets.wgsl';
import { GRID_BINS, GRID_HITS, HITS, TIMES, TRACKLETS } from '../../../engine/product.ts';
import { defineStage, type Step } from '../../../engine/stage.ts';
import { quadOf } from '../../../gpu/layout.ts';
import { compact, fill, flagsFor } from '../../../gpu/lists.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { maxCut } from '../../../tracking/parameters.ts';

export const TRIPLETS = { ...TRACKLETS, name: 'triplets' };

export function pixelBindings(step: Step) {
  const [times] = step.readAll(TIMES);
  const { layers } = step.detector;
  const pixels = layers.filter(({ sensor, isPassive }) => !isPassive && (sensor?.kind ?? 'points') === 'points');
  const isPixel = quadOf([]);
  for (const index of pixels.map((layer) => layers.indexOf(layer))) isPixel[Math.min(index >> 5, 3)] |= 1 << index;
  const low = Math.min(...pixels.map((layer) => layer.low));
  const high = Math.max(...pixels.map((layer) => layer.high));
  return { ...hitBindings(step), times: times ?? step.read(HITS), modules: { isPixel, low, high, hasTimes: !!times } };
}

/**
 * The first pass is for tracks of four hits or more in a row, and any such has a middle hit on every second station.
 * Later passes try every hit that is left.
 */
export function seedingOf({ settings }: Step<'maxGap'>): { isSparse: boolean } {
  return { isSparse: settings.passIndex === 0 && settings.maxGap === 2 };
}

export const triplets = defineStage({
  name: 'triplets',
  title: 'Triplets',
  summary: 'Gives each hit the straightest line from a module before it to a module after it, within a window in φ.',
  reads: [GRID_HITS, GRID_BINS, HITS],
  writes: [TRIPLETS],
  parameters: [
    maxCut({
      name: 'maxPhi',
      label: 'φ window',
      unit: 'rad',
      default: 1.3,
      min: 0.0002,
      max: 1.5,
      help: 'How far two hits may differ in φ. Tracks from the beam need little, and decays more.',
    }),
    maxCut({
      name: 'maxKink',
      label: 'Kink',
      unit: 'σ',
      default: 20,
      min: 0.1,
      max: 60,
      help: "How far the third hit may lie from the pair's line, for the scattering of a typical track.",
    }),
    maxCut({
      name: 'maxGap',
      label: 'Modules apart',
      default: 4,
      min: 1,
      max: 8,
      scale: 'integer',
      help: 'Modules alternate sides, so at 2 a triplet keeps to neighbours on one side.',
    }),
    maxCut({ name: 'maxSlope', label: 'Slope', default: 1.2, min: 0.02, max: 2, help: 'The steepest dr/dz.' }),
    maxCut({
      name: 'maxDelay',
      label: 'Time',
      unit: 'ns',
      default: 0.1,
      min: 0.0001,
      max: 10,
      help: 'How far the time between two hits may be from that of light, where the file has times.',
    }),
  ],
  cost: { perItemIn: { operations: 1500, bytes: 80, gathers: 60 } },
  takesBatches: true,
  byParticle: { steering: ['maxPhi', 'maxKink', 'maxGap', 'maxSlope'] },
  encode(step) {
    const hits = step.read(HITS);
    const [best, flags] = [step.scratchEach('best triplets', TRACKLETS.layout, hits), flagsFor(step, hits)];
    fill(step, flags, hits, 0);
    step.run(findTriplets, step.read(GRID_HITS), { ...pixelBindings(step), seeding: seedingOf(step), best, flags });
    compact(step, best, flags, step.write(TRIPLETS, hits.capacity));
  },
});
