// The layout that podio gives its collections in a ROOT file, as a TTree or as an RNTuple.
import { InputError } from '../../event/errors.ts';
import { countTo } from '../../event/lists.ts';
import { LIMITS } from '../limits.ts';
import type { StoredTable } from '../stored-table.ts';
import { hashOf } from './hash.ts';
import { isList, numberOf, type Store, type StoredCollection } from './store.ts';

/** The first entry of each of some columns. Nothing if one is missing, or is of a type that cannot be read. */
async function firstEntry(table: StoredTable | undefined, patterns: RegExp[]): Promise<unknown[][] | undefined> {
  const names = patterns.flatMap((pattern) => table?.columns.find(({ name }) => pattern.test(name))?.name ?? []);
  if (!table?.entries || names.length < patterns.length) return undefined;
  const columns = await table.read(names, 0, 1).catch(() => undefined);
  return columns?.map((column) => (isList(column[0]) ? Array.from(column[0]) : []));
}

/** Where podio has kept the ids and the names of the collections, from the newest way to the oldest. */
const ID_TABLES: [table: string, ids: RegExp, names: RegExp][] = [
  ['podio_metadata', /^events___CollectionTypeInfo\.collectionID$/, /^events___CollectionTypeInfo\.name$/],
  ['podio_metadata', /^events___idTable\.m_collectionIDs$/, /^events___idTable\.m_names$/],
  ['podio_metadata', /^m_collectionIDs$/, /^m_names$/],
  ['podio_metadata', /^events___idTable$/, /^events_collectionNames$/],
  ['metadata', /(^|\.)m_collectionIDs$/, /(^|\.)m_names$/],
];

async function idsOf(tables: Map<string, StoredTable>): Promise<Map<unknown, number>> {
  for (const [table, ...patterns] of ID_TABLES) {
    const [ids, names] = (await firstEntry(tables.get(table), patterns)) ?? [];
    if (names) return new Map(names.map((name, i) => [name, numberOf(ids[i]) >>> 0]));
  }
  return new Map();
}

async function typesOf(metadata: StoredTable | undefined): Promise<Map<number, string>> {
  const columns = [
    /^events___CollectionTypeInfo\.(collectionID|_?0)$/,
    /^events___CollectionTypeInfo\.(dataType|_?1)$/,
  ];
  const [ids = [], types = []] = (await firstEntry(metadata, columns)) ?? [];
  return new Map(types.map((type, i) => [numberOf(ids[i]) >>> 0, String(type)]));
}

async function parametersOf(tables: Map<string, StoredTable>): Promise<Store['parameters']> {
  const parameters: Store['parameters'] = new Map();
  for (const table of ['runs', 'metadata'])
    for (const type of ['Float', 'Double', 'String']) {
      const columns = ['Keys', 'Values', 'Values\\.@size'].map((end) => new RegExp(`^GP${type}${end}$`));
      const [keys = [], values = [], sizes = []] = (await firstEntry(tables.get(table), columns)) ?? [];
      let at = 0;
      for (const [i, size] of sizes.map(numberOf).entries()) {
        const first = size ? values[at] : undefined;
        if (typeof first === 'string' || typeof first === 'number') parameters.set(String(keys[i]), first);
        at += size;
      }
    }
  return parameters;
}

/** `COLL.member`, or `_COLL_list.member`, which before podio 0.17 was `COLL#N.member` or `COLL_N.member`. */
function columnOf(columns: Set<string>, name: string, member: string): string | undefined {
  const tail = member.slice(member.indexOf('.'));
  // The states are a track's second list of values.
  const numbered = member.startsWith('trackStates.') ? `${name}_1${tail}` : member[0] === '#' && name + member;
  const names = member ? [`${name}.${member}`, `_${name}_${member}`, numbered || ''] : [name];
  return names.find((own) => columns.has(own));
}

/** @param all the file's trees, one of which is `events`. */
export async function storeOfTables(file: string, all: StoredTable[]): Promise<Store> {
  const tables = new Map(all.map((table) => [table.name, table]));
  const events = tables.get('events');
  if (!events) throw new InputError(`${file}: it has no tree "events"`);
  // Only lists are members. uproot writes a counter beside each, with nearly its name.
  const columns = new Set(events.columns.flatMap((column) => (column.isList ? column.name : [])));
  const [ids, types] = [await idsOf(tables), await typesOf(tables.get('podio_metadata'))];
  // A link may have no branch of its own.
  const names = new Set(
    [...columns].flatMap(
      (name) =>
        name
          .match(/^_(.+)_from\.index$|^([^_.][^.]*)/)
          ?.slice(1)
          .find(Boolean) ?? [],
    ),
  );
  const described = [...names].map((name) => {
    const id = ids.get(name) ?? hashOf(name);
    return { name, id, type: types.get(id), has: (member: string) => !!columnOf(columns, name, member) };
  });
  return {
    file,
    parts: countTo(Math.min(events.entries, LIMITS.entries + 1)).map(String),
    parameters: await parametersOf(tables),
    frames(start, last) {
      const end = Math.min(last, events.entries);
      const readings = new Map<string, ReturnType<StoredTable['read']>>();
      async function read(name: string, members: string[], entry: number): ReturnType<StoredCollection['read']> {
        const own = members.map((member) => columnOf(columns, name, member) ?? member);
        const key = own.join();
        if (!readings.has(key)) readings.set(key, (events as StoredTable).read(own, start, end));
        const values = (await readings.get(key)) ?? [];
        return values.map((column) => column[entry]).map((cell) => (isList(cell) ? cell : []));
      }
      return countTo(Math.max(0, end - start)).map((entry) => ({
        place: `${file}, event ${start + entry}`,
        collections: described.map((own) => ({ ...own, read: (members) => read(own.name, members, entry) })),
      }));
    },
  };
}
