// A Parquet file as a stored table.
import type { FileMetaData } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { InputError, messageOf, quote } from '../../event/errors.ts';
import { inMib, LIMITS } from '../limits.ts';
import { type Source, seekable } from '../source.ts';
import type { Cell, StoredTable } from '../stored-table.ts';
import { Chunk } from './chunk.ts';
import { type Cells, PARSERS, type Page } from './page.ts';
import { type Leaf, leavesOf } from './schema.ts';

type Lists = (Cell | Cell[])[][];

export interface ParquetTable extends StoredTable {
  /** What its writer noted in it. */
  keys: Map<string, string | undefined>;
  /** The columns whose entries are lists of lists. They are not among `columns`, and are read by `readNested`. */
  nested: string[];
  readNested(column: string, start: number, end: number): Promise<Cell[][][]>;
}

async function readMetadata(source: Source): Promise<FileMetaData> {
  const { name } = source;
  const size = await source.size();
  const tail = await source.read(Math.max(0, size - 8), size);
  const mark = new TextDecoder().decode(tail.subarray(4));
  if (mark === 'PARE') throw new InputError(`${name}: the Parquet file is encrypted: write it without encryption`);
  const length = mark === 'PAR1' ? new DataView(tail.buffer, tail.byteOffset).getUint32(0, true) : size;
  if (length + 12 > size) throw new InputError(`${name}: the Parquet file is damaged or cut off, as it has no footer`);
  if (length > LIMITS.footerBytes)
    throw new InputError(
      `${name}: its footer has over ${inMib(LIMITS.footerBytes)}, which is the limit: write it with fewer row groups`,
    );
  return parquetMetadata(await source.read(size - 8 - length, size), { parsers: PARSERS, geoparquet: false });
}

function joined(pieces: Cells[]): Cells {
  if (pieces.length === 1) return pieces[0];
  if (!pieces.every((piece) => piece instanceof Float64Array)) return pieces.flatMap((piece): Cell[] => [...piece]);
  const whole = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const piece of pieces) {
    whole.set(piece, end);
    end += piece.length;
  }
  return whole;
}

/** Adds a page's levels from `from` to just before `to`. The first may go on with the last of `entries`. */
function addLevels(
  entries: Lists,
  { cells, repetitions, definitions }: Page,
  from: number,
  to: number,
  leaf: Leaf,
): void {
  const [outer, inner] = leaf.lists;
  for (let at = from; repetitions && definitions && at < to; at++) {
    if (!repetitions[at]) entries.push([]);
    if (definitions[at] < outer) continue;
    const list = entries[entries.length - 1];
    if (!inner) list.push(cells[at]);
    else if (repetitions[at] < 2) list.push(definitions[at] < inner ? [] : [cells[at]]);
    else (list[list.length - 1] as Cell[]).push(cells[at]);
  }
}

/** The entries of a chunk from `start` to just before `end`, in pieces. */
async function readChunk(
  chunk: Chunk,
  leaf: Leaf,
  start: number,
  end: number,
  file: string,
): Promise<(Cells | Lists)[]> {
  const pieces: Cells[] = [];
  const lists: Lists = [];
  let count = 0;
  for await (const [page, first] of chunk.pagesFrom(start)) {
    const { cells, starts } = page;
    if (starts) {
      const [from, to] = [lists.length ? 0 : starts[start - first], starts[end - first] ?? cells.length];
      count += to - from;
      if (count > LIMITS.hits)
        throw new InputError(
          `${file}: an event has over ${LIMITS.hits} values of ${quote(leaf.name)}, which is the limit`,
        );
      addLevels(lists, page, from, to, leaf);
      if (to < cells.length) break;
    } else {
      pieces.push(cells.slice(Math.max(0, start - first), end - first));
      if (first + cells.length >= end) break;
    }
  }
  const read = leaf.lists.length ? [lists] : pieces;
  if (read.reduce((sum, { length }) => sum + length, 0) !== end - start) throw new Error('it has too few entries');
  return read;
}

function damage(file: string, column?: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError) throw error;
    const place = column === undefined ? 'its footer' : `the column ${quote(column)}`;
    throw new InputError(`${file}: the Parquet file is damaged in ${place} (${messageOf(error).slice(0, 200)})`);
  };
}

async function readTable(given: Source): Promise<ParquetTable> {
  const source = await seekable(given);
  const [metadata, size] = [await readMetadata(source), await source.size()];
  const leaves = leavesOf(parquetSchema(metadata));
  let entries = 0;
  const groups = metadata.row_groups.map(({ columns, num_rows: rows }) => {
    if (!(rows >= 0 && columns.every(({ meta_data: own }) => !own || own.num_values >= rows)))
      throw new Error('a row group has more rows than values');
    entries += Number(rows);
    return { columns, first: entries - Number(rows), end: entries, chunks: new Map<number, Chunk>() };
  });
  if (entries !== Number(metadata.num_rows)) throw new Error('its row groups do not have the rows that it states');

  async function readColumn(name: string, start: number, end: number): Promise<Cells | Lists> {
    const place = leaves.findIndex((leaf) => leaf.name === name);
    const pieces: (Cells | Lists)[][] = [];
    for (const { columns, chunks, first, end: last } of groups) {
      const [from, to] = [Math.max(start, first), Math.min(end, last)];
      if (from >= to) continue;
      const { meta_data: own, file_path: elsewhere } = columns[place];
      if (!own || elsewhere)
        throw new InputError(`${source.name}: the column ${quote(name)} is encrypted or in another file`);
      const chunk = chunks.get(place) ?? new Chunk(source, leaves[place], own, size);
      chunks.set(place, chunk);
      pieces.push(await readChunk(chunk, leaves[place], from - first, to - first, source.name));
    }
    return leaves[place].lists.length ? (pieces.flat(2) as Lists) : joined(pieces.flat() as Cells[]);
  }

  // A chunk finds its pages as it is read, so readings take turns.
  let turn: Promise<unknown> = Promise.resolve();
  function inTurn(name: string, start: number, end: number): Promise<Cells | Lists> {
    const reading = turn.then(() => readColumn(name, start, end)).catch(damage(source.name, name));
    turn = reading.catch(() => undefined).then(() => undefined);
    return reading;
  }

  return {
    place: source.name,
    name: '',
    entries,
    columns: leaves.flatMap(({ name, lists }) => (lists.length > 1 ? [] : { name, isList: lists.length > 0 })),
    nested: leaves.flatMap(({ name, lists }) => (lists.length === 2 ? name : [])),
    keys: new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value])),
    read: (names, start, end) =>
      Promise.all(names.map((name) => inTurn(name, start, end) as Promise<Cells | Cell[][]>)),
    readNested: (name, start, end) => inTurn(name, start, end) as Promise<Cell[][][]>,
  };
}

const tables = new WeakMap<Source, Promise<ParquetTable>>();

/** Reads only the footer, once. */
export function openParquet(source: Source): Promise<ParquetTable> {
  const table = tables.get(source) ?? readTable(source).catch(damage(source.name));
  tables.set(source, table);
  return table;
}
