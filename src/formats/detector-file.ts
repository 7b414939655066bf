// A detector as JSON: see docs/detector.md.

import { z } from 'zod';
import { type Detector, MAX_LAYERS, MAX_SENSORS, orderLayers, SENSOR_KINDS } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { isStrength, STRENGTHS, uniformField } from '../event/field.ts';
import { MIN_STRIP_LENGTH, sigmaOfStrip } from '../event/strips.ts';
import { CATALOGUE } from '../experiments/catalogue.ts';
import { familyOf } from '../families/family.ts';
import { FAMILIES } from '../families/index.ts';
import { checkEncoding, parseHandTyped, type Warn } from './hand-typed.ts';
import { checkShape, isRecord } from './json.ts';
import { LIMITS } from './limits.ts';
import { readText, type Source } from './source.ts';

export const DETECTOR_FORMAT = 'sagitta-detector';
const VERSION = 1;

const length = z.number().min(-1e5).max(1e5);
const vector = z.tuple([length, length, length]);
const slope = z.number().min(-1).max(1);
const size = z.number().min(1e-4).max(1e4);
const CHAINS = CATALOGUE.flatMap(({ name, family }) =>
  FAMILIES.find((own) => own.name === family)?.unnamed ? [] : name,
);

const layer = z
  .strictObject({
    name: z.string().min(1).max(80).optional(),
    shape: z.enum(['cylinder', 'disc', 'plane']),
    position: length,
    low: length,
    high: length,
    halfDepth: z.number().min(0).max(1e3).default(0),
    sigmaU: size.default(0.02),
    sigmaV: size.optional(),
    stripLength: z.number().min(MIN_STRIP_LENGTH).max(1e4).optional(),
    material: z.number().min(0).max(1).default(0.01),
    leastCosine: z.number().min(0.01).max(1).default(0.1),
    lossScale: z.number().min(0).max(100).default(1),
    pads: z
      .strictObject({
        sectors: z.int().min(6).max(24),
        rows: z.int().min(1).max(1000),
        width: z.number().min(0.1).max(100),
      })
      .optional(),
    sensor: z
      .strictObject({
        kind: z.enum(SENSOR_KINDS),
        pitch: size,
        stereo: z.number().min(-1).max(1),
        length: size,
        driftVelocity: z.number().min(0.001).max(1).optional(),
      })
      .optional(),
    shift: vector.optional(),
    side: z.number().min(-7).max(7).optional(),
    alignment: z
      .strictObject({
        shift: z.tuple([length, length]).default([0, 0]),
        rotation: z.number().min(-7).max(7).default(0),
      })
      .optional(),
    isPassive: z.boolean().optional(),
    volumeId: z.int().min(-1e6).max(1e6).default(0),
    layerId: z.int().min(-5e5).max(5e5).optional(),
  })
  .refine(({ sigmaV, stripLength }) => !(sigmaV && stripLength), {
    path: ['stripLength'],
    message: 'sets sigmaV, so give only one of the two',
  })
  .refine(({ low, high }) => low < high, { path: ['high'], message: 'must be above low' })
  .refine(({ shape, position }) => shape !== 'cylinder' || position > 0, {
    path: ['position'],
    message: 'a radius must be positive',
  })
  .refine(({ shape, low }) => shape !== 'disc' || low >= 0, { path: ['low'], message: 'a radius cannot be negative' });

const schema = z.strictObject({
  format: z.literal(DETECTOR_FORMAT),
  version: z.int().min(1),
  comment: z.string().optional(),
  chain: z.enum(CHAINS).optional(),
  isPartial: z.boolean().optional(),
  field: z.preprocess(
    (given) => (typeof given === 'number' ? { strength: given } : given),
    z
      .strictObject({
        strength: z.number(),
        profile: z.tuple([z.number(), z.number(), z.number(), z.number()]).optional(),
        centre: vector.optional(),
        reach: z.number().positive().optional(),
        dipole: z
          .tuple([length, length])
          .refine(([from, to]) => from <= to, 'must not end before it starts')
          .optional(),
      })
      .refine(({ strength, dipole }) => isStrength(strength) || (dipole && Math.abs(strength) < 0.01), {
        path: ['strength'],
        message: `must be ${STRENGTHS}`,
      }),
  ),
  beamSpot: z
    .strictObject({ position: vector, size: z.tuple([size, size, size]) })
    .default({ position: [0, 0, 0], size: [0.02, 0.02, 50] }),
  parallelBeam: z
    .strictObject({ slopes: z.tuple([slope, slope]).default([0, 0]), divergence: z.number().min(1e-6).max(0.5) })
    .optional(),
  layers: z.array(layer).max(MAX_LAYERS),
});

