// Any table of hits, as bare points. `placing.ts` puts them in a detector.

import { InputError, quote } from '../../event/errors.ts';
import type { Particle, Truth } from '../../event/event.ts';
import { MILLIMETRES_PER, type Vector } from '../../event/units.ts';
import { aboutOf, CATALOGUE } from '../../experiments/catalogue.ts';
import { LIMITS } from '../limits.ts';
import type { ReadOptions } from '../options.ts';
import { readText, rememberingLast, type Source } from '../source.ts';
import type { Rows } from '../table/rows.ts';
import { Table } from '../table/table.ts';
import {
  type Dialect,
  findHitHeader,
  hasPositions,
  type Meaning,
  optionsFor,
  type Places,
  placesOf,
  UnclearTable,
} from './columns.ts';

/** Columns of one value for each point, but for `positions`, which has three. */
export interface Points {
  file: string;
  /** Where a point stands in its file. */
  placeOf: (point: number) => string;
  /** In mm, if `hasUnit`. Otherwise mm is only assumed. */
  positions: number[];
  hasUnit: boolean;
  /** A field to take where the user gives none, for a format that has a usual one. */
  usualField?: number;
  /** The experiment that its format belongs to. */
  experiment?: string;
  ids?: number[];
  volumes?: number[];
  layers?: number[];
  modules?: number[];
  times?: number[];
  drifts?: number[];
  /** Of each point's particle, where the table has that. */
  births?: Particle['birth'][];
  errors?: Partial<Record<'error' | 'errorZ' | 'errorR', number[]>>;
  /** The rows of each event, where the table has several. */
  events?: Map<string, number[]>;
  particles?: string[];
  /** By the points' order, from a file that has all of it. */
  truth?: Truth;
  isActs?: boolean;
}

const ERRORS = ['error', 'errorZ', 'errorR'] as const;
/** ACTS's examples run in this field unless told otherwise. */
export const ACTS_FIELD = 2;

export function unpackGeometryId(id: string): [volume: number, layer: number] {
  return [Number(BigInt(id) >> 56n), Number((BigInt(id) >> 36n) & 0xfffn)];
}

/** The mm in one of a column's units. */
function scaleOf(table: Rows, place: number, { lengthUnit }: ReadOptions, fallback: number): number {
  const unit = table.header.units[place];
  const own = unit && (MILLIMETRES_PER[unit as 'mm'] ?? (/^.m$/.test(unit) ? 1e-3 : undefined));
  if (own && lengthUnit && unit in MILLIMETRES_PER && unit !== lengthUnit)
    table.fail(
      `the header gives ${table.header.columns[place]} in ${unit}, and the length unit is set to ${lengthUnit}`,
    );
  return own || (lengthUnit ? MILLIMETRES_PER[lengthUnit] : fallback);
}

/** Turns (r, φ, z) into (x, y, z). Angles beyond a turn in radians can only be degrees. */
function toCartesian(positions: number[], unit: string | undefined): void {
  const isDegrees = unit ? unit === 'deg' : positions.some((value, i) => i % 3 === 1 && Math.abs(value) > 7);
  for (let at = 0; at < positions.length; at += 3) {
    const [r, phi] = [positions[at], positions[at + 1] * (isDegrees ? Math.PI / 180 : 1)];
    positions[at] = r * Math.cos(phi);
    positions[at + 1] = r * Math.sin(phi);
  }
}

function birthOf(table: Rows, names: NonNullable<Dialect['births']>, scale: number): Particle['birth'] {
  const vector = (name: string, unit: number): Vector =>
    ['x', 'y', 'z'].map((axis) => unit * table.number(name + axis)) as Vector;
  return {
    position: vector(names.position, scale),
    momentum: vector(names.momentum, 1),
    charge: table.number(names.charge),
    pdg: 0,
  };
}

