// Finds which entries of a stored table belong to each event, and reads those alone.
import { InputError } from '../../event/errors.ts';
import { UnclearTable } from '../hits/columns.ts';
import { FileFault, LeftOut } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import type { Cell, StoredTable } from '../stored-table.ts';
import { type Gathered, textOf } from './rows.ts';

/** The entries that are read at once, from a table of plain columns and from one of lists. */
const STEP = { flat: 2 ** 18, lists: 256 };

/** The start and the end of each stretch of entries, in turn. */
export type Runs = number[];

/** The part of a flat table with no event column. */
export const WHOLE = '';

export interface EventIndex {
  /** By the event's id, in the file's order. */
  events: Map<string, Runs>;
  /** Whether events follow those that were wanted. */
  hasMore?: boolean;
  warnings: string[];
}

/** The events that are wanted: at most `count`, after the first `skip`. */
interface Span {
  skip: number;
  count: number;
}

/** Each entry is an event, and has its own number. */
function indexByEntry({ entries }: StoredTable, { skip, count }: Span): EventIndex {
  const events = new Map<string, Runs>();
  for (let entry = skip; entry < Math.min(entries, skip + count); entry++)
    events.set(String(entry), [entry, entry + 1]);
  return { events, hasMore: entries > skip + count, warnings: [] };
}

/** Calls `visit` for each stretch of entries that have the same value in a plain column. */
async function forEachRun(
  table: StoredTable,
  column: string,
  visit: (value: Cell, start: number, end: number) => void,
): Promise<void> {
  let [value, start]: [Cell, number] = [null, 0];
  for (let first = 0; first < table.entries; first += STEP.flat) {
    const end = Math.min(table.entries, first + STEP.flat);
    const [cells] = (await table.read([column], first, end)) as ArrayLike<Cell>[];
    if (cells.length !== end - first) throw cutShort(table, column, first + cells.length);
    for (let i = 0; i < cells.length; i++) {
      if (cells[i] === value) continue;
      if (first + i > start) visit(value, start, first + i);
      [value, start] = [cells[i], first + i];
    }
  }
  if (table.entries > start) visit(value, start, table.entries);
}

function cutShort({ place }: StoredTable, column: string, entry: number): InputError {
  return new FileFault(`${place}: the column ${column} ends at entry ${entry}, so the file is damaged`);
}

/**
 * @param hasLists whether an entry holds many hits. Neighbours with one id are then an event, as in a tree with an
 * entry a track. An id that returns later is another event, as in files that were joined.
 */
async function indexByColumn(
  table: StoredTable,
  column: string,
  hasLists: boolean,
  { skip, count }: Span,
): Promise<EventIndex> {
  const events = new Map<string, Runs>();
  const leftOut = new LeftOut(table.place, 'entry', 'entries');
  const skipped = new Set<string>();
  let [stretches, hasMore] = [0, false];
  await forEachRun(table, column, (value, start, end) => {
    const id = textOf(value);
    for (let entry = start; !id && entry < end; entry++)
      leftOut.add(new InputError(`${table.place}, entry ${entry}: ${column} is empty`));
    if (!id) return;
    leftOut.keep(end - start);
    const key = hasLists && (events.has(id) || skipped.has(id)) ? `${id}-entry${start}` : id;
    if (skipped.size < skip) skipped.add(key);
    if (skipped.has(key)) return;
    if (!events.has(key) && events.size < count) events.set(key, []);
    hasMore ||= !events.has(key);
    if (events.get(key)?.push(start, end) && ++stretches > LIMITS.hits)
      throw new InputError(
        `${table.place}: its events are in over ${LIMITS.hits} pieces, which is the limit: sort it by ${column}`,
      );
  });
  return { events, hasMore, warnings: leftOut.warnings() };
}

const indices = new WeakMap<StoredTable, Map<string, Promise<EventIndex>>>();

