// What a file says of its layers. One event has too few hits to show them unaided.
import type { LayerHint } from '../../event/layers/find.ts';
import type { RoundShape } from '../../event/layers/surface.ts';
import { type Hit, normalOf } from './hits.ts';
import type { Store } from './store.ts';

/** The fields of a cellID that tell layers apart. */
const LAYER_FIELDS = ['system', 'side', 'barrel', 'superlayer', 'layer'];
/** A sensor whose normal has more than this along z is on a disc, and one with less than the rest on a cylinder. */
const FACING = 0.9;

/**
 * The bits of a cellID that name its layer. Nothing if it has no field `layer`.
 * @param encoding DD4hep's: fields of `NAME:WIDTH` or `NAME:START:WIDTH`, where a negative width means a signed field.
 */
export function layerMaskOf(encoding: string): bigint | undefined {
  let [mask, next, hasLayer] = [0n, 0, false];
  for (const field of encoding.split(',')) {
    const [name, ...numbers] = field.split(':').map((word) => word.trim());
    const [start, width] = numbers.length > 1 ? numbers.map(Number) : [next, Number(numbers[0])];
    next = start + Math.abs(width);
    if (!Number.isInteger(start) || !Number.isInteger(width) || start < 0 || next > 64) return undefined;
    if (LAYER_FIELDS.includes(name)) mask |= (1n << BigInt(next)) - (1n << BigInt(start));
    hasLayer ||= name === 'layer';
  }
  return hasLayer ? mask : undefined;
}

function shapeOfName(name: string): RoundShape | undefined {
  const [isBarrel, isDisc] = [/barrel/i.test(name), /endcap|dis[ck]/i.test(name)];
  return isBarrel === isDisc ? undefined : isBarrel ? 'cylinder' : 'disc';
}

function shapeOfSensor(hit: Hit): RoundShape | undefined {
  const along = Math.abs(normalOf(hit)?.[2] ?? Number.NaN);
  return along > FACING ? 'disc' : along < 1 - FACING ? 'cylinder' : undefined;
}

/** By each hit's collection, the way that its sensor faces, and the layer in its cellID. */
export function hintsOf(hits: Hit[], parameters: Store['parameters']): LayerHint[] {
  const collections = new Map(
    [...new Set(hits.map(({ collection }) => collection))].map((collection) => [
      collection,
      {
        mask: layerMaskOf(String(parameters.get(`${collection.name}__CellIDEncoding`))),
        named: shapeOfName(collection.name),
      },
    ]),
  );
  const known = new Map<string, LayerHint>();
  return hits.map((hit) => {
    const { collection, index, position } = hit;
    const { mask, named } = collections.get(collection) ?? {};
    const shape = shapeOfSensor(hit) ?? named;
    // Some encodings have no field for the side.
    const side = shape === 'disc' && position[2] > 0;
    const name = `${collection.name} ${shape} ${side} ${mask && collection.cellId(index) & mask}`;
    if (!known.has(name)) known.set(name, { name, shape, isLayer: !!mask });
    return known.get(name) as LayerHint;
  });
}
