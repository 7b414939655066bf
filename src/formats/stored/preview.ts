// The first rows of each of a file's tables, for the user to say which holds the hits and what its columns mean.
import type { Preview, TablePreview } from '../format.ts';
import { type Choice, MEANINGS, type UnclearTable } from '../hits/columns.ts';
import type { ReadOptions } from '../options.ts';
import type { Cell, StoredTable } from '../stored-table.ts';
import { headerOf, placesIn, signatureOfTables, tableOf, withRemembered } from './layout.ts';

const SHOWN = { rows: 6, trees: 30, characters: 40 };
/** Each column that is shown costs a page or a basket, so a wide table shows the values of only so many. */
const FILLED_COLUMNS = 40;

function shown(cell: Cell | undefined): string {
  const isLong = typeof cell === 'number' && !Number.isInteger(cell);
  return String(isLong ? Number(cell.toPrecision(7)) : (cell ?? '')).slice(0, SHOWN.characters);
}

async function previewOfTable(table: StoredTable, earlier: Choice): Promise<TablePreview> {
  const header = headerOf(table);
  const places = placesIn(table, header, earlier.columns);
  const hasLists = table.columns[places.z ?? -1]?.isList ?? table.columns.some(({ isList }) => isList);
  const filled = new Set([...Object.values(places), ...[...table.columns.keys()].slice(0, FILLED_COLUMNS)]);
  const rows = Array.from({ length: table.entries && SHOWN.rows }, () => header.columns.map(() => ''));
  for (const place of filled) {
    const { name, isList } = table.columns[place];
    // A column that cannot be read is left empty, and says why if it is chosen.
    const [cells] = await table.read([name], 0, Math.min(table.entries, hasLists ? 1 : SHOWN.rows)).catch(() => [[]]);
    for (const [i, row] of rows.entries()) {
      const own = cells[hasLists ? 0 : i];
      row[place] = shown(isList ? (own as ArrayLike<Cell> | undefined)?.[hasLists ? i : 0] : (own as Cell));
    }
  }
  const columns = Object.fromEntries(MEANINGS.map((meaning) => [meaning, header.columns[places[meaning] ?? -1] ?? '']));
  return { columns: header.columns, rows, choice: { ...earlier, columns, tree: table.name || undefined } };
}

export async function previewOfTables(
  file: string,
  tables: StoredTable[],
  given: ReadOptions,
  error?: UnclearTable,
): Promise<Preview | undefined> {
  if (!tables.length) return undefined;
  const options = withRemembered(tables, given);
  const { columns, lengthUnit, field, experiment } = options;
  let chosen = tables.find(({ name }) => name === error?.suggestion.tree) ?? tables[0];
  try {
    chosen = tableOf(file, tables, options);
  } catch {
    // The question is then which tree it is.
  }
  const others = tables.filter((table) => table !== chosen).slice(0, SHOWN.trees);
  const settings = { lengthUnit, field, experiment, ...error?.suggestion };
  const trees = [await previewOfTable(chosen, { ...settings, columns }).catch(() => previewOfTable(chosen, settings))];
  for (const table of others) trees.push(await previewOfTable(table, settings));
  const signature = signatureOfTables(tables);
  return { file, signature, ...trees[0], doubt: error?.doubt, trees: others.length ? trees : undefined };
}
