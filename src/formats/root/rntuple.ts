// An RNTuple as a table, with the column names that the same objects would have in a split tree.
import type { File, TBuffer } from 'jsroot/io';
import { type Anchor, type ColumnDescriptor, type Descriptor, type PageList, readHeaderFooter } from 'jsroot/rntuple';
import { InputError } from '../../event/errors.ts';
import { groupBy } from '../../event/lists.ts';
import type { Cell, StoredColumn } from '../stored-table.ts';
import { joined, part, SIZES, type Values } from './numbers.ts';
import { readElements } from './pages.ts';
import type { Budget, Records } from './records.ts';
import { type Contents, LIST_BYTES } from './table.ts';
import { unpack, viewOf } from './unpack.ts';

/** A field's structural role. Variants and streamed objects are passed over. */
const ROLE = { plain: 0, collection: 1, record: 2 };
const MAX_DEPTH = 16;

/** One column in each of the ways in which a cluster may store it. */
type Stored = ColumnDescriptor[];

interface FieldColumn extends StoredColumn {
  /** The lists that hold it, from the outermost: a fixed length, or the column of their ends. */
  levels: (number | Stored)[];
  kind: 'number' | 'text' | 'size';
  /** The numbers, or the ends of the texts or lists. */
  stored: Stored;
  letters: Stored;
}

interface Cluster {
  first: number;
  count: number;
  columns: PageList[];
}

function columnsOf({ fieldDescriptors: fields, columnDescriptors, aliasColumns }: Descriptor): FieldColumn[] {
  const aliases = aliasColumns.map(({ physicalColumnId, fieldId }) => ({
    ...columnDescriptors[physicalColumnId],
    fieldId,
  }));
  const owned = groupBy([...columnDescriptors, ...aliases], ({ fieldId }) => fieldId);
  const children = groupBy([...fields.keys()], (id) =>
    fields[id].parentFieldId === id ? -1 : fields[id].parentFieldId,
  );
  const visit = (id: number, outer: string, levels: FieldColumn['levels'], depth: number): FieldColumn[] => {
    const { fieldName, typeName, structRole, arraySize } = fields[id];
    // A list's item is called `_0`, and a base class `:_0`.
    const isUnnamed =
      depth > 0 && (fieldName.startsWith(':') || fields[fields[id].parentFieldId].structRole !== ROLE.record);
    const name = isUnnamed ? outer : depth ? `${outer}.${fieldName}` : fieldName;
    const ways = [...groupBy(owned.get(id) ?? [], (column) => column.representationIndex).values()];
    const [stored, letters] = [0, 1].map((i) => ways.flatMap((way) => way[i] ?? []));
    const own = { name, isList: levels.length > 0, levels, stored, letters };
    const within = (more: FieldColumn['levels']): FieldColumn[] =>
      depth < MAX_DEPTH ? (children.get(id) ?? []).flatMap((child) => visit(child, name, more, depth + 1)) : [];
    if (structRole === ROLE.collection)
      return [
        ...within([...levels, stored]),
        ...(own.isList ? [{ ...own, name: name + SIZES, kind: 'size' as const }] : []),
      ];
    if (structRole !== ROLE.plain && structRole !== ROLE.record) return [];
    if (!stored.length) return within(arraySize ? [...levels, Number(arraySize)] : levels);
    if (arraySize) return [];
    return [{ ...own, kind: letters.length ? 'text' : typeName.includes('RNTupleCardinality') ? 'size' : 'number' }];
  };
  return (children.get(-1) ?? []).flatMap((id) => visit(id, '', [], 0));
}

async function clustersOf(descriptor: Descriptor, records: Records): Promise<Cluster[]> {
  const clusters: Cluster[] = [];
  let first = 0;
  for (const { pageListLocator: at, pageListLength } of descriptor.clusterGroups ?? []) {
    const list = unpack(await records.read(Number(at.offset), at.size), Number(pageListLength));
    descriptor.deserializePageList(viewOf(list));
    for (const [i, { firstEntry, numEntries: count }] of descriptor.clusterSummaries.entries()) {
      if (Number(firstEntry) !== first) throw new Error('its clusters do not follow each other');
      clusters.push({ first, count, columns: descriptor.pageLocations[i] });
      first += count;
    }
  }
  return clusters;
}

