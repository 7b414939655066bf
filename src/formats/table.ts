// Delimited text with named columns, as programs write it and as spreadsheets save it.
import Papa from 'papaparse';
import { InputError, quote } from '../event/errors.ts';
import { readText, type Source } from './source.ts';

export type Progress = (file: string, fraction: number) => void;

export interface Header {
  /** Trimmed, in lower case, with underscores for spaces. */
  columns: string[];
  delimiter: string;
  /** Titles and comments may come before it. */
  line: number;
  offset: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN = 30;
/** A spreadsheet's errors, such as #DIV/0! and #N/A, start with the same mark. */
const COMMENT = /^#(?![A-Z/0]+[!?]|N\/A)/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The first line that names any of the `known` columns. */
export function findHeader(text: string, known: string[]): Header | undefined {
  const lines = /([^\r\n]*)(\r\n|\n|\r|$)/g;
  for (let line = 1; line <= HEADER_WITHIN; line++) {
    const match = lines.exec(text);
    if (!match?.[0]) break;
    for (const delimiter of DELIMITERS.filter((d) => match[1].includes(d))) {
      const [cells] = Papa.parse<string[]>(match[1].replace(/^\s*#/, ''), { delimiter }).data;
      const columns = cells.map((cell) =>
        cell
          .replace(/"/g, '')
          .trim()
          .toLowerCase()
          .replace(/[\s-]+/g, '_'),
      );
      if (columns.some((column) => known.includes(column)))
        return { columns, delimiter, line, offset: lines.lastIndex };
    }
  }
  return undefined;
}

/** A cursor over a table's rows. Every fault that it reports names the file and the line. */
export class Table {
  private cells: string[] = [];
  private decimalMark: string | undefined;
  private readonly places: Map<string, number>;
  line: number;

  private constructor(
    readonly file: string,
    private readonly body: string,
    private readonly header: Header,
  ) {
    this.places = new Map(header.columns.map((column, place) => [column, place]));
    this.line = header.line;
  }

  static async open(source: Source, required: string[]): Promise<Table> {
    const text = await readText(source);
    if (!text.trim())
      throw new InputError(`${source.name}: the file is empty, and needs at least the header ${required.join(',')}`);
    const header = findHeader(text, required);
    if (!header) throw new InputError(`${source.name}, line 1: no header with the columns ${required.join(', ')}`);
    const table = new Table(source.name, text.slice(header.offset).replace(/\r+\n?/g, '\n'), header);
    const missing = required.filter((column) => !table.has(column));
    if (missing.length) table.fail(`the header has no column ${missing.join(', ')}`);
    const repeated = header.columns.find((column, place) => column && header.columns.indexOf(column) < place);
    if (repeated) table.fail(`the header has the column ${quote(repeated)} twice`);
    return table;
  }

  has(column: string): boolean {
    return this.places.has(column);
  }

  fail(cause: string): never {
    throw new InputError(`${this.file}, line ${this.line}: ${cause}`);
  }

  /** Calls `visit` with the cursor on each row. Empty rows and comments are passed over. */
  forEachRow(visit: () => void, onProgress?: Progress): void {
    const { columns, delimiter } = this.header;
    const width = columns.findLastIndex(Boolean) + 1;
    let lineEnd = -1;
    let rowEnd = 0;
    Papa.parse<string[]>(this.body, {
      delimiter,
      newline: '\n',
      step: ({ data, errors, meta }) => {
        // A quoted cell may hold line breaks, so lines are counted in the text.
        while (lineEnd < rowEnd) {
          this.line++;
          lineEnd = this.body.indexOf('\n', lineEnd + 1);
          if (lineEnd < 0) lineEnd = Number.POSITIVE_INFINITY;
        }
        rowEnd = meta.cursor;
        if (this.line % 8192 === 0) onProgress?.(this.file, rowEnd / this.body.length);
        if (COMMENT.test(data[0]) || data.every(isBlank)) return;
        if (errors.length) this.fail('a quotation mark is not closed');
        if (data.length < width || (data.length > width && !data.slice(width).every(isBlank))) {
          this.fail(`the row has ${data.length} values, and the header has ${width}`);
        }
        this.cells = data;
        visit();
      },
    });
  }

  text(column: string): string {
    return this.cells[this.places.get(column) as number].trim();
  }

  number(column: string): number {
    const text = this.text(column);
    // Where commas do not separate cells, a lone one is a decimal comma.
    const plain = NUMBER.test(text)
      ? text
      : text.replace('−', '-').replace(this.header.delimiter === ',' ? '.' : ',', '.');
    const value = Number(plain);
    if (!NUMBER.test(plain) || !Number.isFinite(value))
      this.fail(`${column} is ${text ? quote(text) : 'empty'}, which is not a number`);
    const mark = this.header.delimiter === ',' ? undefined : text.match(/[.,]/)?.[0];
    this.decimalMark ??= mark;
    if (mark && mark !== this.decimalMark)
      this.fail(
        `${column} is ${quote(text)}, and earlier numbers have "${this.decimalMark}" for their decimal mark: write no thousands separators`,
      );
    return value;
  }

  integer(column: string): number {
    const text = this.text(column);
    const value = this.number(column);
    // 1.000 may be one or a thousand.
    if (!Number.isSafeInteger(value) || /^\d{1,3}[.,]000$/.test(text))
      this.fail(`${column} is ${quote(text)}, which is not a plain whole number`);
    return value;
  }

  /** A whole number of any size, in decimal digits. */
  identifier(column: string): string {
    const text = this.text(column);
    const digits = text.match(/^\+?(-?)0*(\d+)(?:[.,]0{1,2})?$/);
    const hint = /e/i.test(text) && NUMBER.test(text.replace(',', '.')) ? ': a spreadsheet has rounded it' : '';
    if (!digits) this.fail(`${column} is ${text ? quote(text) : 'empty'}, which is not a whole number${hint}`);
    return digits[1] + digits[2];
  }
}

function isBlank(cell: string): boolean {
  // Old Windows programs end a file with Ctrl-Z.
  return !cell.trim() || cell === '\x1a';
}

/** Text cells are quoted, and kept from being taken for formulas. */
export function writeTable(fields: string[], data: (string | number)[][]): string {
  return `${Papa.unparse([fields, ...data], { newline: '\n', escapeFormulae: /^[=+@\t\r]|^-(?!\d+$)/ })}\n`;
}

/** Nine digits tell any two f32 apart. */
export function float32(value: number): number {
  return Number(value.toPrecision(9));
}
