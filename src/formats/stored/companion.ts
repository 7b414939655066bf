// One event's rows of a stored table that adds to hits, such as one of particles.
import { InputError } from '../../event/errors.ts';
import { placesOf } from '../hits/columns.ts';
import { LIMITS } from '../limits.ts';
import type { StoredTable } from '../stored-table.ts';
import { headingOf } from '../table/header.ts';
import { type EventIndex, Gatherer, indexOf, WHOLE } from './entries.ts';
import { StoredRows } from './rows.ts';

/** Other names for the columns that TrackML's tables have. */
const ALIASES = new Map([
  ['q', ['charge']],
  ['particle_type', ['pdg_id', 'pdg']],
]);

/** The place of a column, by its name in a text table, or −1. */
export function placeOfColumn({ columns }: StoredTable, name: string): number {
  const own = headingOf(columns.map((column) => column.name)).columns;
  return [name, ...(ALIASES.get(name) ?? [])].map((alias) => own.indexOf(alias)).find((place) => place >= 0) ?? -1;
}

/** @param main a column that has a value for each row. */
export function eventsOfCompanion(table: StoredTable, main: string): Promise<EventIndex> {
  const { event } = placesOf(table.place, headingOf(table.columns.map(({ name }) => name)));
  const { isList } = table.columns[placeOfColumn(table, main)];
  return indexOf(table, table.columns[event ?? -1]?.isList ? undefined : event, isList, {
    skip: 0,
    count: LIMITS.hits,
  });
}

/** @param part the event, where the table has several. Without one, all rows are read. */
export async function rowsOfCompanion(
  table: StoredTable,
  required: string[],
  optional: string[],
  part?: string,
): Promise<StoredRows> {
  const isList = (name: string): boolean | undefined => table.columns[placeOfColumn(table, name)]?.isList;
  const isThere = (name: string): boolean => isList(name) === false || !!(isList(name) && isList(required[0]));
  const missing = required.filter((name) => !isThere(name));
  if (missing.length) throw new InputError(`${table.place}: it has no column ${missing.join(', ')}`);
  const names = [...required, ...optional.filter(isThere)];
  const places = names.map((name) => placeOfColumn(table, name));
  const events = part === undefined ? undefined : (await eventsOfCompanion(table, required[0])).events;
  const runs = events ? (events.get(part ?? WHOLE) ?? events.get(WHOLE) ?? []) : [0, table.entries];
  const gatherer = new Gatherer(table, places);
  await gatherer.add([[WHOLE, runs]]);
  const columns = table.columns.map((_, place) => names[places.indexOf(place)] ?? '');
  return new StoredRows(table.place, { columns, units: [] }, gatherer.gathered, gatherer.leftOut.warnings());
}
