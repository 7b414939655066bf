// Any table of hits, as bare points. `placing.ts` puts them in a detector.

import { InputError, quote } from '../../event/errors.ts';
import type { Particle, Truth } from '../../event/event.ts';
import type { LayerHint } from '../../event/layers/find.ts';
import { MILLIMETRES_PER } from '../../event/units.ts';
import { CATALOGUE } from '../../experiments/catalogue.ts';
import { settleTimes } from '../acts/times.ts';
import { FileFault } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import type { ReadOptions } from '../options.ts';
import { readText, rememberingLast, type Source } from '../source.ts';
import { emptyColumns, isMissing } from '../table/blanks.ts';
import { ListTable } from '../table/lists.ts';
import type { Rows } from '../table/rows.ts';
import { Table } from '../table/table.ts';
import {
  findHitHeader,
  hasPositions,
  isTrackColumn,
  optionsFor,
  type Places,
  placesOf,
  UnclearTable,
} from './columns.ts';
import { fieldsOf } from './fields.ts';
import { remarksOn } from './remarks.ts';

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
  /** Of a space point that is made of two measurements, the second's id, and otherwise −1. */
  secondIds?: number[];
  /** The first's, where space points share measurements and so have no `ids`. */
  firstIds?: number[];
  /** Where rows were left out: each point's number among all its event's rows, which stands in for a missing id. */
  numbers?: number[];
  volumes?: number[];
  layers?: number[];
  /** Where the file tells the parts of its detector apart, and does not number their layers as a table does. */
  hints?: LayerHint[];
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
  /** Set where those are a simulation's track numbers, which may start from 0. */
  hasTrackNumbers?: boolean;
  isActs?: boolean;
  /** How its columns were taken. */
  notes?: string[];
  /** Of the rows that were left out. */
  warnings?: string[];
  /** The events that those rows were of, where that is known of them all. */
  damaged?: Set<string>;
}

/** ACTS's examples run in this field unless told otherwise. */
export const ACTS_FIELD = 2;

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

/** The event of the row under the cursor, for a table that has several. */
function eventReader(table: Rows, { event }: Places): (() => string) | undefined {
  if (event === undefined) return table.entry === undefined ? undefined : () => String(table.entry);
  return () => {
    if (isMissing(table, event)) table.fail(`${table.header.columns[event]} is empty`);
    return table.text(event).replace(/^(\d+)[.,]0$/, '$1');
  };
}

/** Calls `read` on each row, which adds a point or throws, and sorts the points into their events. */
function readRows(table: Rows, places: Places, points: Points, read: () => void, { onProgress }: ReadOptions): void {
  const eventOf = eventReader(table, places);
  const events = new Map<string, { points: number[]; rows: number }>();
  const numbers: number[] = [];
  let damaged: Set<string> | undefined = new Set();
  let [name, own] = ['', { points: [] as number[], rows: 0 }];
  table.forEachRow(() => {
    let isKnown = false;
    try {
      if (eventOf) {
        name = eventOf();
        if (!events.has(name)) events.set(name, { points: [], rows: 0 });
        own = events.get(name) ?? own;
        if (events.size > LIMITS.entries)
          throw new FileFault(
            `${table.file}, ${table.placeOf(table.mark)}: the table has over ${LIMITS.entries} events, which is the limit`,
          );
      }
      isKnown = true;
      read();
      if (eventOf) own.points.push(numbers.length);
      numbers.push(own.rows);
    } catch (error) {
      damaged = isKnown ? damaged?.add(name) : undefined;
      throw error;
    } finally {
      // A row whose event cannot be read is counted with the row before it.
      own.rows++;
    }
  }, onProgress);
  if (eventOf)
    points.events = new Map([...events].flatMap(([key, event]) => (event.points.length ? [[key, event.points]] : [])));
  if (!table.warnings.length) return;
  // An event that lost all its rows cannot carry the warning.
  const areAllThere = damaged?.size && [...damaged].every((key) => points.events?.has(key));
  Object.assign(points, { numbers, warnings: table.warnings, damaged: areAllThere ? damaged : undefined });
}

/** A strip may be in several space points, and its id then names none of them. */
function renumberShared(points: Points): void {
  const { ids = [], secondIds = [], events } = points;
  const groups = events ? [...events.values()] : [[...ids.keys()]];
  if (
    !secondIds.some((id) => id >= 0) ||
    groups.every((rows) => new Set(rows.map((row) => ids[row])).size === rows.length)
  )
    return;
  Object.assign(points, { firstIds: ids, ids: undefined });
  points.notes?.push('Some space points share a measurement, so they are all numbered by their rows, from 0');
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
  const { z = -1 } = placesOf(file, header, optionsFor(header, given).columns);
  const hasLists = header.lists?.places.includes(z);
  const read = pointsOfRows(hasLists ? new ListTable(file, text, header, z) : new Table(file, text, header), given);
  if (header.isNtuple && !read.points.events)
    read.points.notes?.push('The ntuple has no event column, so all its rows are taken for one event');
  return read;
}

/** The points of any table, by its columns' names and the user's choices. */
export function pointsOfRows(table: Rows, given: ReadOptions): { points: Points; options: ReadOptions } {
  const { file, header, placeOf } = table;
  const options = optionsFor(header, given);
  const named = placesOf(file, header, options.columns);
  if (!hasPositions(named)) throw unmappedColumns(`${file}, ${placeOf(table.mark)}`, header.columns, named);

  const isPolar = named.x === undefined || named.y === undefined;
  const axes = (isPolar ? [named.r, named.phi, named.z] : [named.x, named.y, named.z]) as number[];
  const { name: experiment, dialect } =
    CATALOGUE.find((about) => about.dialect?.marks.every((mark) => table.has(mark))) ?? {};
  const stated = axes
    .map((place) => scaleOf(table, place, options, dialect ? MILLIMETRES_PER[dialect.lengthUnit] : 0))
    .find(Boolean);
  const scales = axes.map((place, axis) => (isPolar && axis === 1 ? 1 : scaleOf(table, place, options, stated ?? 1)));
  const empty = emptyColumns(
    table,
    Object.values(named).filter((place) => !axes.includes(place)),
  );
  const places: Places = Object.fromEntries(Object.entries(named).filter(([, place]) => !empty.includes(place)));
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
    hasTrackNumbers: isTrackColumn(header.columns[places.particle ?? -1]),
    notes: remarksOn(header, places, { empty, isActs, dialect }),
  };
  if (places.event === undefined && table.entry !== undefined)
    points.notes?.push('The table has lists and no event column, so each of its rows is taken for an event');
  const unitless = { ...options, lengthUnit: undefined };
  const fields = fieldsOf(table, places, points, (place) => scaleOf(table, place, unitless, scales[0]));
  const read = (): void => {
    try {
      for (let axis = 0; axis < 3; axis++) {
        const value = table.number(axes[axis]) * scales[axis];
        if (Math.abs(value) > 1e6)
          table.fail(`${header.columns[axes[axis]]} is ${quote(table.text(axes[axis]))}, which is over a kilometre`);
        positions.push(value);
      }
      for (const field of fields) field.values.push(field.read());
      marks.push(table.mark);
    } catch (error) {
      positions.length = 3 * marks.length;
      for (const { values } of fields) values.length = marks.length;
      throw error;
    }
  };
  readRows(table, places, points, read, options);
  if (points.secondIds) renumberShared(points);
  if (header.columns[places.time ?? -1] === 'tt') settleTimes(points);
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
