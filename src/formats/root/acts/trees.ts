// The trees of ACTS's writers. Each is known by its branches, as its name and its file's are the user's to choose.
import { InputError } from '../../../event/errors.ts';
import type { Vector } from '../../../event/units.ts';
import { packBarcode } from '../../acts/barcode.ts';
import { LIMITS } from '../../limits.ts';
import { type EventIndex, indexOf as indexOfTable } from '../../stored/entries.ts';
import type { Cell, StoredTable } from '../../stored-table.ts';
import type { RootFile } from '../file.ts';
import { joined, SIZES, type Values } from '../numbers.ts';

/** The first names the event. A file is of the first kind that it has a tree of. */
const MARKS = {
  measurements: ['event_nr', 'volume_id', 'layer_id', 'surface_id', 'true_x', 'true_y', 'true_z'],
  hits: ['event_id', 'volume_id', 'layer_id', 'geometry_id', 'tx', 'ty', 'tz'],
  states: ['event_nr', 'volume_id', 'layer_id', 'g_x_hit', 'g_y_hit', 'g_z_hit'],
  summary: ['event_nr', 'eLOC0_fit', 'eLOC1_fit', 'ePHI_fit', 'eTHETA_fit', 'eQOP_fit'],
  particles: ['event_id', 'particle_type', 'vertex_primary', 'vx', 'vy', 'vz', 'px', 'py', 'pz', 'q'],
  estimates: ['event_nr', 'loc0', 'loc1', 'qop', 'truthMatched'],
  seeds: ['event_id', 'measurement_id_1', 'measurement_id_3'],
  vertices: ['event_id', 'process', 'vx', 'vt', 'vertex_primary'],
  vertexing: ['event_nr', 'truthX', 'recoX'],
  matching: ['event_nr', 'matched'],
};
/** Older releases write the measurements of each volume or layer to a tree of their own. */
const MAX_TREES = 200;
/** All are indexed, as the files of one run list them in different orders. */
const MAX_EVENTS = 1_000_000;

export interface ActsTree {
  kind: keyof typeof MARKS;
  file: RootFile;
  table: StoredTable;
}

const trees = new WeakMap<RootFile, Promise<ActsTree[]>>();

/** In the order of their kinds. */
export function actsTreesOf(file: RootFile): Promise<ActsTree[]> {
  const find = async (): Promise<ActsTree[]> => {
    const kinds = Object.keys(MARKS) as ActsTree['kind'][];
    const found: ActsTree[] = [];
    for (const path of file.trees.length > MAX_TREES ? [] : file.trees) {
      const table = await file.table(path).catch(() => undefined);
      const names = new Set(table?.columns.map(({ name }) => name));
      const kind = kinds.find((own) => MARKS[own].every((name) => names.has(name)));
      if (table && kind) found.push({ kind, file, table });
    }
    return found.sort((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind));
  };
  if (!trees.has(file)) trees.set(file, find());
  return trees.get(file) as Promise<ActsTree[]>;
}

const indices = new WeakMap<StoredTable, Promise<EventIndex>>();

/** ACTS writes an event in one piece. A number that returns is of a file that was joined on, and becomes `7-2`. */
export function indexOf({ kind, table }: ActsTree): Promise<EventIndex> {
  const find = async (): Promise<EventIndex> => {
    const column = table.columns.findIndex(({ name }) => name === MARKS[kind][0]);
    const { events, hasMore, warnings } = await indexOfTable(table, column, true, { skip: 0, count: MAX_EVENTS });
    if (hasMore) throw new InputError(`${table.place}: it has over ${MAX_EVENTS} events, which is the limit`);
    const times = new Map<string, number>();
    const renamed = [...events].map(([key, runs]): [string, number[]] => {
      const id = key.replace(/-entry\d+$/, '');
      times.set(id, (times.get(id) ?? 0) + 1);
      return [key === id ? id : `${id}-${times.get(id)}`, runs];
    });
    return { events: new Map(renamed), warnings };
  };
  if (!indices.has(table)) indices.set(table, find());
  return indices.get(table) as Promise<EventIndex>;
}

