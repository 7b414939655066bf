// A table whose cells hold lists, as a cursor over the lists' items.
import type { LeftOut } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import type { Header } from './header.ts';
import { Table } from './table.ts';

/** Each line is visited once for each item of its leading list. Its single values hold for all those items. */
export class ListTable extends Table {
  entry = -1;
  /** A line holds a whole event. */
  protected override readonly longestLine = LIMITS.bytes;
  private readonly listed: Set<number>;
  /** Of this line, as they are asked for. */
  private readonly cells = new Map<number, string[]>();
  private index = 0;
  private items = 0;

  /** @param lead the place of a list that has a value for each item. */
  constructor(
    file: string,
    text: string,
    header: Header,
    private readonly lead: number,
  ) {
    super(file, text, header);
    this.listed = new Set(header.lists?.places);
  }

  protected override visitRow(visit: () => void, leftOut: LeftOut, entry: number): void {
    this.entry = entry;
    this.cells.clear();
    if (!entry) this.items = 0;
    const count = this.isMisshapen ? 1 : this.valuesAt(this.lead).length;
    this.items += count;
    if (this.items > LIMITS.hits) this.refuseFile(`the table has over ${LIMITS.hits} rows, which is the limit`);
    for (this.index = 0; this.index < count; this.index++) super.visitRow(visit, leftOut, entry);
  }

  protected override cell(place: number): string {
    const values = this.valuesAt(place);
    if (!this.listed.has(place)) return values[0];
    const { length } = this.valuesAt(this.lead);
    // A vector that was never filled is an empty column.
    if (values.length && values.length !== length) {
      const { columns } = this.header;
      this.fail(`${columns[place]} has ${values.length} values, and ${columns[this.lead]} has ${length}`);
    }
    return values[this.index] ?? '';
  }

  protected override plainNumber(): number {
    return Number.NaN;
  }

  private valuesAt(place: number): string[] {
    let values = this.cells.get(place);
    if (values) return values;
    const text = super.cell(place).trim();
    // A single value is read again for each item, so it must not be long.
    if (!this.listed.has(place)) values = [text.slice(0, 200)];
    else values = text ? text.split(this.header.lists?.delimiter ?? ';', LIMITS.hits + 1) : [];
    this.cells.set(place, values);
    return values;
  }
}
