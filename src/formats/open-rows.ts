// Opens a table of known columns, be it text or Parquet.
import { isParquet } from './parquet/mark.ts';
import { readHead, type Source } from './source.ts';
import type { Rows } from './table/rows.ts';
import { Table } from './table/table.ts';

export interface Wanted {
  required: string[];
  /** Of a Parquet file, no other column is read. */
  optional: string[];
  /** The event, which is picked from a Parquet file that has several. */
  part?: string;
  /** What a row is called. */
  item?: string;
}

export async function openRows(source: Source, { required, optional, part, item }: Wanted): Promise<Rows> {
  if (!isParquet(await readHead(source).catch(() => '')))
    return Object.assign(await Table.open(source, required), item && { item });
  const [{ openParquet }, { rowsOfCompanion }] = await Promise.all([
    import('./parquet/table.ts'),
    import('./stored/companion.ts'),
  ]);
  return rowsOfCompanion(await openParquet(source), required, optional, part);
}
