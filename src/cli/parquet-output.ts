// `reco --format parquet`: all events' tracks, vertices and assignments as three tables, written as they come.
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { assignmentRows, type TableRows, trackRows, vertexRows } from '../analysis/tables.ts';
import type { Reconstruction } from '../engine/result.ts';
import { emptyHits, type Hits } from '../event/event.ts';
import { VERSION, VERSION_KEY } from '../formats/parquet/mark.ts';
import { openParquet } from '../formats/parquet/table.ts';
import type { Cell } from '../formats/stored-table.ts';
import { digestOfFile } from './digests.ts';
import type { OutputFolder } from './folder.ts';
import { faultAt, fileSource } from './inputs.ts';
import { SCRATCH } from './output.ts';
import type { Shard } from './shards.ts';
import { parquetNames } from './summary.ts';

/** The values in a row group, which is all that is held of a table. */
const GROUP_VALUES = 2 ** 20;
const PAGE_BYTES = 2 ** 16;
const EVENT = 'event';
const WHOLE_NUMBERS = ['track_id', 'vertex_id', 'nhits', 'ntracks', 'hardest'];

/** In the order of `parquetNames`. */
function tablesOf(result: Reconstruction, hits: Hits): TableRows[] {
  return [assignmentRows(result, hits), trackRows(result, true), vertexRows(result, true)];
}

/** The fits are in 32 bits, so more would only add digits that mean nothing. */
function elementOf(name: string): SchemaElement {
  if (name === EVENT || name === 'kind')
    return { name, type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' };
  if (name === 'hit_id') return { name, type: 'INT64', repetition_type: 'REQUIRED' };
  if (WHOLE_NUMBERS.includes(name)) return { name, type: 'INT32', repetition_type: 'REQUIRED' };
  return { name, type: 'FLOAT', repetition_type: 'OPTIONAL' };
}

class TableFile {
  private readonly writer: ParquetWriter;
  private readonly elements: SchemaElement[];
  private readonly waiting: Cell[][];

  constructor(
    readonly path: string,
    readonly columns: string[],
  ) {
    this.elements = columns.map(elementOf);
    this.waiting = columns.map(() => []);
    this.writer = new ParquetWriter({
      writer: fileWriter(path),
      schema: [{ name: 'root', num_children: columns.length }, ...this.elements],
      kvMetadata: [{ key: VERSION_KEY, value: VERSION }],
    });
  }

  /** An empty text is a missing number. */
  add(row: Cell[]): void {
    for (const [i, { type }] of this.elements.entries()) {
      const cell = row[i] === '' && type === 'FLOAT' ? null : row[i];
      const isFloat = type === 'FLOAT' && cell !== null;
      this.waiting[i].push(type === 'INT64' ? BigInt(cell ?? 0) : isFloat ? Math.fround(cell as number) : cell);
    }
    if (this.waiting[0].length * row.length >= GROUP_VALUES) this.flush();
  }

  close(): void {
    this.flush();
    void this.writer.finish();
  }

  private flush(): void {
    const columnData = this.columns.map((name, i) => ({ name, data: this.waiting[i].splice(0), offsetIndex: false }));
    void this.writer.write({ columnData, rowGroupSize: GROUP_VALUES, pageSize: PAGE_BYTES });
  }
}

/** The rows of a shard's table, a few at a time. */
async function* rowsIn(path: string, columns: string[], step: number): AsyncGenerator<Cell[][], undefined> {
  const table = await openParquet(fileSource(path));
  for (let start = 0; start < table.entries; start += step) {
    const cells = (await table.read(columns, start, Math.min(table.entries, start + step))) as ArrayLike<Cell>[];
    yield Array.from(cells[0], (_, row) => cells.map((column) => column[row]));
  }
}

/** The tables grow in a hidden folder, and appear only when they are whole. */
export class ParquetOutput {
  private constructor(
    private readonly folder: OutputFolder,
    private readonly scratch: string,
    private readonly names: string[],
    private readonly files: TableFile[],
  ) {}

  static async open(folder: OutputFolder, shard?: Shard): Promise<ParquetOutput> {
    const scratch = await mkdtemp(join(folder.path, SCRATCH)).catch(faultAt(folder.path));
    const names = parquetNames(shard);
    const files = tablesOf(
      { tracks: [], vertices: [], vertexOfTrack: new Int32Array(), histograms: [] },
      emptyHits(),
    ).map(({ columns }, i) => new TableFile(join(scratch, names[i]), [EVENT, ...columns]));
    return new ParquetOutput(folder, scratch, names, files);
  }

  add(event: string, result: Reconstruction, hits: Hits): Promise<void> {
    return this.writing(async () => {
      for (const [i, { count, rowAt }] of tablesOf(result, hits).entries())
        for (let row = 0; row < count; row++) this.files[i].add([event, ...rowAt(row)]);
    });
  }

  /**
   * @param shards for each, the paths of its tables in the order of `parquetNames`.
   * @param events all, in order. They were dealt to the shards in turn.
   */
  addShards(shards: string[][], events: string[]): Promise<void> {
    return this.writing(async () => {
      for (const [i, file] of this.files.entries()) {
        const step = Math.ceil(GROUP_VALUES / file.columns.length / shards.length);
        const readers = shards.map((paths) => ({
          batches: rowsIn(paths[i], file.columns, step),
          rows: [] as Cell[][],
        }));
        for (const [number, event] of events.entries()) {
          const reader = readers[number % shards.length];
          for (;;) {
            if (!reader.rows.length) reader.rows = (await reader.batches.next()).value?.reverse() ?? [];
            if (reader.rows.at(-1)?.[0] !== event) break;
            file.add(reader.rows.pop() as Cell[]);
          }
        }
      }
    });
  }

  /** Gives each table's digest by its name. */
  async finish(): Promise<Record<string, string>> {
    const digests: Record<string, string> = {};
    await this.writing(async () => {
      for (const file of this.files) file.close();
      for (const [i, name] of this.names.entries()) {
        digests[name] = await digestOfFile(this.files[i].path);
        await this.folder.take(name, this.files[i].path);
      }
    });
    await this.discard();
    return digests;
  }

  discard(): Promise<void> {
    return rm(this.scratch, { recursive: true, force: true });
  }

  /** After a fault the tables lack rows, and are given up. */
  private async writing(write: () => Promise<void>): Promise<void> {
    try {
      await write();
    } catch (error) {
      await this.discard();
      if (error instanceof Error && 'code' in error) faultAt(this.folder.path)(error as NodeJS.ErrnoException);
      throw error;
    }
  }
}
