// ColliderML's tables, which ACTS's Parquet writer shares: an entry an event, with a list in each column.
import { InputError } from '../../event/errors.ts';
import { type CollisionEvent, hitPosition, NO_ERRORS, PERIGEE_NAMES } from '../../event/event.ts';
import type { ForeignTrack } from '../../event/foreign.ts';
import { MILLIMETRES_PER } from '../../event/units.ts';
import { isTrack } from '../hits/truth.ts';
import type { ReadOptions } from '../options.ts';
import { rowsOfCompanion } from '../stored/companion.ts';
import type { StoredRows } from '../stored/rows.ts';
import type { Cell, StoredTable } from '../stored-table.ts';
import type { ParquetTable } from './table.ts';

const PARTICLE = 'particle_id';
const HIT_IDS = 'hit_ids';
export const TRACK_COLUMNS = [...PERIGEE_NAMES];
/** A hit of no particle has the largest number of its column's type. */
const UNMATCHED: Cell[] = [2 ** 32 - 1, 2n ** 64n - 1n];
/** So many tracks are enough to tell whether they are of these hits. */
const JUDGED = 200;

const views = new WeakMap<ParquetTable, StoredTable>();

/** Where each hit has a list of particles, as from the second release, the first of them is its label. */
export function hitsOf(table: ParquetTable): StoredTable {
  if (!table.columns.some(({ name, isList }) => name === 'surface_id' && isList)) return table;
  const nested = [`${PARTICLE}s`, PARTICLE].find((name) => table.nested.includes(name));
  const labelOf = (id: Cell | undefined): Cell => (id === undefined || UNMATCHED.includes(id) ? -1 : id);
  const readColumn = async (name: string, start: number, end: number): Promise<ArrayLike<Cell | ArrayLike<Cell>>> => {
    if (name === PARTICLE && nested)
      return (await table.readNested(nested, start, end)).map((hits) => hits.map(([first]) => labelOf(first)));
    const [cells] = await table.read([name], start, end);
    return name === PARTICLE ? Array.from(cells, (ids) => (Array.isArray(ids) ? ids.map(labelOf) : ids)) : cells;
  };
  const view = views.get(table) ?? {
    ...table,
    columns: nested
      ? [...table.columns.filter(({ name }) => name !== PARTICLE), { name: PARTICLE, isList: true }]
      : table.columns,
    read: (names, start, end) => Promise.all(names.map((name) => readColumn(name, start, end))),
  };
  views.set(table, view);
  return view;
}

/** The hit ids of each row, where the table has them. */
async function hitListsOf(table: ParquetTable, { gathered: { entries, items } }: StoredRows): Promise<Cell[][]> {
  const isNested = items && table.nested.includes(HIT_IDS);
  if (!isNested && (items || !table.columns.some(({ name, isList }) => name === HIT_IDS && isList))) return [];
  const lists = new Map<number, Cell[][]>();
  for (const entry of new Set(entries)) {
    const [own] = await (isNested
      ? table.readNested(HIT_IDS, entry, entry + 1)
      : table.read([HIT_IDS], entry, entry + 1));
    lists.set(entry, own as Cell[][]);
  }
  return entries.map((entry, row) => lists.get(entry)?.[items?.[row] ?? 0] ?? []);
}

/** Another event's hit ids are out of range, or name hits that lie on no track. */
function areOfEvent(tracks: ForeignTrack[], { measurements: { hits } }: CollisionEvent): boolean {
  const hitOfId = new Map(Array.from(hits.ids, (id, hit) => [id, hit]));
  const judged = tracks.flatMap(({ hitIds = [] }) => (hitIds.length >= 4 ? [hitIds] : [])).slice(0, JUDGED);
  const sound = judged.filter((ids) => {
    const own = ids.flatMap((id) => hitOfId.get(id) ?? []);
    return 2 * own.length > ids.length && isTrack(own.map((hit) => hitPosition(hits, hit)));
  });
  return 2 * sound.length >= judged.length;
}

/** The tracks' `hit_ids` count from 0 in each event, as the hits do. */
export async function addTracks(
  event: CollisionEvent,
  table: ParquetTable,
  part: string | undefined,
  { lengthUnit = 'mm' }: ReadOptions,
): Promise<void> {
  const rows = await rowsOfCompanion(table, TRACK_COLUMNS, [], part);
  const hitLists = await hitListsOf(table, rows);
  const items: ForeignTrack[] = [];
  rows.forEachRow(() => {
    const [d0, z0, phi, theta, qop] = PERIGEE_NAMES.map((name) => rows.number(name));
    if (!(theta > 0 && theta < Math.PI)) rows.fail(`theta is ${theta}, which is not between 0 and π`);
    if ([d0, z0, phi, qop].some((value) => Math.abs(value) > 1e6)) rows.fail('a parameter is over a million');
    const hitIds = hitLists[rows.mark]?.map((id) => Number(id ?? Number.NaN));
    if (hitIds?.some((id) => !Number.isSafeInteger(id))) rows.fail(`${HIT_IDS} holds what is no hit's id`);
    const scale = MILLIMETRES_PER[lengthUnit];
    const perigee = { d0: scale * d0, z0: scale * z0, phi, theta, qop, covariance: NO_ERRORS };
    items.push({ perigee, ...(hitIds?.length && { hitIds }) });
  });
  if (!areOfEvent(items, event))
    throw new InputError(
      `${table.place}: the hits of most of its tracks lie on no track, so they are from another event`,
    );
  event.warnings.push(...rows.warnings);
  event.foreign = { tracks: [{ name: table.place.replace(/^.*[/\\]/, ''), items }], vertices: [] };
}
