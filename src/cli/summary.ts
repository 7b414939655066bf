// The summary of `reco`, and the tables that it stands for.

import type { Quality } from '../analysis/quality.ts';
import type { Reconstructible } from '../analysis/reconstructible.ts';
import { isSameValues } from '../engine/parameter.ts';
import type { Result } from '../engine/result.ts';
import { counted } from '../event/counts.ts';
import type { BeamSpot } from '../event/detector.ts';
import { note } from './adapter.ts';
import type { OutputFolder } from './folder.ts';
import { json, type RunRecord, someOf } from './output.ts';
import type { RoiSummary } from './roi.ts';
import { beginRun, type EarlierRecord, type Run } from './run.ts';
import type { SeedingSummary } from './seeding.ts';
import { nameInShard, type Shard } from './shards.ts';

export const TABLES = ['assignment.csv', 'tracks.csv', 'vertices.csv'];
/** What `reco` writes for some events only. */
export const EXTRAS = ['points.csv', 'detector.json', 'phoenix.json', 'seeds.csv'];

export interface EventSummary {
  name: string;
  experiment: string;
  counts: { hits: number; tracks: number; primaryVertices: number; secondaryVertices: number; failedFits: number };
  /** Where only a region of interest was reconstructed. */
  roi?: RoiSummary;
  /** The collections that the file itself holds, with the number of items in each. */
  collections?: { name: string; kind: 'tracks' | 'vertices'; count: number }[];
  stages: Record<string, { in: number; out: number; ms: number }>;
  clock: Result['clock'];
  uploadMs: number;
  readbackMs: number;
  gpuMiB: number;
  warnings: string[];
  notes?: string[];
  /** Where it was found from the data. */
  beam?: BeamSpot;
  /** The particles that the efficiency is of. */
  reconstructible?: Reconstructible & { text: string };
  /** Of the particles that would be reconstructible wherever they were born. Radii are in mm. */
  efficiencyByRadius?: { from: number; to: number; particles: number; efficiency: number }[];
  quality?: Quality;
  seeding?: SeedingSummary;
  /** The same figures against an experiment's own tracks, where there is no truth. */
  reference?: Quality & { name: string };
}

export interface Summary extends RunRecord {
  format: 'sagitta-summary';
  /** In a shard's record only, with the events of all shards. */
  shard?: Shard;
  eventNames?: string[];
  events: EventSummary[];
  /** One line for each event that could not be read or reconstructed. */
  errors: string[];
  /** In a shard's record only: the digest of each file that it wrote, by name. */
  fileDigests?: Record<string, string>;
  /** The tables in the folder that are not from this run. */
  otherTables?: string[];
}

export function fileNamesOf(events: string[], kinds = [...TABLES, ...EXTRAS]): string[] {
  const seeds = kinds.includes('seeds.csv') ? events.map((name) => seedsFileOf(name, [])) : [];
  return [...new Set([...events.flatMap((name) => kinds.map((kind) => `${name}-${kind}`)), ...seeds])];
}

/** The seeds of `NAME-spacepoints.csv` go in `NAME-seeds.csv`, unless `NAME` is another of the events. */
export function seedsFileOf(event: string, events: string[]): string {
  const short = event.replace(/(?<=.)-spacepoints?$/i, '');
  return `${events.includes(short) ? event : short}-seeds.csv`;
}

/** Each has all the events of a run, or of a shard. */
export function parquetNames(shard?: Shard): string[] {
  return TABLES.map((name) => `${nameInShard(name.replace('.csv', ''), shard)}.parquet`);
}

const eventsOf = ({ events, unfinished }: EarlierRecord): string[] =>
  unfinished?.events ?? events.map(({ name }) => name);

/** @param events those that this run, or this shard of it, writes tables for. */
export function beginSummary(folder: OutputFolder, events: string[], shard?: Shard, isParquet = false): Promise<Run> {
  const own = new Set(events);
  const boundTo = (earlier: EarlierRecord): string[] =>
    earlier.settings?.format === 'parquet' ? parquetNames(earlier.shard) : [];
  // Tables that hold other events too are never deleted.
  const filesOf = (earlier: EarlierRecord): string[] => [
    ...fileNamesOf(eventsOf(earlier)),
    ...(eventsOf(earlier).every((name) => own.has(name)) ? boundTo(earlier) : []),
  ];
  const files = [...fileNamesOf(events), ...(isParquet ? parquetNames(shard) : [])];
  return beginRun(folder, { stem: 'summary', shard, events, files, filesOf, boundTo });
}

function isMadeAlike(earlier: EarlierRecord, summary: Summary): boolean {
  return (
    isSameValues(summary.parameters, earlier.parameters) &&
    (['version', 'options', 'settings'] as const).every((key) => json(earlier[key]) === json(summary[key]))
  );
}

/**
 * Earlier tables of other events stay if they were made alike, so that a folder can be filled one input at a time.
 * @param events those of all shards.
 */
export async function finishSummary(folder: OutputFolder, run: Run, summary: Summary, events: string[]): Promise<void> {
  const own = new Set(events);
  const unlike = run.earlier.filter((earlier) => !earlier.unfinished && !isMadeAlike(earlier, summary));
  await folder.setAside(fileNamesOf(unlike.flatMap(eventsOf).filter((name) => !own.has(name))), () => true);
  const tables = new Set(fileNamesOf(events, TABLES));
  const others = (summary.shard ? [] : await folder.list()).filter(
    (name) => TABLES.some((kind) => name.endsWith(`-${kind}`)) && !tables.has(name) && !folder.inputs.has(name),
  );
  if (others.length) note(`Warning: ${folder.path} also holds tables that are not from this run: ${someOf(others)}`);
  await run.finish({ ...summary, otherTables: others.length ? others : undefined });
}

export function failIfErrors({ errors: [first, ...others] }: Summary): void {
  if (first)
    throw new Error(
      others.length ? `${first} (and ${counted(others.length, 'more errors')}, listed in the summary)` : first,
    );
}
