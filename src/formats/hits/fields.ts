// What a table of hits may say of each point beyond its position.
import { quote } from '../../event/errors.ts';
import type { Particle } from '../../event/event.ts';
import type { Vector } from '../../event/units.ts';
import { aboutOf } from '../../experiments/catalogue.ts';
import { barcodeOf, hasBarcode } from '../acts/barcode.ts';
import { isMissing, optionalNumber } from '../table/blanks.ts';
import type { Rows } from '../table/rows.ts';
import type { Dialect, Meaning, Places } from './columns.ts';
import type { Points } from './points.ts';

/** One of the lists of `Points`, and the way to its value for the row under the cursor. */
export interface Field {
  values: unknown[];
  read(): unknown;
}

const ERRORS = ['error', 'errorZ', 'errorR'] as const;

export function unpackGeometryId(id: string): [volume: number, layer: number] {
  return [Number(BigInt(id) >> 56n), Number((BigInt(id) >> 36n) & 0xfffn)];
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

/** Empty for a hit with no label. */
function particleAt(table: Rows, place: number): string {
  if (isMissing(table, place)) return '';
  return /^[\d+-]/.test(table.text(place)) ? table.identifier(place) : table.text(place);
}

/**
 * Gives `points` an empty list for each such column that the table has.
 * @param scaleAt the mm in one unit of the column at a place.
 */
export function fieldsOf(table: Rows, places: Places, points: Points, scaleAt: (place: number) => number): Field[] {
  const fields: Field[] = [];
  const add = <Value>(read: () => Value): Value[] => {
    const values: Value[] = [];
    fields.push({ values, read });
    return values;
  };
  const collect = <Value>(meaning: Meaning, read: (place: number) => Value): Value[] | undefined => {
    const place = places[meaning];
    return place === undefined ? undefined : add(() => read(place));
  };
  const named = new Map<string, number>();
  const wholeOrNamed = (place: number): number => {
    const text = table.text(place);
    if (text < 'A' || !/^\p{L}/u.test(text) || /^nan$/i.test(text)) return table.integer(place);
    if (!named.has(text)) named.set(text, -1 - named.size);
    return named.get(text) as number;
  };
  const geometry = (part: 0 | 1) => (place: number) => unpackGeometryId(table.identifier(place))[part];
  const optional = (place: number): number => optionalNumber(table, place);
  points.ids = collect('id', (place) => table.integer(place));
  // Where there is none, ACTS writes the largest 64-bit number.
  if (points.ids && table.has('measurement_id_2'))
    points.secondIds = add(() =>
      optionalNumber(table, 'measurement_id_2') < 2 ** 32 - 1 ? table.integer('measurement_id_2') : -1,
    );
  points.volumes = collect('volume', wholeOrNamed) ?? collect('geometry', geometry(0));
  points.layers = collect('layer', wholeOrNamed) ?? collect('geometry', geometry(1));
  points.modules = points.volumes && collect('module', optional);
  points.times = collect('time', optional);
  points.drifts = collect('drift', (place) => {
    const radius = table.number(place) * scaleAt(place);
    if (radius < 0 || radius > 1e3)
      table.fail(`${table.header.columns[place]} is ${quote(table.text(place))}, which is no drift radius`);
    return radius;
  });
  const births = aboutOf(points.experiment ?? '')?.dialect?.births;
  if (births && table.has(`${births.momentum}x`))
    points.births = add(() => birthOf(table, births, scaleAt(places.z ?? -1)));
  const isBarcode = hasBarcode(table) && table.header.columns[places.particle ?? -1] === 'particle_id_part';
  points.particles = collect('particle', (place) => (isBarcode ? barcodeOf(table) : particleAt(table, place)));
  points.errors = {};
  for (const meaning of ERRORS) {
    const unit = scaleAt(places[meaning] ?? -1);
    const isVariance = /^(sp_)?(var|cov)/.test(table.header.columns[places[meaning] ?? -1] ?? '');
    points.errors[meaning] = collect(meaning, (place) => {
      const value = optional(place) || 0;
      if (value < 0) table.fail(`${table.header.columns[place]} is ${value}, and an error cannot be negative`);
      return unit * (isVariance ? Math.sqrt(value) : value);
    });
  }
  return fields;
}
