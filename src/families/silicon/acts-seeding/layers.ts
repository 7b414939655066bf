// Which layers give space points.
import { itemsOf, type Values } from '../../../engine/parameter.ts';
import { UnworkableValues } from '../../../engine/runner.ts';
import type { Detector } from '../../../event/detector.ts';
import { quote } from '../../../event/errors.ts';
import { NAME } from './parameters.ts';

/** In mm. A layer that measures both directions as well as this is of pixels. */
const PIXEL_ERROR = 0.1;

/** Unless layers are named: the pixels, or every layer of points if the pixels are too few to make a seed. */
export function layersOf({ layers }: Detector, values: Values): boolean[] {
  const named = itemsOf(values.layers);
  const unknown = named.find((name) => !layers.some((layer) => layer.name === name && !layer.isPassive));
  if (unknown) throw new UnworkableValues(`${NAME}.layers names ${quote(unknown)}, and the detector has no such layer`);
  if (named.length) return layers.map(({ name }) => named.includes(name));
  const points = layers.map(({ isPassive, sensor }) => !isPassive && (sensor?.kind ?? 'points') === 'points');
  const pixels = layers.map(({ sigmaU, sigmaV }, i) => points[i] && Math.max(sigmaU, sigmaV) <= PIXEL_ERROR);
  return pixels.filter(Boolean).length >= 3 ? pixels : points;
}