export function checkDetector(name: string, json: unknown): Detector {
  if (isRecord(json) && Number(json.version) > VERSION)
    throw new InputError(
      `${name}: the detector has version ${Number(json.version)}, and this Sagitta reads up to ${VERSION}`,
    );
  const {
    chain,
    isPartial,
    field,
    beamSpot,
    parallelBeam,
    layers: given,
  } = checkShape(name, json, schema, 'a detector');
  const layers = given.map(({ stripLength, ...own }, index) => ({
    ...own,
    sigmaV: stripLength ? sigmaOfStrip(stripLength) : (own.sigmaV ?? 0.02),
    name: own.name ?? `${own.shape} ${index + 1}`,
    layerId: own.layerId ?? index,
  }));
  for (const [index, own] of layers.entries()) {
    const earlier = layers.slice(0, index);
    const clash = earlier.some((other) => other.name === own.name)
      ? `the name ${quote(own.name)}`
      : !own.isPassive &&
        earlier.some((other) => !other.isPassive && other.volumeId === own.volumeId && other.layerId === own.layerId) &&
        'its volumeId and layerId';
    if (clash) throw new InputError(`${name}: not a detector: layers.${index}: an earlier layer has ${clash} too`);
  }
  if (!chain && (field.dipole || layers.some(({ sensor }) => sensor)))
    throw new InputError(`${name}: not a detector: chain: a dipole or a sensor needs one of ${CHAINS.join(', ')}`);
  if (layers.length > MAX_SENSORS && layers.some(({ sensor }) => sensor))
    throw new InputError(`${name}: not a detector: layers: with a sensor there may be at most ${MAX_SENSORS}`);
  const detector: Detector = {
    layers: orderLayers(layers),
    field: { ...uniformField(field.strength), ...field },
    beamSpot,
    ...(parallelBeam && { parallelBeam }),
    ...(chain && { chain }),
    ...(isPartial && { isPartial }),
  };
  const [implied] = chain ? [] : FAMILIES.flatMap(({ chainOf }) => chainOf?.(detector) ?? []);
  if (implied) detector.chain = implied;
  const { faultOf, needsField } = familyOf(detector);
  const isTooWeak = Math.abs(field.strength) < 0.01 && needsField?.(detector);
  const fault = isTooWeak
    ? 'field.strength: must be from 0.01 to 20 T in size, as this kind of detector finds tracks by how they bend'
    : faultOf?.(detector);
  if (fault) throw new InputError(`${name}: not a detector: ${fault}`);
  return detector;
}

export async function readDetector(source: Source, warn?: Warn): Promise<Detector> {
  const [{ name }, text] = [source, await readText(source, LIMITS.jsonBytes)];
  checkEncoding(name, text);
  const detector = await parseHandTyped(name, text, schema, (json) => checkDetector(name, json), warn);
  if (detector.layers.every(({ isPassive }) => isPassive))
    throw new InputError(`${source.name}: not a detector: layers: none of them records hits`);
  return detector;
}

export function detectorJson({ chain, isPartial, field, beamSpot, parallelBeam, layers }: Detector): object {
  return {
    format: DETECTOR_FORMAT,
    version: VERSION,
    ...(chain && { chain }),
    ...(isPartial && { isPartial }),
    field,
    beamSpot,
    ...(parallelBeam && { parallelBeam }),
    layers,
  };
}

/** A line a layer, for editing by hand. */
export function writeDetector(detector: Detector): string {
  const lines = Object.entries(detectorJson(detector)).map(([key, value]) => {
    const layers = detector.layers.map(
      ({ name, shape, position, ...rest }) => `    ${JSON.stringify({ name, shape, position, ...rest })}`,
    );
    return `  "${key}": ${key === 'layers' ? `[\n${layers.join(',\n')}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** The detector of an event, in a form that reads the event's hits again even if some lie on no layer. */
export function writeDetectorFor({ unused }: Pick<CollisionEvent, 'unused'>, detector: Detector): string {
  return writeDetector(
    unused && !detector.layers.some(({ pads }) => pads) ? { ...detector, isPartial: true } : detector,
  );
}
