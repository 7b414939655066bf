// Cells that were read from a stored table, as the cursor that the readers of text tables use.
import { InputError, quote } from '../../event/errors.ts';
import { LeftOut } from '../left-out.ts';
import type { Cell } from '../stored-table.ts';
import type { Column, Heading, Progress, Rows } from '../table/rows.ts';

/** Some rows of some columns. A table with lists has a row for each item. */
export interface Gathered {
  /** By the column's place. Those that were not read are missing. */
  cells: Map<number, Cell[]>;
  /** For each row, its entry. */
  entries: number[];
  /** For each row, its place in its entry's lists. */
  items?: number[];
}

/** Thrown where a reader asks for a column that was not read, so that it can be read and the reader run again. */
export class UnreadColumn extends Error {
  constructor(readonly place: number) {
    super(`Column ${place} was not read`);
  }
}

/** As a table would print it. A missing value is empty, and so is NaN, which is how pandas stores one. */
export function textOf(cell: Cell | undefined): string {
  return cell === null || cell === undefined || Number.isNaN(cell) ? '' : String(cell).trim();
}

function placerOf(entries: number[], items?: number[]): (row: number) => string {
  return (row) => (row < 0 ? 'its columns' : `entry ${entries[row]}${items ? `, item ${items[row]}` : ''}`);
}

export class StoredRows implements Rows {
  mark = -1;
  warnings: string[] = [];
  readonly placeOf: (mark: number) => string;
  private readonly places = new Map<string, number>();

  constructor(
    readonly file: string,
    readonly header: Heading,
    readonly gathered: Gathered,
    /** The warnings of whole entries that were left out. */
    private readonly earlier: string[] = [],
  ) {
    this.placeOf = placerOf(gathered.entries, gathered.items);
    for (const [place, column] of header.columns.entries()) this.places.set(column.replaceAll('_', ''), place);
  }

  has(column: string): boolean {
    return this.places.has(column.replaceAll('_', ''));
  }

  text(column: Column): string {
    return textOf(this.cell(column));
  }

  number(column: Column): number {
    const cell = this.cell(column);
    const value = typeof cell === 'number' ? cell : Number(textOf(cell) || Number.NaN);
    if (!Number.isFinite(value)) this.refuse(column, 'a number');
    return value;
  }

  integer(column: Column): number {
    const value = this.number(column);
    if (!Number.isSafeInteger(value)) this.refuse(column, 'a whole number below 2^53');
    return value;
  }

  identifier(column: Column): string {
    const cell = this.cell(column);
    if (typeof cell === 'bigint' || Number.isSafeInteger(cell)) return String(cell);
    if (Number.isInteger(cell)) this.refuse(column, 'exact: it is stored as a floating-point number');
    if (!/^-?\d{1,40}$/.test(textOf(cell))) this.refuse(column, 'a whole number');
    return String(BigInt(textOf(cell)));
  }

  fail(cause: string): never {
    throw new InputError(`${this.file}${this.mark < 0 ? '' : `, ${this.placeOf(this.mark)}`}: ${cause}`);
  }

  forEachRow(visit: () => void, onProgress?: Progress): void {
    const leftOut = new LeftOut(this.file, 'row');
    const { length } = this.gathered.entries;
    for (let row = 0; row < length; row++) {
      this.mark = row;
      if (row % 8192 === 8191) onProgress?.(this.file, row / length);
      leftOut.attempt(visit);
    }
    this.warnings = [...this.earlier, ...leftOut.warnings()];
  }

  private indexOf(column: Column): number {
    return typeof column === 'number' ? column : (this.places.get(column.replaceAll('_', '')) ?? -1);
  }

  private cell(column: Column): Cell {
    const place = this.indexOf(column);
    const cells = this.gathered.cells.get(place);
    if (!cells && place >= 0) throw new UnreadColumn(place);
    return cells?.[this.mark] ?? null;
  }

  private refuse(column: Column, expected: string): never {
    const cell = this.cell(column);
    const name = this.header.columns[this.indexOf(column)] ?? column;
    this.fail(`${name} is ${cell === null ? 'empty' : quote(String(cell))}, which is not ${expected}`);
  }
}
