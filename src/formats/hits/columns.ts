// What the columns of a table of hits mean: from their names, or as the user says.

import { InputError, quote } from '../../event/errors.ts';
import type { LengthUnit } from '../../event/units.ts';
import { CATALOGUE } from '../../experiments/catalogue.ts';
import type { ReadOptions } from '../options.ts';
import { bareName, findHeader, guessHeader, type Header } from '../table/header.ts';
import type { Heading } from '../table/rows.ts';

const axis = (name: string): string =>
  `${name} hit_${name} hit${name} pos_${name} pos${name} ${name}_pos ${name}pos position_${name} global_${name} global${name} ${name}_global g${name} sp_${name}`;

/** A simulation's number for a particle. */
const TRACKS = 'track_id trackid track trk_id track_number track_no mc_track_id true_track_id truth_track_id';

/** Each meaning, with the names that are taken for it, best first. */
const NAMES = {
  x: axis('x'),
  y: axis('y'),
  z: axis('z'),
  r: `${axis('r')} rho radius`,
  phi: `${axis('phi')} φ azimuth`,
  id: 'hit_id hitid measurement_id measurement_id_1 cluster_id id',
  layer: 'layer_id layerid layer ilayer layer_number layer_no layer_nb',
  volume: 'volume_id volumeid volume',
  module: 'module_id moduleid module',
  geometry: 'geometry_id geometry_id_1',
  event:
    'event_id eventid event evt evt_id event_number event_nr ievent event_no event_num event_nb evt_number evt_no evt_num evt_nr evt_nb ievt iev event_index',
  particle: `particle_id particleid particle_id_part particle truth_id mc_id mcid label mc_particle_id mc_particle barcode ${TRACKS}`,
  time: 't time hit_time tt global_time',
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

/** ROOT's and Geant4's conventions put an f before a member's name. */
const spellingsOf = (name: string): string[] => [bareName(name), `f${bareName(name)}`];

const KNOWN_NAMES = [...MEANINGS.flatMap(namesOf).flatMap(spellingsOf), 'tx', 'ty', 'tz'];

export function isTrackColumn(column = ''): boolean {
  return TRACKS.split(' ').flatMap(spellingsOf).includes(bareName(column));
}

/** The names for a meaning that depend on the table's other columns. */
function namesAmong(meaning: Meaning, bare: string[]): string[] {
  const has = (...names: string[]): boolean => names.flatMap(spellingsOf).some((name) => bare.includes(name));
  // In a table of Geant4's steps, a "particle" or "particleID" is a species.
  if (meaning === 'particle' && has('edep', 'parent_id')) return [...TRACKS.split(' '), ...namesOf(meaning)];
  // uproot numbers a tree's entries and the items of their lists so.
  if (meaning === 'event' && has('subentry')) return [...namesOf(meaning), 'entry'];
  // ACTS's simulated hits have only their true positions.
  return [...namesOf(meaning), ...(has('geometry_id') && meaning.length === 1 ? [`t${meaning}`] : [])];
}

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
  const bare = columns.map(bareName);
  const isFree = (place: number): boolean => place >= 0 && !taken.includes(place);
  for (const meaning of MEANINGS.filter((open) => !(open in chosen))) {
    const names = namesAmong(meaning, bare);
    // An error's names are too short to be spelt freely: e_x is more likely a field.
    const spellings = meaning.startsWith('error') ? [] : names.flatMap(spellingsOf);
    const [exact, spelt] = [names.map((name) => columns.indexOf(name)), spellings.map((name) => bare.indexOf(name))];
    // Of the particle's names, which comes first matters more than how it is spelt.
    const place = (meaning === 'particle' ? spelt : [...exact, ...spelt]).find(isFree);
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
  if (named?.isNtuple || (places && hasPositions(places))) return named;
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