/** What to do on each row, for the columns that the table has beyond the position. */
function optionalReaders(
  table: Rows,
  places: Places,
  points: Points,
  scale: number,
  options: ReadOptions,
): (() => void)[] {
  const readers: (() => void)[] = [];
  const collect = <Value>(meaning: Meaning, read: (place: number) => Value): Value[] | undefined => {
    const place = places[meaning];
    if (place === undefined) return undefined;
    const values: Value[] = [];
    readers.push(() => values.push(read(place)));
    return values;
  };
  const whole = (place: number): number => table.integer(place);
  const named = new Map<string, number>();
  const wholeOrNamed = (place: number): number => {
    const text = table.text(place);
    if (text < 'A' || !/^\p{L}/u.test(text) || /^nan$/i.test(text)) return table.integer(place);
    if (!named.has(text)) named.set(text, -1 - named.size);
    return named.get(text) as number;
  };
  const geometry = (part: 0 | 1) => (place: number) => unpackGeometryId(table.identifier(place))[part];
  points.ids = collect('id', whole);
  points.volumes = collect('volume', wholeOrNamed) ?? collect('geometry', geometry(0));
  points.layers = collect('layer', wholeOrNamed) ?? collect('geometry', geometry(1));
  // These, and the errors, may be left empty.
  const optional = (place: number): number => (table.text(place) ? table.number(place) : Number.NaN);
  points.modules = points.volumes && collect('module', optional);
  points.times = collect('time', optional);
  points.drifts = collect('drift', (place) => {
    const radius = table.number(place) * scaleOf(table, place, { ...options, lengthUnit: undefined }, scale);
    if (radius < 0 || radius > 1e3)
      table.fail(`${table.header.columns[place]} is ${quote(table.text(place))}, which is no drift radius`);
    return radius;
  });
  const births = aboutOf(points.experiment ?? '')?.dialect?.births;
  if (births && table.has(`${births.momentum}x`)) points.births = collect('x', () => birthOf(table, births, scale));
  points.particles = collect('particle', (place) =>
    /^[\d+-]/.test(table.text(place)) ? table.identifier(place) : table.text(place),
  );
  points.errors = {};
  for (const meaning of ERRORS) {
    const unit = scaleOf(table, places[meaning] ?? -1, { ...options, lengthUnit: undefined }, scale);
    const isVariance = /^(sp_)?(var|cov)/.test(table.header.columns[places[meaning] ?? -1] ?? '');
    points.errors[meaning] = collect(meaning, (place) => {
      const value = optional(place) || 0;
      if (value < 0) table.fail(`${table.header.columns[place]} is ${value}, and an error cannot be negative`);
      return unit * (isVariance ? Math.sqrt(value) : value);
    });
  }
  const { event } = places;
  if (event !== undefined) {
    const events = new Map<string, number[]>();
    points.events = events;
    readers.push(() => {
      const name = table.text(event).replace(/^(\d+)[.,]0$/, '$1');
      if (!name) table.fail(`${table.header.columns[event]} is empty`);
      if (!events.has(name)) events.set(name, []);
      if (events.size > LIMITS.entries) table.fail(`the table has over ${LIMITS.entries} events, which is the limit`);
      events.get(name)?.push(points.positions.length / 3 - 1);
    });
  }
  return readers;
}

/** Returns the options too, with what was remembered for this table. */
export async function readPoints(
  source: Source,
  given: ReadOptions,
): Promise<{ points: Points; options: ReadOptions }> {
  const file = source.name;
  const text = await readText(source);
  if (!/\S/.test(text)) throw new InputError(`${file}: the file is empty, and needs at least the header x,y,z`);
  const header = findHitHeader(text);
  if (!header) throw new InputError(`${file}, line 1: no header with the columns x, y, z, and no rows of numbers`);
  return pointsOfRows(new Table(file, text, header), given);
}

/** The points of any table, by its columns' names and the user's choices. */
export function pointsOfRows(table: Rows, given: ReadOptions): { points: Points; options: ReadOptions } {
  const { file, header, placeOf } = table;
  const options = optionsFor(header, given);
  const places = placesOf(file, header, options.columns);
  if (!hasPositions(places)) throw unmappedColumns(`${file}, ${placeOf(table.mark)}`, header.columns, places);

  const isPolar = places.x === undefined || places.y === undefined;
  const axes = (isPolar ? [places.r, places.phi, places.z] : [places.x, places.y, places.z]) as number[];
  const { name: experiment, dialect } =
    CATALOGUE.find((about) => about.dialect?.marks.every((mark) => table.has(mark))) ?? {};
  const stated = axes
    .map((place) => scaleOf(table, place, options, dialect ? MILLIMETRES_PER[dialect.lengthUnit] : 0))
    .find(Boolean);
  const scales = axes.map((place, axis) => (isPolar && axis === 1 ? 1 : scaleOf(table, place, options, stated ?? 1)));
  const isActs = places.geometry !== undefined || ['lxyz', 'sp_x'].some((column) => table.has(column));
  const marks: number[] = [];
  const positions: number[] = [];
  const points: Points = {
    file,
    placeOf: (point) => placeOf(marks[point]),
    positions,
    hasUnit: isActs || !!stated,
    isActs,
    experiment,
    usualField: isActs ? ACTS_FIELD : undefined,
  };
  const readers = optionalReaders(table, places, points, scales[0], options);
  table.forEachRow(() => {
    marks.push(table.mark);
    for (let axis = 0; axis < 3; axis++) {
      const value = table.number(axes[axis]) * scales[axis];
      if (Math.abs(value) > 1e6)
        table.fail(`${header.columns[axes[axis]]} is ${quote(table.text(axes[axis]))}, which is over a kilometre`);
      positions.push(value);
    }
    for (const read of readers) read();
  }, options.onProgress);
  if (isPolar) toCartesian(positions, header.units[axes[1]]);
  return { points, options };
}

/** The options that a table's points and their places depend on. */
export function choicesOf({
  columns,
  lengthUnit,
  field,
  experiment,
  detector,
  remembered,
  tree,
}: ReadOptions): unknown[] {
  return [columns, lengthUnit, field, experiment, detector, remembered, tree];
}

export const pointsOf = rememberingLast(readPoints, choicesOf);

export function unmappedColumns(place: string, columns: string[], places: Places): UnclearTable {
  const missing = (['x', 'y', 'z'] as const).filter((axis) => places[axis] === undefined);
  const doubt =
    columns[0] === '1'
      ? 'the table has no header to name x, y and z'
      : `the header has no column ${missing.join(', ')}`;
  const flag = `--columns ${missing.map((axis) => `${axis}=${columns[0] === '1' ? 'NUMBER' : 'NAME'}`).join()}`;
  return new UnclearTable(place, doubt, flag);
}
