// What a TTree and an RNTuple have in common.
import { InputError } from '../../event/errors.ts';
import type { StoredColumn, StoredTable } from '../stored-table.ts';
import type { Values } from './numbers.ts';
import { type Budget, budgetFor, decoding } from './records.ts';

/**
 * A column's name has no dimensions. Arrays and lists within a list are joined into it, so `covMatrix.values` has six
 * numbers for each object; where their lengths vary, the column `NAME.@size` has them. A boolean is 0 or 1.
 */
export interface RootTable extends StoredTable {
  /** The C++ type of each top branch or field that has one, such as `vector<edm4hep::TrackData>`, without `std::`. */
  types: Map<string, string>;
}

/** About what a list costs in memory besides its items, in bytes. */
export const LIST_BYTES = 100;

export interface Contents<Column extends StoredColumn> {
  entries: number;
  columns: Map<string, Column>;
  types: [name: string, type: string][];
  read(column: Column, start: number, end: number, spend: Budget): Promise<Values>;
}

export function tableOf<Column extends StoredColumn>(
  place: string,
  name: string,
  contents: Contents<Column>,
): RootTable {
  const { entries, columns } = contents;
  if (!(Number.isSafeInteger(entries) && entries >= 0)) throw new Error(`it claims ${entries} entries`);
  return {
    place,
    name,
    entries,
    columns: [...columns.values()].map(({ name, isList }) => ({ name, isList })),
    types: new Map(contents.types.map(([name, type]) => [name, type.replaceAll('std::', '')])),
    async read(names, start, end) {
      const spend = budgetFor(place);
      const values: Values[] = [];
      for (const wanted of names) {
        const column = columns.get(wanted);
        if (!column) throw new InputError(`${place}: it has no column ${wanted}`);
        const stop = Math.min(end, entries);
        const read = (): Promise<Values> => contents.read(column, start, stop, spend);
        values.push(start < stop ? await decoding(`${place}, column ${wanted}, entry ${start}`, read) : []);
      }
      return values;
    },
  };
}
