// Results in Parquet: another tracker's assignment, or the three tables of `reco --format parquet`.
import { InputError } from '../../event/errors.ts';
import { VERSION, VERSION_KEY } from '../parquet/mark.ts';
import { openParquet } from '../parquet/table.ts';
import { folderOf } from '../roles.ts';
import type { Source } from '../source.ts';
import { eventsOfCompanion, placeOfColumn, rowsOfCompanion } from '../stored/companion.ts';
import type { Rows } from '../table/rows.ts';
import { ASSIGNMENT_COLUMNS, EVENT_COLUMNS } from './assignment.ts';
import { TRACK_COLUMNS, VERTEX_COLUMNS } from './fits.ts';

const COLUMNS = { assignment: ASSIGNMENT_COLUMNS, tracks: TRACK_COLUMNS, vertices: VERTEX_COLUMNS };

/** A table, or one event of a table under the name that its text table would have. */
export interface StoredResult extends Source {
  kind: keyof typeof COLUMNS | 'submission';
  rows(): Promise<Rows>;
}

/** @param recorded the events that the run's summary lists, as one with no tracks has no rows. */
export async function resultsInParquet(file: Source, recorded: string[]): Promise<StoredResult[]> {
  const table = await openParquet(file);
  const has = (name: string): boolean => placeOfColumn(table, name) >= 0;
  const kind = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).find((name) => COLUMNS[name].every(has));
  const version = table.keys.get(VERSION_KEY);
  if (version === undefined || !kind) {
    const rows = (): Promise<Rows> => rowsOfCompanion(table, ASSIGNMENT_COLUMNS, EVENT_COLUMNS);
    return kind === 'assignment' ? [{ ...file, kind: EVENT_COLUMNS.some(has) ? 'submission' : kind, rows }] : [];
  }
  if (version !== VERSION)
    throw new InputError(`${file.name}: a later Sagitta wrote it, and this one reads version ${VERSION}`);
  const { events } = await eventsOfCompanion(table, COLUMNS[kind][0]);
  const others = table.columns.map(({ name }) => name).filter((name) => ![...COLUMNS[kind], 'event'].includes(name));
  return [...new Set([...events.keys(), ...recorded])].map((event) => ({
    ...file,
    name: `${folderOf(file)}${event}-${kind}.parquet`,
    kind,
    rows: () => rowsOfCompanion(table, COLUMNS[kind], others, event),
  }));
}
