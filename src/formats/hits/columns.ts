// What the columns of a table of hits mean: from their names, or as the user says.

import { InputError, quote } from '../../event/errors.ts';
import type { LengthUnit } from '../../event/units.ts';
import { CATALOGUE } from '../../experiments/catalogue.ts';
import type { ReadOptions } from '../options.ts';
import { findHeader, guessHeader, type Header } from '../table/header.ts';
import type { Heading } from '../table/rows.ts';

const axis = (name: string): string =>
  `${name} hit_${name} hit${name} pos_${name} pos${name} ${name}_pos ${name}pos position_${name} global_${name} global${name} ${name}_global g${name} sp_${name}`;

/** Each meaning, with the names that are taken for it, best first. */
const NAMES = {
  x: axis('x'),
  y: axis('y'),
  z: axis('z'),
  r: `${axis('r')} rho radius`,
  phi: `${axis('phi')} φ azimuth`,
  id: 'hit_id hitid measurement_id cluster_id id',
  layer: 'layer_id layerid layer ilayer layer_number',
  volume: 'volume_id volumeid volume',
  module: 'module_id moduleid module',
  geometry: 'geometry_id',
  event: 'event_id eventid event evt evt_id event_number event_nr ievent',
  particle: 'particle_id particleid particle truth_id mc_id mcid label',
  time: 't time hit_time tt',
  drift: 'drift drift_radius isochrone',
  error: 'sigma_u sigma_rphi sigma_xy sigma_x sigmax error_x err_x ex sigma error err',
  errorZ: 'sigma_z sigmaz error_z err_z ez sigma_v var_z sp_covz',
  errorR: 'sigma_r sigmar error_r err_r var_r sp_covr',
};

export type Meaning = keyof typeof NAMES;
export const MEANINGS = Object.keys(NAMES) as Meaning[];
/** An experiment's own way of writing a table of hits. */
export interface Dialect {
  /** A table that has all these columns is the experiment's. */
  marks: string[];
  lengthUnit: LengthUnit;
  names?: Partial<Record<Meaning, string>>;
  /**
   * Where each row has its particle's birth: the names of two vectors' columns without their x, y or z, and of the
   * charge's. A particle is reconstructible with `minHits`, and primary if born within `primaryRadius` of the beam.
   */
  births?: { position: string; momentum: string; charge: string; minHits: number; primaryRadius: number };
  /** The note for a detector that has only some of the table's layers. Hits on the others are drawn and not used. */
  partial?: string;
}

function namesOf(meaning: Meaning): string[] {
  return [...NAMES[meaning].split(' '), ...CATALOGUE.flatMap(({ dialect }) => dialect?.names?.[meaning] ?? [])];
}

const KNOWN_NAMES = [...MEANINGS.flatMap(namesOf), 'tx', 'ty', 'tz'];

/** What a user may say of a table. */
export interface Choice {
  /** A column's name or its number from 1. An empty one says that the table has no such column. */
  columns?: Partial<Record<Meaning, string>>;
  lengthUnit?: LengthUnit;
  field?: number;
  experiment?: string;
  /** The one that holds the hits, in a file of several trees. */
  tree?: string;
}

/** A table that cannot be read until the user makes a `Choice`. The message names the command's flag for it. */
export class UnclearTable extends InputError {
  constructor(
    place: string,
    readonly doubt: string,
    flag: string,
    readonly suggestion: Choice = {},
  ) {
    super(`${place}: ${doubt}: pass ${flag}`);
  }
}

export type Places = Partial<Record<Meaning, number>>;

export function placesOf(file: string, { columns }: Heading, chosen: Choice['columns'] = {}): Places {
  const places: Places = {};
  for (const [meaning, name] of Object.entries(chosen).filter(([, given]) => given)) {
    const named = columns.indexOf(
      name
        .trim()
        .toLowerCase()
        .replace(/[\s-]+/g, '_'),
    );
    const place = named < 0 && /^\d+$/.test(name) ? Number(name) - 1 : named;
    if (place < 0 || place >= columns.length)
      throw new UnclearTable(
        file,
        `there is no column ${quote(name)} for ${meaning}`,
        `--columns with one of ${columns.slice(0, 20).join(', ')}`,
      );
    places[meaning as Meaning] = place;
  }
  const taken = Object.values(places);
  for (const meaning of MEANINGS.filter((open) => !(open in chosen))) {
    // ACTS's simulated hits have only their true positions.
    const names = [...namesOf(meaning), ...(columns.includes('geometry_id') ? [`t${meaning}`] : [])];
    const place = names.map((name) => columns.indexOf(name)).find((found) => found >= 0 && !taken.includes(found));
    if (place !== undefined) places[meaning] = place;
  }
  return places;
}

export function hasPositions({ x, y, z, r, phi }: Places): boolean {
  return z !== undefined && ((x !== undefined && y !== undefined) || (r !== undefined && phi !== undefined));
}

/** The header of what may be a table of hits. */
export function findHitHeader(text: string): Header | undefined {
  // The space points of ACTS's seeding tests have no header.
  if (/^lxyz\s/m.test(text.slice(0, 4096)))
    return {
      columns: ['lxyz', 'layer', 'x', 'y', 'z', 'var_r', 'var_z'],
      units: [],
      delimiter: ' ',
      line: 0,
      offset: 0,
    };
  const named = findHeader(text, KNOWN_NAMES);
  const places = named && placesOf('', named);
  if (places && hasPositions(places)) return named;
  // One known word may be any prose.
  return guessHeader(text) ?? (Object.keys(places ?? {}).length > 1 ? named : undefined);
}

/** Tables with the same columns share a remembered choice. */
export function signatureOf({ columns, units }: Heading): string {
  return columns.map((column, place) => (units[place] ? `${column}[${units[place]}]` : column)).join();
}

/** With what the user once said of tables that have this header. */
export function optionsFor(header: Heading, options: ReadOptions): ReadOptions {
  const { remembered = {} } = options;
  return Object.hasOwn(remembered, signatureOf(header)) ? { ...options, ...remembered[signatureOf(header)] } : options;
}