async function readCluster(
  records: Records,
  { columns }: Cluster,
  { name, levels, kind, stored, letters }: FieldColumn,
  [start, end]: [number, number],
  spend: Budget,
): Promise<Values> {
  const elements = (ways: Stored, from: number, to: number): Promise<ArrayLike<number | bigint>> => {
    if (ways.some(({ firstElementIndex }) => firstElementIndex && BigInt.asIntN(64, firstElementIndex) > 0n))
      throw new InputError(
        `${records.source.name}: the field ${name} was added after the first entries, and such a field is not read`,
      );
    const column = ways.find(({ index }) => columns[index] && !columns[index].isSuppressed);
    if (!column) throw new Error('a cluster lacks the column');
    return readElements(records, column, columns[column.index], [from, to], spend);
  };
  /** Where the lists from `from` to `to` begin, with the end of the last. */
  const edges = async (ends: Stored, from: number, to: number): Promise<number[]> => [
    ...(from ? [] : [0]),
    ...Array.from(await elements(ends, Math.max(0, from - 1), to), Number),
  ];

  if (levels.length) spend(LIST_BYTES * (end - start));
  let bounds = levels.length ? Array.from({ length: end - start + 1 }, (_, i) => start + i) : [start, end];
  for (const level of levels) {
    const [from, to] = [bounds[0], bounds[bounds.length - 1]];
    const inner = typeof level === 'number' ? level : await edges(level, from, to);
    bounds = bounds.map((bound) => (typeof inner === 'number' ? bound * inner : inner[bound - from]));
  }
  const [from, to] = [bounds[0], bounds[bounds.length - 1]];
  let cells: ArrayLike<Cell>;
  if (kind === 'number') cells = await elements(stored, from, to);
  else {
    const at = await edges(stored, from, to);
    const text = kind === 'text' && Uint8Array.from((await elements(letters, at[0], at[to - from])) as Uint8Array);
    const decoder = new TextDecoder();
    cells = at
      .slice(1)
      .map((stop, i) => (text ? decoder.decode(text.subarray(at[i] - at[0], stop - at[0])) : stop - at[i]));
  }
  return levels.length ? bounds.slice(1).map((stop, i) => part(cells, bounds[i] - from, stop - from)) : cells;
}

/** Read here, as jsroot needs a description of its class, which uproot does not write. */
function anchorOf({ arr: view }: TBuffer, $file: File, { source }: Records): Anchor {
  const epoch = view.getUint16(6);
  if (epoch !== 1)
    throw new InputError(
      `${source.name}: it has an RNTuple of format ${epoch}, and only format 1 is read: write a TTree instead`,
    );
  const at = (index: number): number => Number(view.getBigUint64(14 + 8 * index));
  const header = { fSeekHeader: at(0), fNBytesHeader: at(1), fLenHeader: at(2) };
  return { $file, ...header, fSeekFooter: at(3), fNBytesFooter: at(4), fLenFooter: at(5) };
}

export async function contentsOfRNTuple(buffer: TBuffer, file: File, records: Records): Promise<Contents<FieldColumn>> {
  const anchor = anchorOf(buffer, file, records);
  // jsroot takes one without entries for a fault.
  const descriptor = await readHeaderFooter(anchor).catch((error) =>
    anchor.builder?.clusterGroups?.length === 0 ? anchor.builder : Promise.reject(error),
  );
  const clusters = await clustersOf(descriptor, records);
  return {
    entries: clusters.reduce((sum, { count }) => sum + count, 0),
    columns: new Map(columnsOf(descriptor).map((column) => [column.name, column])),
    types: descriptor.fieldDescriptors
      .filter(({ parentFieldId }, id) => parentFieldId === id)
      .map(({ fieldName, typeName }) => [fieldName, typeName]),
    async read(column, start, end, spend) {
      const pieces: Values[] = [];
      for (const cluster of clusters) {
        const [from, to] = [Math.max(0, start - cluster.first), Math.min(cluster.count, end - cluster.first)];
        if (from < to) pieces.push(await readCluster(records, cluster, column, [from, to], spend));
      }
      return joined(pieces);
    },
  };
}
