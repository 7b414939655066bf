// Delimited text with named columns, as programs write it and as spreadsheets save it.

import { InputError, quote } from '../../event/errors.ts';
import { FileFault, LeftOut } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import { readText, type Source } from '../source.ts';
import { COMMENT, findHeader, type Header } from './header.ts';
import { hasOpenQuote, writeCell } from './quoting.ts';
import { Row } from './row.ts';
import type { Column, Progress, Rows } from './rows.ts';

export type { Progress };

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A spreadsheet keeps this many digits of a number, and writes zeros for the rest. */
const SPREADSHEET_DIGITS = 15;

const placeOfLine = (line: number): string => `line ${Math.max(1, line)}`;

/** A cursor over a table's rows. Every fault that it reports names the file and the line. */
export class Table implements Rows {
  private readonly row: Row;
  private decimalMark: string | undefined;
  /** The long ids so far that end in zeros, until one does not. */
  private rounded: Map<string, { line: number; column: Column }> | undefined = new Map();
  private readonly places: Map<string, number>;
  private readonly body: string;
  /** Not a local of the loop over rows, as V8's optimiser then searches the whole text again for each row. */
  private readonly hasQuotes: boolean;
  /** Why the row under the cursor does not fit the header. */
  private misshape: string | undefined;
  /** Whether the file ends where that row's last number has hardly begun. */
  private endsShort = false;
  protected readonly longestLine: number = LIMITS.lineLength;
  line: number;
  /** What the warnings call a row. Without a name, one bad row condemns the file. */
  item: string | undefined = 'row';
  warnings: string[] = [];
  readonly placeOf = placeOfLine;

  constructor(
    readonly file: string,
    text: string,
    readonly header: Header,
  ) {
    const body = text.slice(header.offset);
    // Only old Macs end a line with a lone carriage return.
    this.body = body.slice(0, header.lists ? undefined : LIMITS.lineLength).includes('\n')
      ? body
      : body.replaceAll('\r', '\n');
    this.hasQuotes = this.body.includes('"');
    this.row = new Row(this.body, header.delimiter);
    this.places = new Map(header.columns.map((column, place) => [column, place]));
    this.line = header.line;
    const repeated = header.columns.find((column, place) => column && this.places.get(column) !== place);
    if (repeated) this.fail(`the header has the column ${quote(repeated)} twice`);
    for (const [column, place] of [...this.places])
      if (!this.places.has(column.replaceAll('_', ''))) this.places.set(column.replaceAll('_', ''), place);
  }

  static async open(source: Source, required: string[]): Promise<Table> {
    const text = await readText(source);
    if (!/\S/.test(text))
      throw new InputError(`${source.name}: the file is empty, and needs at least the header ${required.join(',')}`);
    const header = findHeader(text, required);
    if (!header) throw new InputError(`${source.name}, line 1: no header with the columns ${required.join(', ')}`);
    const table = new Table(source.name, text, header);
    const missing = required.filter((column) => !table.has(column));
    if (missing.length) table.fail(`the header has no column ${missing.join(', ')}`);
    return table;
  }

  get mark(): number {
    return this.line;
  }

  has(column: string): boolean {
    return this.find(column) !== undefined;
  }

  fail(cause: string): never {
    throw new InputError(`${this.file}, line ${this.line}: ${cause}`);
  }

  /** Fails in a way that no row can be left out for. */
  refuseFile(cause: string, line = this.line): never {
    throw new FileFault(`${this.file}, line ${line}: ${cause}`);
  }

  /**
   * Calls `visit` with the cursor on each row. Empty rows and comments are passed over. A row of the wrong length is
   * visited too, so that it can be counted, and fails as soon as a cell is asked for.
   */
  forEachRow(visit: () => void, onProgress?: Progress): void {
    const leftOut = new LeftOut(this.file, this.item ?? 'row');
    try {
      this.visitRows(visit, leftOut, onProgress);
    } finally {
      this.line = this.header.line;
    }
    this.checkRounding();
    this.warnings = leftOut.warnings();
  }

