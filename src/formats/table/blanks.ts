// Cells that say that there is no value.
import type { Column, Rows } from './rows.ts';

/** As C++, pandas, R, databases and spreadsheets write it. */
const MISSING = /^([+-]?nan(\(ind\))?|na|<na>|#?n\/a|null|none)?$/i;

export function isMissing(table: Rows, column: Column): boolean {
  return MISSING.test(table.text(column));
}

/** NaN for a missing value. */
export function optionalNumber(table: Rows, column: Column): number {
  return isMissing(table, column) ? Number.NaN : table.number(column);
}

/** Ends a pass over the rows. It is no `InputError`, so no row is left out for it. */
const ENOUGH = new Error('every column has a value');

/** Those of the columns that have rows and no value in any. For most tables this reads one row. */
export function emptyColumns<Name extends Column>(table: Rows, columns: Name[]): Name[] {
  let empty: Name[] | undefined;
  if (!columns.length) return [];
  try {
    table.forEachRow(() => {
      empty = (empty ?? columns).filter((column) => isMissing(table, column));
      if (!empty.length) throw ENOUGH;
    });
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return empty ?? [];
}

/** Those of the named columns that the table has, and that are not empty. */
export function filledColumns(table: Rows, names: string[]): Set<string> {
  const present = names.filter((name) => table.has(name));
  const empty = emptyColumns(table, present);
  return new Set(present.filter((name) => !empty.includes(name)));
}