export const axesOf = (pattern: string): string[] => ['x', 'y', 'z'].map((axis) => pattern.replace('#', axis));

/** How a tree names a particle: in one branch, or in five whose names start alike. */
export interface Barcode {
  whole: string[];
  prefix: string;
}

const partsOf = ({ prefix }: Barcode): string[] =>
  ['vertex_primary', 'vertex_secondary', 'particle', 'generation', 'sub_particle'].map((part) => prefix + part);

export function columnsOf(barcode: Barcode): string[] {
  const [first, ...others] = partsOf(barcode);
  return [...[...barcode.whole, first].flatMap((name) => [name, name + SIZES]), ...others];
}

/** One event's entries. A plain value reads as a list of one, and a branch that is missing as an empty list. */
export class Entries {
  private constructor(
    private readonly table: StoredTable,
    private readonly first: number,
    readonly count: number,
    private readonly columns: Map<string, Values>,
  ) {}

  /** Reads those of the columns that the tree has. */
  static async of(tree: ActsTree, part: string, wanted: string[]): Promise<Entries> {
    const { table } = tree;
    const [start, end] = (await indexOf(tree)).events.get(part) ?? [0, 0];
    if (end - start > LIMITS.hits)
      throw new InputError(`${table.place}: an event has over ${LIMITS.hits} entries, which is the limit`);
    const names = table.columns.map(({ name }) => name).filter((name) => wanted.includes(name));
    const values = await table.read(names, start, end);
    return new Entries(table, start, end - start, new Map(names.map((name, i) => [name, values[i]])));
  }

  has(name: string): boolean {
    return this.columns.has(name);
  }

  list(name: string, entry: number): ArrayLike<Cell> {
    const value = this.columns.get(name)?.[entry] ?? [];
    return typeof value === 'object' ? value : [value];
  }

  /** NaN for what is missing. */
  number(name: string, entry: number, item = 0): number {
    return Number(this.list(name, entry)[item]);
  }

  vector(names: string[], entry: number, item = 0): Vector {
    return names.map((name) => this.number(name, entry, item)) as Vector;
  }

  placeOf(entry: number, item?: number): string {
    return `entry ${this.first + entry}${item === undefined ? '' : `, item ${item}`}`;
  }

  fault(cause: string, entry: number, item?: number): InputError {
    return new InputError(`${this.table.place}, ${this.placeOf(entry, item)}: ${cause}`);
  }

  hasBarcode(barcode: Barcode): boolean {
    return barcode.whole.some((name) => this.has(name)) || partsOf(barcode).every((name) => this.has(name));
  }

  /** An entry's particles, packed. A single branch holds each as 64 bits, or as five numbers of 32. */
  barcodes(barcode: Barcode, entry: number): string[] {
    const whole = barcode.whole.find((name) => this.has(name));
    const lists = (whole ? [whole] : partsOf(barcode)).map((name) => this.list(name, entry));
    const pack = (parts: Cell[]): string => packBarcode(parts.map((part) => Number(part) >>> 0));
    if (!whole) return Array.from(lists[0], (_, i) => pack(lists.map((list) => list[i])));
    const [list] = lists;
    if (!(list instanceof Uint32Array))
      return Array.from(list, (id) => (typeof id === 'bigint' || Number.isInteger(id) ? String(BigInt(id ?? 0)) : ''));
    return Array.from({ length: list.length / 5 }, (_, i) => pack([...list.subarray(5 * i, 5 * i + 5)]));
  }

  /** The particles of each item of an entry, where each has a list of them. */
  barcodesByItem(barcode: Barcode, entry: number): string[][] {
    const all = this.barcodes(barcode, entry);
    const sizes = joined([...barcode.whole, partsOf(barcode)[0]].map((name) => this.list(name + SIZES, entry)));
    let end = 0;
    return Array.from(sizes, (size) => {
      end += Number(size);
      return all.slice(end - Number(size), end);
    });
  }
}
