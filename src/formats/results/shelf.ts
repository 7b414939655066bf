// The tables of one kind, and which of them are for an event.
import { baseNameOf } from '../roles.ts';
import type { Source } from '../source.ts';
import { type ResultTable, type TableKind, tableIn } from './tables.ts';

/** A table, and where it has many events, the value of its event column. */
export interface Part<Value> {
  table: ResultTable<Value>;
  event?: string;
}

/** `EVENT-assignment`, `EVENT_pred` and the like are for `EVENT`. */
export function eventNameOf(source: Source): string {
  return baseNameOf(source).replace(/[-_.][a-z]+$/i, '');
}

/** So that 7, 007 and 7.0 compare as text. */
const plain = (text: string): string => text.replace(/^0*(\d+?)(\.0*)?$/, '$1');
const numberOf = (name: string): string | undefined => name.match(/\d+$/)?.[0];

export class Shelf<Value> {
  readonly tables: ResultTable<Value>[] = [];
  private index?: Promise<Map<string, Part<Value>[]>>;

  constructor(private readonly kind: TableKind<Value>) {}

  add(table: ResultTable<Value>): void {
    this.tables.push(table);
  }

  /** Whether the file is of this kind, and so was taken. */
  async offer(source: Source): Promise<boolean> {
    const table = await tableIn(source, this.kind);
    if (table) this.add(table);
    return !!table;
  }

  async names(): Promise<string[]> {
    const names: string[][] = [];
    for (const { source, events } of this.tables) names.push((await events?.()) ?? [eventNameOf(source)]);
    return [...new Set(names.flat())];
  }

  /** A file names its event. So does an event column, or else by the number that the name ends in. */
  async partsFor(name: string): Promise<Part<Value>[]> {
    this.index ??= this.makeIndex();
    const [index, number] = [await this.index, numberOf(name)];
    return index.get(name) ?? (number ? index.get(`#${plain(number)}`) : undefined) ?? [];
  }

  /** The one table, unless it and the event have numbers, which differ. */
  async lonePartFor(name: string): Promise<Part<Value>[]> {
    const [table] = this.tables;
    const events = await table?.events?.();
    const isOther = events
      ? events.length !== 1 || numberOf(name)
      : /\d{3}-assignment$|event\d/i.test(table ? baseNameOf(table.source) : '');
    return table && !isOther ? [{ table, event: events?.[0] }] : [];
  }

  private async makeIndex(): Promise<Map<string, Part<Value>[]>> {
    const index = new Map<string, Part<Value>[]>();
    const enter = (keys: string[], part: Part<Value>): void => {
      for (const key of new Set(keys)) index.set(key, [...(index.get(key) ?? []), part]);
    };
    for (const table of this.tables) {
      const events = await table.events?.();
      const own = [eventNameOf(table.source), baseNameOf(table.source)];
      if (!events) enter(own, { table });
      for (const event of events ?? [])
        enter([event, `#${plain(event)}`, ...(events?.[1] ? [] : own)], { table, event });
    }
    return index;
  }
}
