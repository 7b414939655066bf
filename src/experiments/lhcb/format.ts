// The JSON of LHCb's simulated vertex locator: hits module by module, and the particles with their hits.

import { z } from 'zod';
import { type Detector, distanceFromLayer, withField } from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import {
  type CollisionEvent,
  emptyHits,
  type Hits,
  hitPosition,
  NOISE,
  type Particle,
  type Truth,
} from '../../event/event.ts';
import type { Vector } from '../../event/units.ts';
import { inSetting } from '../../formats/assumptions.ts';
import type { Format } from '../../formats/format.ts';
import { checkShape, isRecord, jsonOf } from '../../formats/json.ts';
import { LeftOut } from '../../formats/left-out.ts';
import type { ReadOptions } from '../../formats/options.ts';
import { about } from './about.ts';

/** In mm, from its module. */
const TOLERANCE = 5;

/** Python writes a value that it lacks as NaN or null. */
const isLacking = (value: unknown): boolean => value === null || (typeof value === 'number' && !Number.isFinite(value));
const column = z.array(
  z.preprocess((value) => (isLacking(value) ? Number.NaN : value), z.number().min(-1e6).max(1e6).or(z.nan())),
);
const schema = z.object({
  module_prefix_sum: z.array(z.int().min(0)),
  x: column,
  y: column,
  z: column,
  t: column.nullish(),
  montecarlo: z.object({ description: z.array(z.string()), particles: z.array(z.array(z.unknown())) }).nullish(),
});
const flag = z.union([z.number(), z.boolean()]).optional();
const particleSchema = z.object({
  hits: z.array(z.int().min(0)),
  key: z.number().optional(),
  pid: z.number().optional(),
  pt: z.number().min(0).max(1e9).optional(),
  eta: z.number().min(-30).max(30).optional(),
  phi: z.number().optional(),
  charge: z.number().optional(),
  hasVelo: flag,
  isLong: flag,
  fromBeautyDecay: flag,
  fromCharmDecay: flag,
  fromStrangeDecay: flag,
});

const locators = new WeakMap<Detector, Detector>();

/** The files hold the pixels alone, which lie in no field. */
function locatorOf(whole: Detector): Detector {
  const layers = whole.layers.filter(({ sensor }) => sensor?.kind === 'points');
  if (!locators.has(whole)) locators.set(whole, withField({ ...whole, layers }, 0));
  return locators.get(whole) as Detector;
}

/**
 * As LHCb counts them, the reconstructible particles are those with `hasVelo`, less electrons.
 * @param places for each of the file's hits, its index in `hits`, or −1 if it was left out.
 */
function truthOf(
  file: string,
  hits: Hits,
  places: Int32Array,
  { description, particles: rows }: NonNullable<z.infer<typeof schema>['montecarlo']>,
): Truth {
  const [labels, otherLabels] = [0, 1].map(() => new Int32Array(hits.count).fill(NOISE));
  const particles = rows.map((row, index): Particle => {
    const place = `${file}, particle ${index}`;
    const fields = Object.fromEntries(description.map((name, i) => [name, isLacking(row[i]) ? undefined : row[i]]));
    const own = checkShape(place, fields, particleSchema, 'a particle');
    const { key = index, pid: pdg = 0, pt, eta, phi = 0, charge = 0, hasVelo = true } = own;
    const beyond = own.hits.find((hit) => hit >= places.length);
    if (beyond !== undefined)
      throw new InputError(`${place}: it has hit ${beyond}, and the event has only ${places.length}`);
    const kept = own.hits.map((hit) => places[hit]).filter((hit) => hit >= 0);
    for (const hit of kept) (labels[hit] === NOISE ? labels : otherLabels)[hit] = index;
    const [first] = kept
      .map((hit) => hitPosition(hits, hit))
      .sort((a, b) => Math.hypot(a[0], a[1]) - Math.hypot(b[0], b[1]));
    const particle = {
      id: String(key),
      isPrimary: !(own.fromBeautyDecay || own.fromCharmDecay || own.fromStrangeDecay),
      collision: 0,
      wanted: Math.abs(pdg) === 11 || !hasVelo ? 0 : own.isLong ? 2 : 1,
    };
    if (!pt || eta === undefined || !first) return particle;
    const momentum: typeof first = [
      (pt / 1000) * Math.cos(phi),
      (pt / 1000) * Math.sin(phi),
      (pt / 1000) * Math.sinh(eta),
    ];
    return { ...particle, birth: { position: first, momentum, charge: Math.round(charge), pdg, isUnplaced: true } };
  });
  return { particles, labels, otherLabels };
}

function readVeloEvent(file: string, json: unknown, name: string, options: ReadOptions): CollisionEvent {
  const { module_prefix_sum: starts, montecarlo, ...columns } = checkShape(file, json, schema, 'a VELO event');
  const detector = locatorOf(options.detector?.chain === about.name ? options.detector : options.detectors[about.name]);
  const { layers } = detector;
  const count = starts.at(-1) ?? 0;
  if (starts.length !== layers.length + 1 || starts.some((start, i) => (i ? start < starts[i - 1] : start > 0)))
    throw new InputError(
      `${file}: module_prefix_sum must rise from 0 in ${layers.length + 1} numbers, one more than the modules`,
    );
  for (const [key, values] of Object.entries(columns))
    if (values && values.length !== count)
      throw new InputError(`${file}: ${key} has ${values.length} values, and module_prefix_sum counts ${count} hits`);
  const leftOut = new LeftOut(file, 'hit');
  const kept: { id: number; layer: number; position: Vector }[] = [];
  const places = new Int32Array(count).fill(-1);
  for (const [index, layer] of layers.entries()) {
    for (let id = starts[index]; id < starts[index + 1]; id++) {
      const position: Vector = [columns.x[id], columns.y[id], columns.z[id]];
      if (position.some(Number.isNaN)) {
        leftOut.add(new InputError(`${file}, hit ${id}: its position is not three numbers`));
        continue;
      }
      const distance = distanceFromLayer(layer, position);
      if (distance > TOLERANCE)
        throw new InputError(`${file}, hit ${id}: it lies ${distance.toPrecision(4)} mm from its ${layer.name}`);
      places[id] = kept.push({ id, layer: index, position }) - 1;
      leftOut.keep();
    }
  }
  const hits = emptyHits(kept.length);
  for (const [hit, { id, layer, position }] of kept.entries()) {
    hits.positions.set(position, 3 * hit);
    [hits.ids[hit], hits.layers[hit]] = [id, layer];
  }
  const { t: times } = columns;
  if (times) hits.times = Float32Array.from(kept, ({ id }) => times[id]);
  return {
    name,
    experiment: about.name,
    detector,
    measurements: { hits },
    truth: montecarlo ? truthOf(file, hits, places, montecarlo) : undefined,
    warnings: [
      ...leftOut.warnings(),
      ...(options.field ? ['the field is not used, as the vertex locator lies outside it'] : []),
    ],
    notes: ['The vertex locator lies in no field, so its tracks have no momentum'],
  };
}

export const format: Format = {
  title: 'a VELO event',
  async recognise({ head, isJson, json }) {
    if (isJson && head.includes('"module_prefix_sum"')) return true;
    const parsed = await json();
    return isRecord(parsed) && 'module_prefix_sum' in parsed;
  },
  list: async () => ({ hasTruth: true }),
  read: async ({ main, name }, options) =>
    inSetting(readVeloEvent(main.name, await jsonOf(main, undefined), name, options), { ...options, field: undefined }),
};
