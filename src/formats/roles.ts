// Tells what a file is: by its content, unless its name makes a promise.

import { InputError } from '../event/errors.ts';
import { BARCODE_COLUMNS } from './acts/barcode.ts';
import { DETECTOR_FORMAT } from './detector-file.ts';
import type { Format, Glimpse } from './format.ts';
import { findHitHeader, hasPositions, optionsFor, placesOf } from './hits/columns.ts';
import { unmappedColumns } from './hits/points.ts';
import { SAMPLES_MARK } from './hits/samples.ts';
import { isRecord, jsonOf, startsAsJson } from './json.ts';
import type { ReadOptions } from './options.ts';
import { isParquet } from './parquet/mark.ts';
import { FORMATS } from './registry.ts';
import { isRoot } from './root/mark.ts';
import { decode, readHeadBytes, type Source } from './source.ts';
import { ntupleOf } from './table/geant4.ts';
import { findHeader } from './table/header.ts';
import { refuseUnread } from './unread.ts';

/** The columns by which a table that is no event is known. The first match counts. */
const SIGNATURES = {
  results: ['vertex_id'],
  modules: ['cx', 'rot_xu'],

  map: ['measurement_id', 'hit_id'],
  cells: ['hit_id', 'ch0'],
  fittedVertices: ['posx', 'ntracks'],
  beamSpot: ['posx', 'covxx'],
  labels: ['hit_id', 'particle_id'],
  particles: ['particle_id', 'px'],
  assignment: ['hit_id', 'track_id'],
  seeds: ['bottom', 'middle', 'top'],
  reference: ['charge', 'pt', 'eta'],
};
/** These may also be the columns of a table of hits. */
const WEAK: string[] = ['map', 'cells', 'labels', 'assignment', 'reference'];

/** These have the columns of a format too, and are none. */
const STRONG: string[] = ['results', 'modules'];
/** Sagitta's own JSON files, by their `format`. */
const OWN: Record<string, Role> = {
  [DETECTOR_FORMAT]: 'detector',
  'sagitta-preset': 'preset',
  'sagitta-lesson': 'lesson',
  'sagitta-summary': 'results',
  'sagitta-scan': 'results',
  'sagitta-tuning': 'results',
  'sagitta-compare': 'results',
};

/** Any of these keys marks the settings of ACTS's seeding. */
const SEEDING_KEYS =
  /^(minPt|bFieldInZ|impactMax|cotThetaMax|sigmaScattering|maxSeedsPerSpM|seedConfirmation|zBin|rM(in|ax)|deltaR|collisionRegion)/;

/** What a file is that holds no event. */
export type Role =
  keyof typeof SIGNATURES | 'detector' | 'preset' | 'lesson' | 'seeding' | 'samples' | 'tracks' | 'particleTree';

/** Such a file is read as that even if its header is wrong, so that the fault is reported. */
const PROMISES: [RegExp, Role | 'hits'][] = [
  [/(^|[-_])(hits|clusters)$/i, 'hits'],
  [/(^|-)(truth|pixel-labels|labels)$/i, 'labels'],
  [/(^|-)particles$/i, 'particles'],
  [/(^|-)cells$/i, 'cells'],
  [/_beamspot$/i, 'beamSpot'],
];

const EXTENSIONS = /(\.(csv|tsv|txt|dat|json|bin|xml|parquet|root))?(\.gz)?$/i;
const KINDS =
  /(^|[-_/\\])(hits|clusters|truth|pixel-labels|labels|particles(_(initial|simulated|generated|selected))?|simhits|cells|samples|measurements|measurement-simhit-map|tracks|beamspot|detector)$/i;

export function stemOf({ name }: Source): string {
  return name.replace(EXTENSIONS, '');
}

export function baseNameOf(source: Source): string {
  return stemOf(source).replace(/^.*[/\\]/, '');
}

export function folderOf({ name }: Source): string {
  return name.replace(/[^/\\]*$/, '');
}

/** What the files of one event have in common, folder included. */
export function eventKeyOf(source: Source): string {
  return (
    folderOf(source) +
    baseNameOf(source)
      .replace(KINDS, '')
      .replace(/(^|-)spacepoint$/, '')
  );
}

function columnsOf(head: string, also: string[] = []): string[] {
  const columns = findHeader(head, [...Object.values(SIGNATURES).flat(), ...also])?.columns ?? [];
  // A barcode in five columns stands for the one.
  return columns.map((column) => (column === BARCODE_COLUMNS[0] ? 'particle_id' : column));
}

