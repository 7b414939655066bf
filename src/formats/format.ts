// What every format of events offers. `registry.ts` lists them.
import type { CollisionEvent } from '../event/event.ts';
import type { Choice, UnclearTable } from './hits/columns.ts';
import type { ReadOptions } from './options.ts';
import type { Role } from './roles.ts';
import type { Source } from './source.ts';

/** Files that add to an event. `simulated` is the table of hits beside a format that `takesHits`, and `tracks` are another program's. */
export const COMPANIONS = [
  'labels',
  'particles',
  'beamSpot',
  'cells',
  'samples',
  'map',
  'modules',
  'detector',
] as const;
export type Companions = Partial<Record<(typeof COMPANIONS)[number] | 'simulated' | 'tracks', Source>>;

/** What is known of a file before it is read. */
export interface Glimpse {
  source: Source;
  /** Its first text, unpacked. */
  head: string;
  isJson: boolean;
  /** Nothing where it is no JSON, or broken. */
  json(): Promise<unknown>;
  hasColumns(...names: string[]): boolean;
  /** What it would be as a table, by its name or its columns, if no format had a better claim. */
  role?: string;
}

export interface Listing {
  /** If not the file's. */
  name?: string;
  /** Where the file has several events, a key for each. */
  parts?: string[];
  /** Set if a lone event also has its part in its name, as the entries of a tree do. */
  isNumbered?: boolean;
  hasTruth?: boolean;
}

export interface EventFiles {
  name: string;
  main: Source;
  format: Format;
  /** Which of the events in `main`, where it has several. */
  part?: string;
  companions: Companions;
  /** The files of its format that were given from its folder, itself among them. They may share a detector. */
  pool?: Source[];
  /** The companions of each of those. */
  poolCompanions?: Map<Source, Companions>;
  /** Other files of its format that its writer put beside it, and that add to all its events. */
  beside?: Source[];
  /** Whether it is known, before reading, to have truth or a reference. */
  hasTruth: boolean;
}

/** The start of a table. */
export interface TablePreview {
  /** None where only the field and the detector are asked. */
  columns: string[];
  rows: string[][];
  /** As it stands. */
  choice: Choice;
}

/** For the user to say what a file holds. */
export interface Preview extends TablePreview {
  file: string;
  /** The key under which the answer is remembered. */
  signature: string;
  doubt?: string;
  /** Where there are several to choose from, this one among them. */
  trees?: TablePreview[];
}

export interface Format {
  /** As a list of what can be read names it. */
  title: string;
  /** Paths that are of this format, whatever they hold. */
  paths?: RegExp;
  /** A role is for a file of this format that holds no events. */
  recognise(file: Glimpse, options: ReadOptions): boolean | Promise<boolean | Role>;
  /** A fault here is passed over, as it is met again, and reported, when the event is read. */
  list?(source: Source, options: ReadOptions): Promise<Listing>;
  read(files: EventFiles, options: ReadOptions): Promise<CollisionEvent>;
  /** For a format whose columns the user may name. */
  preview?(source: Source, options: ReadOptions, error?: UnclearTable): Promise<Preview | undefined>;
  /** Gives its events the companions that it knows by their content, from among files that hold no events. */
  adopt?(events: EventFiles[], others: Source[], options: ReadOptions): Promise<void>;
  /** Whether a table of hits with the same name is its truth, and no event of its own. */
  takesHits?: boolean;
  /** Whether such a table is its truth, given the map between them, and stays an event too. */
  borrowsHits?: boolean;
  /** Whether events of one name are the same event, whatever files they are in. */
  hasUniqueNames?: boolean;
}
