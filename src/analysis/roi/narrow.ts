// The kernels that keep a chain to a region of interest. They come with the cut event, and run at the end of a step.
import cutTracks from '../../../shaders/analysis/roi/cut_tracks.wgsl';
import flagSeeds from '../../../shaders/analysis/roi/flag_seeds.wgsl';
import { HITS, LINKS, TRACKLETS, TRACKS, working } from '../../engine/product.ts';
import type { Output, Step } from '../../engine/stage.ts';
import type { Bounds } from '../../event/roi.ts';
import { sizeOf } from '../../gpu/layout.ts';
import { compact, flagsFor } from '../../gpu/lists.ts';

/**
 * The first passes also find the tracks of the margin, which is cheap and takes their hits away. The later ones have
 * wide windows, in which the hits that are left of tracks from further out would make many times more seeds.
 */
const CLEARING_PASSES = 4;
/** See `Aim` in the kernel. */
const ROOM = { least: 0.02, scattering: 0.01 };

function dropSeeds(step: Step, output: Output, { phi, halfPhi, minEta, maxEta }: Bounds): void {
  const { product, list: items } = output;
  const flags = flagsFor(step, items, 'in the region');
  const [low, high] = [minEta, maxEta].map((eta) => Math.atan(Math.sinh(eta)));
  const aim = {
    ...ROOM,
    phi,
    halfPhi,
    angles: [low, high] as [number, number],
    minPt: Number(step.values.minPt),
    maxD0: Number(step.values.maxD0),
    hits: product === LINKS ? 2 : 3,
    words: sizeOf(items.layout) / 4,
  };
  step.run(flagSeeds, items, { hits: step.read(HITS), items, flags, aim });
  output.list = step.grow(working(`${product.name} in the region`, product.layout), items.capacity);
  compact(step, items, flags, output.list);
}

export function narrow(step: Step, bounds: Bounds): void {
  const { pass, passIndex, seeds } = step.plan;
  // The automaton's seeds are pieces from anywhere along a track, and with no field their scattering is not known.
  const isLate = passIndex >= CLEARING_PASSES && seeds === pass?.seeds && !pass.isCrossing;
  for (const output of step.outputs) {
    const { product, list: tracks } = output;
    if ((product === LINKS || product === TRACKLETS) && isLate && step.detector.field.strength)
      dropSeeds(step, output, bounds);
    if (product !== TRACKS) continue;
    const [high, low] = [bounds.minEta, bounds.maxEta].map((eta) => Math.atan(Math.exp(-eta)));
    step.run(cutTracks, tracks, {
      tracks,
      roi: { middle: [bounds.phi, high + low], half: [bounds.halfPhi, high - low] },
    });
  }
}
