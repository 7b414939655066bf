// A table of results, as text or Parquet, for one event or for many.
import { InputError } from '../../event/errors.ts';
import { isParquet, VERSION, VERSION_KEY } from '../parquet/mark.ts';
import { readHead, type Source } from '../source.ts';
import { findHeader } from '../table/header.ts';
import type { Rows } from '../table/rows.ts';
import { Table } from '../table/table.ts';

/** One kind of table, and how an event's rows are gathered. */
export interface TableKind<Value> {
  columns: string[];
  optional: string[];
  create(): Value;
  /** Takes the row under the cursor. If it fails, it has kept nothing. */
  add(rows: Rows, value: Value): void;
}

export interface ResultTable<Value> {
  source: Source;
  /** The values of its event column, where it has one. */
  events?(): Promise<string[]>;
  read(event?: string): Promise<{ value: Value; warnings: string[] }>;
}

const EVENT_COLUMNS = ['event_id', 'event', 'evt'];

function gather<Value>(rows: Rows, kind: TableKind<Value>, eventColumn?: string): Map<string, Value> {
  const events = new Map<string, Value>();
  rows.forEachRow(() => {
    const event = eventColumn ? rows.text(eventColumn) || rows.fail(`${eventColumn} is empty`) : '';
    const value = events.get(event) ?? kind.create();
    kind.add(rows, value);
    events.set(event, value);
  });
  return events;
}

export function textTable<Value>(source: Source, kind: TableKind<Value>, eventColumn?: string): ResultTable<Value> {
  const readAll = async (): Promise<{ events: Map<string, Value>; warnings: string[] }> => {
    const rows = await Table.open(source, kind.columns);
    return { events: gather(rows, kind, eventColumn), warnings: rows.warnings };
  };
  let kept: ReturnType<typeof readAll> | undefined;
  // A table of many events is read once.
  const all = eventColumn ? (): ReturnType<typeof readAll> => (kept ??= readAll()) : readAll;
  return {
    source,
    events: eventColumn ? async () => [...(await all()).events.keys()] : undefined,
    async read(event = '') {
      const { events, warnings } = await all();
      return { value: events.get(event) ?? kind.create(), warnings };
    },
  };
}

async function parquetTable<Value>(source: Source, kind: TableKind<Value>): Promise<ResultTable<Value> | undefined> {
  const { eventsOfCompanion, placeOfColumn, rowsOfCompanion } = await import('../stored/companion.ts');
  const table = await (await import('../parquet/table.ts')).openParquet(source);
  const has = (name: string): boolean => placeOfColumn(table, name) >= 0;
  if (!kind.columns.every(has)) return undefined;
  if ((table.keys.get(VERSION_KEY) ?? VERSION) !== VERSION)
    throw new InputError(`${source.name}: a later Sagitta wrote it, and this one reads version ${VERSION}`);
  const events = async (): Promise<string[]> => [...(await eventsOfCompanion(table, kind.columns[0])).events.keys()];
  return {
    source,
    events: EVENT_COLUMNS.some(has) ? events : undefined,
    async read(event) {
      const rows = await rowsOfCompanion(table, kind.columns, kind.optional, event);
      return { value: gather(rows, kind).get('') ?? kind.create(), warnings: rows.warnings };
    },
  };
}

/** Nothing if the file lacks the kind's columns. */
export async function tableIn<Value>(source: Source, kind: TableKind<Value>): Promise<ResultTable<Value> | undefined> {
  const head = await readHead(source);
  if (isParquet(head)) return parquetTable(source, kind);
  const columns = (!/^\s*\{/.test(head) && findHeader(head, kind.columns)?.columns) || [];
  const has = (name: string): boolean => columns.some((own) => own.replaceAll('_', '') === name.replaceAll('_', ''));
  return kind.columns.every(has) ? textTable(source, kind, EVENT_COLUMNS.find(has)) : undefined;
}