  private visitRows(visit: () => void, leftOut: LeftOut, onProgress?: Progress): void {
    const { body, row, hasQuotes } = this;
    const { columns, delimiter } = this.header;
    const width = columns.findLastIndex(Boolean) + 1;
    let rows = 0;
    for (let start = 0, end = 0, line = this.line; start < body.length; start = end + 1) {
      this.line = ++line;
      end = this.endOfLine(start, start);
      if (
        end === start ||
        (!(body[start] >= '-' && body[start] <= '9' && body[start] !== '/') && COMMENT.test(body.slice(start, end)))
      )
        continue;
      // A quoted cell may hold line breaks.
      for (; hasQuotes && hasOpenQuote(body.slice(start, end), delimiter); line++) {
        if (end >= body.length || end - start > LIMITS.lineLength / 2)
          this.refuseFile('a quotation mark is not closed');
        end = this.endOfLine(start, end + 1);
      }
      let last = end;
      while (body[last - 1] === '\r') last--;
      row.moveTo(start, last);
      // Empty lists are an event with no hits, which keeps its number.
      if (row.isBlankFrom(0) && !(this.header.lists && row.length === width)) continue;
      if (++rows > LIMITS.hits) this.refuseFile(`the table has over ${LIMITS.hits} rows, which is the limit`);
      if (rows % 8192 === 0) onProgress?.(this.file, end / body.length);
      // pandas and R print an index with no name over it.
      if (delimiter === ' ' && row.length === width + 1 && [rows - 1, rows].includes(Number(row.cell(0))))
        row.dropFirst();
      const isLast = end >= body.length;
      const fits = row.length >= width && row.isBlankFrom(width);
      this.misshape = fits ? undefined : `the row has ${row.length} values, and the header has ${width}`;
      if (isLast && row.length < width) this.refuseFile(`${this.misshape}: the file is cut off`);
      // Stray quotation marks may have joined any number of good rows.
      if (this.misshape && line > this.line) this.refuseFile(this.misshape);
      this.endsShort = isLast && (!!this.header.lists || /(^|\de)[+-]?$/i.test(row.cell(width - 1).trim()));
      this.visitRow(visit, leftOut, rows - 1);
    }
  }

  protected visitRow(visit: () => void, leftOut: LeftOut, _index: number): void {
    try {
      visit();
      if (this.misshape) this.fail(this.misshape);
      leftOut.keep();
    } catch (error) {
      if (this.endsShort && error instanceof InputError && !(error instanceof FileFault))
        throw new FileFault(`${error.message}: the file is cut off`);
      if (!this.item) throw error;
      leftOut.add(error);
    }
  }

  protected get isMisshapen(): boolean {
    return !!this.misshape;
  }

  protected cell(place: number): string {
    return this.row.cell(place);
  }

  protected plainNumber(place: number, mayHavePoint: boolean): number {
    return this.row.plainNumber(place, mayHavePoint);
  }

  text(column: Column): string {
    return this.cell(this.indexOf(column)).trim();
  }

  number(column: Column): number {
    const quick = this.plainNumber(this.indexOf(column), this.header.delimiter === ',');
    if (!Number.isNaN(quick)) return quick;
    const text = this.text(column);
    const hasCommas = this.header.delimiter === ',';
    const isPlain = NUMBER.test(text);
    // Where commas do not separate cells, a lone one is a decimal comma.
    const plain = isPlain ? text : text.replace('−', '-').replace(hasCommas ? '.' : ',', '.');
    const value = Number(plain);
    if (!(isPlain || NUMBER.test(plain)) || !Number.isFinite(value)) this.fail(this.isNo(column, 'a number'));
    if (hasCommas) return value;
    const mark = text.includes('.') ? '.' : text.includes(',') ? ',' : undefined;
    this.decimalMark ??= mark;
    if (mark && mark !== this.decimalMark) {
      this.refuseFile(
        `${this.nameOf(column)} is ${quote(text)}, and earlier numbers have "${this.decimalMark}" for their decimal mark: write no thousands separators`,
      );
    }
    return value;
  }

