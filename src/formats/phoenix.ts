// The JSON of the Phoenix event display, in mm and MeV: one event, or several by name.

import { z } from 'zod';
import { quote } from '../event/errors.ts';
import type { CollisionEvent, GivenTrack } from '../event/event.ts';
import { isStrength, STRENGTHS } from '../event/field.ts';
import type { Collection, Foreign } from '../event/foreign.ts';
import type { Vector } from '../event/units.ts';
import { inSetting } from './assumptions.ts';
import type { Format } from './format.ts';
import { eventOfPoints } from './hits/events.ts';
import { placePoints } from './hits/placing.ts';
import { checkShape, isRecord, jsonOf } from './json.ts';
import { LeftOut } from './left-out.ts';
import { LIMITS } from './limits.ts';
import type { ReadOptions } from './options.ts';
import { MEV_PER_GEV, readHits, readTracks, readVertices, rescaled } from './phoenix-objects.ts';
import { eventOfTracks, settingOfTracks } from './track-events.ts';

/** ATLAS's, where Phoenix comes from. */
const USUAL_FIELD = 2;
/** Ours. Phoenix passes over keys that it does not know. */
const FIELD_KEY = 'field (T)';

/** Not a record of zod's, which would lose a collection called `__proto__`. */
const group = z.custom<Record<string, unknown>>(isRecord, 'must hold collections by their names').nullish();
const schema = z.object({
  Tracks: group,
  Vertices: group,
  Hits: group,
  [FIELD_KEY]: z.number().refine(isStrength, `must be ${STRENGTHS}`).nullish(),
});

const isEvent = (json: unknown): boolean => isRecord(json) && [json.Tracks, json.Vertices, json.Hits].some(isRecord);

/** The keys of the events that have tracks, vertices or hits. A file that is one event has the empty key. */
function listPhoenixEvents(json: unknown): string[] {
  if (isEvent(json)) return [''];
  return isRecord(json)
    ? Object.keys(json)
        .filter((key) => key && isEvent(json[key]))
        .slice(0, LIMITS.entries + 1)
    : [];
}

/** Tracks are taken as they are, and any hits beside them only drawn. Hits alone are reconstructed. */
async function readPhoenixEvent(
  file: string,
  json: unknown,
  key: string,
  name: string,
  options: ReadOptions,
): Promise<CollisionEvent> {
  const place = key ? `${file}, event ${quote(key)}` : file;
  const given = checkShape(place, key && isRecord(json) ? json[key] : json, schema, 'a Phoenix event');
  const stated = { ...options, field: options.field ?? given[FIELD_KEY] ?? undefined };
  const field = settingOfTracks(stated, USUAL_FIELD).detector.field;
  const leftOut = new LeftOut(place, 'object');
  const positions = readHits(given.Hits ?? {}, place, leftOut);
  const { collections, notes } = readTracks(given.Tracks ?? {}, place, leftOut, field.dipole ? 0 : field.strength);
  const foreign: Foreign = { tracks: collections, vertices: readVertices(given.Vertices ?? {}, place, leftOut) };
  const warnings = leftOut.warnings();
  const listed = collections.flatMap(({ items }) => items);
  const isForeign = collections.length + foreign.vertices.length > 0;
  let event: CollisionEvent;
  if (listed.length || (isForeign && !positions.length)) {
    const tracks = listed.flatMap(({ perigee }) => perigee ?? []);
    event = { ...eventOfTracks(name, tracks, stated, USUAL_FIELD), unused: Float32Array.from(positions) };
  } else {
    const usualField = stated.field ?? USUAL_FIELD;
    const points = { file: place, placeOf: (hit: number) => `hit ${hit}`, positions, hasUnit: true, usualField };
    event = await eventOfPoints(name, { points, placement: placePoints(points, options), options });
  }
  return {
    ...event,
    ...(isForeign && { foreign }),
    warnings: [...warnings, ...event.warnings],
    notes: [...(event.notes ?? []), ...notes],
  };
}

export const format: Format = {
  title: 'Phoenix tracks or hits',
  async recognise({ head, isJson, json }) {
    const parsed = await json();
    // A broken event is an error, and not just a file to pass over.
    return parsed === undefined
      ? isJson && /"(Tracks|Hits|event number)"/.test(head)
      : listPhoenixEvents(parsed).length > 0;
  },
  list: async (source) => ({ parts: listPhoenixEvents(await jsonOf(source, undefined)) }),
  read: async ({ name, main, part = '' }, options) =>
    inSetting(await readPhoenixEvent(main.name, await jsonOf(main, undefined), part, name, options), options),
};

export interface PhoenixEvent {
  name: string;
  field: number;
  hits: Vector[];
  tracks: Collection<{ perigee?: GivenTrack; path?: Vector[] }>[];
  vertices: Collection<Vector>[];
}

export function writePhoenix({ name, field, hits, tracks, vertices }: PhoenixEvent): string {
  const [event = 0, run = 0] = (name.match(/\d+/g) ?? []).map(Number).reverse();
  const rounded = (point: Vector): number[] => point.map((value) => Number(value.toPrecision(7)));
  const byName = <Item>(collections: Collection<Item>[], write: (item: Item) => object): object =>
    Object.fromEntries(collections.map((own) => [own.name, own.items.map(write)]));
  const parametersOf = ({ d0, z0, phi, theta, qop, chi2, ndf, covariance }: GivenTrack): object => ({
    chi2,
    dof: ndf,
    dparams: [d0, z0, phi, theta, qop / MEV_PER_GEV],
    covariance: covariance[0] > 0 ? rescaled(covariance, 1 / MEV_PER_GEV) : undefined,
  });
  const content = {
    'event number': event,
    'run number': run,
    [FIELD_KEY]: field,
    Hits: { Hits: hits.map(rounded) },
    Tracks: byName(tracks, ({ perigee, path = [] }) => ({
      ...(perigee && parametersOf(perigee)),
      pos: path.map(rounded),
    })),
    Vertices: byName(vertices, ([x, y, z]) => ({ x, y, z })),
  };
  return `${JSON.stringify({ [name]: content })}\n`;
}