/** A table's event column, given by its place, is read only once. */
export async function indexOf(
  table: StoredTable,
  event: number | undefined,
  hasLists: boolean,
  span: Span,
): Promise<EventIndex> {
  if (event === undefined)
    return hasLists ? indexByEntry(table, span) : { events: new Map([[WHOLE, [0, table.entries]]]), warnings: [] };
  const known = indices.get(table) ?? new Map<string, Promise<EventIndex>>();
  const key = JSON.stringify([event, hasLists, span]);
  const index = known.get(key) ?? indexByColumn(table, table.columns[event].name, hasLists, span);
  indices.set(table, known.set(key, index));
  return index;
}

/** Collects the rows of some events, in the order of their entries. */
export class Gatherer {
  readonly gathered: Gathered;
  /** For each row, its event. */
  readonly parts: string[] = [];
  readonly leftOut: LeftOut;
  private readonly hasLists: boolean;

  /** @param places of the columns to read. The first is a list if any is, and a plain one is repeated for each item. */
  constructor(
    private readonly table: StoredTable,
    private readonly places: number[],
  ) {
    this.hasLists = table.columns[places[0]].isList;
    this.leftOut = new LeftOut(table.place, 'entry', 'entries');
    const cells = new Map(places.map((place): [number, Cell[]] => [place, []]));
    this.gathered = { cells, entries: [], items: this.hasLists ? [] : undefined };
  }

  async add(events: [part: string, runs: Runs][]): Promise<void> {
    const { table, places } = this;
    const step = this.hasLists ? STEP.lists : STEP.flat;
    const names = places.map((place) => table.columns[place].name);
    const pending = events
      .flatMap(([part, runs]) => runs.flatMap((start, i) => (i % 2 ? [] : { part, start, end: runs[i + 1] })))
      .sort((a, b) => a.start - b.start);
    if (pending.reduce((sum, { start, end }) => sum + end - start, 0) > LIMITS.hits) throw this.tooLarge();
    for (let next = 0; next < pending.length; ) {
      const first = pending[next].start;
      let last = next;
      while (pending[last + 1]?.start < first + step) last++;
      const end = Math.min(pending[last].end, first + step);
      const columns = await table.read(names, first, end);
      const short = columns.findIndex(({ length }) => length < end - first);
      if (short >= 0) throw cutShort(table, names[short], first + columns[short].length);
      for (const run of pending.slice(next, last + 1))
        for (; run.start < Math.min(run.end, end); run.start++) this.addEntry(columns, first, run.start, run.part);
      next = pending[last].start < pending[last].end ? last : last + 1;
    }
  }

  private tooLarge(): InputError {
    return new InputError(`${this.table.place}: an event has over ${LIMITS.hits} hits, which is the limit`);
  }

  private addEntry(columns: ArrayLike<Cell | ArrayLike<Cell>>[], first: number, entry: number, part: string): void {
    const { table, places, gathered, hasLists } = this;
    const listOf = (i: number): ArrayLike<Cell> | undefined =>
      table.columns[places[i]].isList ? ((columns[i][entry - first] as ArrayLike<Cell> | null) ?? []) : undefined;
    const count = listOf(0)?.length ?? 1;
    const uneven = hasLists ? places.findIndex((_, i) => (listOf(i)?.length ?? count) !== count) : -1;
    if (uneven >= 0) {
      const [name, main] = [uneven, 0].map((i) => table.columns[places[i]].name);
      const doubt = `${name} has ${listOf(uneven)?.length} values, and ${main} has ${count}`;
      const flag = '--columns MEANING= to do without a column that is not of the hits';
      this.leftOut.add(new UnclearTable(`${table.place}, entry ${entry}`, doubt, flag));
      return;
    }
    this.leftOut.keep();
    if (gathered.entries.length + count > LIMITS.hits) throw this.tooLarge();
    for (let i = 0; i < places.length; i++) {
      const [cells, list] = [gathered.cells.get(places[i]) as Cell[], listOf(i)];
      for (let item = 0; item < count; item++) cells.push(list ? list[item] : (columns[i][entry - first] as Cell));
    }
    for (let item = 0; item < count; item++) {
      gathered.entries.push(entry);
      gathered.items?.push(item);
      this.parts.push(part);
    }
  }
}
