// Cylinders and discs of silicon about the beam, in a solenoid.
import type { Line } from '../../display/drawing.ts';
import { roundLines, samples } from '../../display/shapes.ts';
import { type Detector, distanceFromLayer, type Layer, nearestLayer, TOLERANCE } from '../../event/detector.ts';
import { type Hits, hitPosition } from '../../event/event.ts';
import { fly, norm, plus, type TrackState } from '../../event/helix.ts';
import { endsOfStrip, hasStrips } from '../../event/strips.ts';
import type { Vector } from '../../event/units.ts';
import { CUSTOM } from '../../formats/options.ts';
import type { Family } from '../family.ts';
import { simulate } from './simulation.ts';

/** Of this many hits spread over a file, all but a few must lie on the layers. */
const SAMPLE = { hits: 2000, strays: 0.02 };

function recognises({ layers }: Detector, count: number, pointAt: (index: number) => Vector): boolean {
  const step = Math.ceil(count / SAMPLE.hits);
  let strays = 0;
  for (let i = 0; i < count; i += step) {
    const distance = distanceFromLayer(layers[nearestLayer(layers, pointAt(i))], pointAt(i));
    if (!(distance <= TOLERANCE.far)) return false;
    if (distance > TOLERANCE.usual) strays += step;
  }
  return strays <= SAMPLE.strays * count;
}

function planeLines({ position, low, high }: Layer): Line[] {
  const corners = [low, low, high, high, low, low];
  return [{ points: samples(4, (t) => [position, corners[4 * t], corners[4 * t + 1]]), opacity: 0.35 }];
}

/** A way through the middles of strips would zigzag, so such a particle is drawn as it set out, to its furthest hit. */
function particlePoints(
  { layers, field }: Detector,
  hits: Hits,
  birth: TrackState,
  own: number[],
): Vector[] | undefined {
  if (!own.some((hit) => hasStrips(layers[hits.layers[hit]]))) return undefined;
  const awayOf = (point: Vector): number => norm(plus(point, birth.position, -1));
  const reach = Math.max(...own.map((hit) => awayOf(hitPosition(hits, hit))));
  const points = [birth.position];
  for (let state = birth; points.length < 96 && awayOf(state.position) < 0.99 * reach; points.push(state.position))
    state = fly(field, state, reach / 32);
  return points;
}

export const family: Family = {
  name: 'silicon',
  unnamed: { has: ({ layers }) => !layers.some(({ pads }) => pads), experiment: CUSTOM },
  hasRois: true,
  placing: { recognises },
  simulate,
  drawing: {
    linesOf: (layer, view) => (layer.shape === 'plane' ? planeLines(layer) : roundLines(layer, view)),
    particlePoints,
    outlines: {
      noun: 'strips',
      existOn: hasStrips,
      of({ layers }, hits, hit) {
        const layer = layers[hits.layers[hit]];
        return hasStrips(layer) ? [endsOfStrip(layer, hitPosition(hits, hit))] : [];
      },
    },
  },
};