function roleOfTable(head: string): Role | undefined {
  const columns = columnsOf(head);
  const signed = Object.entries(SIGNATURES).find(([, names]) => names.every((name) => columns.includes(name)))?.[0];
  const header = signed && findHitHeader(head);
  if (!header || !hasPositions(placesOf('', header))) return signed as Role | undefined;
  const isHits =
    WEAK.includes(signed) || (signed === 'particles' && columns.includes('x') && columns.includes('hit_id'));
  return isHits ? undefined : (signed as Role);
}

/** Tables that would pass for hits or truth, and that a simulation writes beside its real ones. */
function refuseEventless(source: Source, head: string): void {
  const refuse = (reason: string): never => {
    throw new InputError(`${source.name}: ${reason}`);
  };
  if (ntupleOf(head)?.offset === head.length) refuse('it is a Geant4 ntuple with no rows');
  if (/(^|-)particles_final$/.test(baseNameOf(source)))
    refuse("it says where the particles ended, and the truth needs their births: see ACTS's particles_initial");
  if (/^x,y,z,T\s/.test(head) && /(^|-)vertices$/.test(baseNameOf(source))) refuse("it holds ACTS's vertices");
}

async function formatOf(file: Glimpse, options: ReadOptions): Promise<Format | Role | undefined> {
  for (const format of FORMATS) {
    const found = await format.recognise(file, options);
    if (found) return found === true ? format : found;
  }
  return undefined;
}

async function identifyJson(source: Source, head: string, options: ReadOptions): Promise<Format | Role> {
  if (/(^|-)detector$/.test(baseNameOf(source))) return 'detector';
  const mark = Object.keys(OWN).find((name) => head.includes(`"${name}"`));
  if (mark) return OWN[mark];
  const json = (): Promise<unknown> => jsonOf(source, undefined).catch(() => undefined);
  const format = await formatOf({ source, head, isJson: true, json, hasColumns: () => false }, options);
  if (format) return format;
  const parsed = await jsonOf(source, undefined);
  if (isRecord(parsed) && Object.hasOwn(OWN, String(parsed.format))) return OWN[String(parsed.format)];
  if (isRecord(parsed) && Object.keys(parsed).some((key) => SEEDING_KEYS.test(key))) return 'seeding';
  throw new InputError(
    `${source.name}: it is JSON, but neither a detector, a preset or a lesson, nor any of: ${FORMATS.map(({ title }) => title).join(', ')}`,
  );
}

/** The format of a file's events, or else its role. Throws with the reason, if it is nothing that we read. */
export async function identify(source: Source, options: ReadOptions): Promise<Format | Role> {
  const named = FORMATS.find(({ paths }) => paths?.test(source.name));
  if (named) return named;
  const promised = PROMISES.find(([ending]) => ending.test(baseNameOf(source)))?.[1];
  const bytes = await readHeadBytes(source).catch((error) => (promised ? new Uint8Array() : Promise.reject(error)));
  refuseUnread(source.name, bytes);
  const head = decode(bytes);
  const bare = { source, head, isJson: false, json: async () => undefined, hasColumns: () => false };
  // A name promises nothing of a file that states its columns.
  const stored = (isParquet(head) || isRoot(head)) && (await formatOf(bare, options));
  if (stored) return stored;
  if (startsAsJson(head)) return identifyJson(source, head, options);
  if (head.startsWith(SAMPLES_MARK)) return 'samples';
  refuseEventless(source, head);
  const role = promised ?? roleOfTable(head);
  if (role && role !== 'hits' && (promised || STRONG.includes(role))) return role;
  const hasColumns = (...names: string[]): boolean =>
    !promised && names.every((name) => columnsOf(head, names).includes(name));
  const found =
    (await formatOf({ source, head, isJson: false, json: async () => undefined, hasColumns, role }, options)) ?? role;
  if (found) return found as Format | Role;
  if (!head) throw new InputError(`${source.name}: the file is empty`);
  const header = findHitHeader(head);
  if (!header || header.columns.length < 3)
    throw new InputError(`${source.name}: it is neither a table of numbers, nor JSON, nor a zip archive`);
  throw unmappedColumns(
    `${source.name}, line ${Math.max(1, header.line)}`,
    header.columns,
    placesOf(source.name, header, optionsFor(header, options).columns),
  );
}