  integer(column: Column): number {
    const quick = this.plainNumber(this.indexOf(column), false);
    if (!Number.isNaN(quick)) return quick;
    const value = this.number(column);
    // 1.000 may be one or a thousand.
    if (/^\d{1,3}[.,]000$/.test(this.text(column))) this.refuseFile(this.isNo(column, 'a plain whole number'));
    if (!Number.isSafeInteger(value))
      this.fail(this.isNo(column, `a plain whole number${Math.abs(value) > 2 ** 53 ? ' below 2^53' : ''}`));
    return value;
  }

  /** A whole number of any size, in decimal digits. */
  identifier(column: Column): string {
    const text = this.text(column);
    const digits = text.match(/^\+?(-?)(\d{1,40})(?:[.,]0{1,2})?$/);
    if (!digits) {
      // numpy writes whole numbers with an exponent too, and exactly.
      if (/^-?\d\.\d{18}e\+(0\d|1[0-4])$/.test(text)) return String(this.integer(column));
      const isRounded = /e/i.test(text) && NUMBER.test(text.replace(',', '.'));
      if (isRounded) this.refuseFile(`${this.isNo(column, 'a whole number')}: a spreadsheet has rounded it`);
      this.fail(this.isNo(column, 'a whole number'));
    }
    const id = digits[2].replace(/^0+(?=\d)/, '');
    if (this.rounded && id.length > SPREADSHEET_DIGITS) {
      if (Number(id.slice(SPREADSHEET_DIGITS))) this.rounded = undefined;
      else if (!this.rounded.has(id)) this.rounded.set(id, { line: this.line, column });
    }
    return digits[1] + id;
  }

  private indexOf(column: Column): number {
    if (this.misshape) this.fail(this.misshape);
    return typeof column === 'number' ? column : (this.find(column) as number);
  }

  /** Names that differ only in their spaces and underscores are the same. */
  private find(column: string): number | undefined {
    return this.places.get(column) ?? this.places.get(column.replaceAll('_', ''));
  }

  private nameOf(column: Column): string {
    const name = typeof column === 'number' ? this.header.columns[column] : column;
    return /^\d+$/.test(name) ? `column ${name}` : name;
  }

  private isNo(column: Column, expected: string): string {
    const text = this.text(column);
    return `${this.nameOf(column)} is ${text ? quote(text) : 'empty'}, which is not ${expected}`;
  }

  private endOfLine(rowStart: number, from: number): number {
    const found = this.body.indexOf('\n', from);
    const end = found < 0 ? this.body.length : found;
    if (end - rowStart > this.longestLine)
      this.refuseFile(`the line has over ${this.longestLine} characters, which is the limit`);
    return end;
  }

  /** Three such zeros are one chance in a thousand. */
  private checkRounding(): void {
    const ids = [...(this.rounded ?? [])];
    if (ids.reduce((zeros, [id]) => zeros + id.length - SPREADSHEET_DIGITS, 0) < 3) return;
    const [[id, { line, column }]] = ids;
    this.refuseFile(
      `${this.nameOf(column)} is ${id}, and every long id has only zeros after ${SPREADSHEET_DIGITS} digits: a spreadsheet has rounded them`,
      line,
    );
  }
}

/** Text cells are quoted, and kept from being taken for formulas. */
export function writeTable(fields: string[], data: (string | number)[][]): string {
  return [fields, ...data].map((row) => `${row.map(writeCell).join()}\n`).join('');
}

/** For millions of rows that hold only numbers, which need no quoting and are never all in memory as cells. */
export function numberTable(fields: string[], count: number, rowAt: (index: number) => (string | number)[]): string {
  const blocks = [fields.join()];
  for (let first = 0; first < count; first += 4096)
    blocks.push(Array.from({ length: Math.min(4096, count - first) }, (_, i) => rowAt(first + i).join()).join('\n'));
  return `${blocks.join('\n')}\n`;
}

/** Nine digits tell any two f32 apart. */
export function float32(value: number): number {
  return Number(value.toPrecision(9));
}
