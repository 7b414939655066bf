// Which of a file's tables holds the hits, and what its columns mean.
import { InputError, quote } from '../../event/errors.ts';
import { type Choice, hasPositions, type Places, placesOf, signatureOf, UnclearTable } from '../hits/columns.ts';
import type { ReadOptions } from '../options.ts';
import type { StoredTable } from '../stored-table.ts';
import { headingOf } from '../table/header.ts';
import type { Heading } from '../table/rows.ts';

export interface Layout {
  table: StoredTable;
  header: Heading;
  places: Places;
  /** With what was remembered for the file, and without the columns that cannot serve. */
  options: ReadOptions;
}

function headingWithout(prefix: string, { columns }: StoredTable): Heading {
  const inner = ({ name }: { name: string }): string => name.slice(prefix.length).replaceAll('.', '_');
  const taken = new Set(columns.filter(({ name }) => name.startsWith(prefix)).map(inner));
  const heading = headingOf(
    columns.map((column) =>
      column.name.startsWith(prefix) ? inner(column) : `${taken.has(column.name) ? 'entry.' : ''}${column.name}`,
    ),
  );
  return { ...heading, titles: columns.map(({ name }) => name.slice(0, 200)) };
}

/** The members of the one structure that has positions go by their own names, so that `hits.x` is `x`. */
export function headerOf(table: StoredTable): Heading {
  const isPlaced = (header: Heading): boolean => hasPositions(placesOf('', header));
  const plain = headingWithout('', table);
  if (isPlaced(plain)) return plain;
  // Where nothing was digitised, a simulation has only `true_x` and so on.
  const prefixes = table.columns.flatMap(
    ({ name }) => name.match(/^(.+?\.|true_)(?:\w*pos\w*\.)?f?z\w{0,3}$/i)?.[1] ?? [],
  );
  const placed = [...new Set(prefixes)].slice(0, 50).map((prefix) => headingWithout(prefix, table));
  const [only, another] = placed.filter(isPlaced);
  return only && !another ? only : plain;
}

/** Files that share this share a remembered choice. */
export function signatureOfTables(tables: StoredTable[]): string {
  const columns = signatureOf(headerOf(tables[0]));
  return tables.length > 1 ? `${tables.map(({ name }) => name).join()}:${columns}` : columns;
}

export function withRemembered(tables: StoredTable[], { remembered = {}, ...options }: ReadOptions): ReadOptions {
  const signature = signatureOfTables(tables);
  return Object.hasOwn(remembered, signature) ? { ...options, ...remembered[signature] } : options;
}

/** A column may be chosen by its name in the file, too. */
function byNumber(table: StoredTable, chosen: Choice['columns'] = {}): Choice['columns'] {
  const numberOf = (name: string): number => table.columns.findIndex((column) => column.name === name.trim()) + 1;
  return Object.fromEntries(Object.entries(chosen).map(([meaning, name]) => [meaning, String(numberOf(name) || name)]));
}

/** Leaves out what a name suggests and the column's shape rules out, such as one `id` for a whole list of hits. */
export function placesIn(table: StoredTable, header: Heading, chosen: Choice['columns'] = {}): Places {
  const places = placesOf(table.place, header, byNumber(table, chosen));
  const hasLists = table.columns[places.z ?? -1]?.isList;
  if (hasLists === undefined) return places;
  const fits = ([meaning, place]: [string, number]): boolean => {
    const { name, isList } = table.columns[place];
    const isOfHit = ['x', 'y', 'r', 'phi', 'id'].includes(meaning);
    if (isList ? hasLists && meaning !== 'event' : !(hasLists && isOfHit)) return true;
    if (!(meaning in chosen)) return false;
    const doubt = `${quote(name)} holds ${isList ? 'lists' : 'one value an entry'}, and so cannot be the hits' ${meaning}`;
    throw new UnclearTable(table.place, doubt, '--columns with another column');
  };
  return Object.fromEntries(Object.entries(places).filter(fits));
}

function hasHits(table: StoredTable, { columns }: ReadOptions): boolean {
  try {
    return hasPositions(placesIn(table, headerOf(table), columns));
  } catch (error) {
    if (error instanceof UnclearTable) return false;
    throw error;
  }
}

export function tableOf(file: string, tables: StoredTable[], options: ReadOptions): StoredTable {
  const flag = `--tree with one of ${tables
    .slice(0, 20)
    .map(({ name }) => quote(name))
    .join(', ')}`;
  if (options.tree && tables[0].name) {
    const named = tables.find(({ name }) => name === options.tree);
    if (!named) throw new UnclearTable(file, `there is no tree ${quote(options.tree)}`, flag);
    return named;
  }
  if (tables.length === 1) return tables[0];
  const placed = tables.filter((table) => table.entries && hasHits(table, options));
  const likely = placed.length > 1 ? placed.filter(({ name }) => /hit|cluster|point/i.test(name)) : placed;
  if (likely.length === 1) return likely[0];
  const doubt = `${placed.length || 'none'} of its ${tables.length} trees have the columns x, y and z`;
  throw new UnclearTable(file, doubt, flag, { tree: (likely[0] ?? placed[0])?.name });
}

export function layoutOf(file: string, tables: StoredTable[], given: ReadOptions): Layout {
  if (!tables.length) throw new InputError(`${file}: it holds no table or tree`);
  const options = withRemembered(tables, given);
  const table = tableOf(file, tables, options);
  const header = headerOf(table);
  const chosen = byNumber(table, options.columns);
  const places = placesIn(table, header, options.columns);
  if (!hasPositions(places)) {
    const missing = (['x', 'y', 'z'] as const).filter((axis) => places[axis] === undefined);
    const names = table.columns.slice(0, 20).map(({ name }) => quote(name));
    const flag = `--columns ${missing.map((axis) => `${axis}=NAME`).join()}, from ${names.join(', ') || 'none'}`;
    throw new UnclearTable(table.place, `it has no column ${missing.join(', ')}`, flag);
  }
  const unfit = Object.keys(placesOf(table.place, header, chosen)).filter((meaning) => !(meaning in places));
  const columns = { ...chosen, ...Object.fromEntries(unfit.map((meaning) => [meaning, ''])) };
  return { table, header, places, options: { ...options, columns } };
}
