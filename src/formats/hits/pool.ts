// Finds one detector from several tables, as a single event may be too sparse to show it.
import { acrossLayer, distanceFromLayer, MAX_LAYERS, nearestLayer, TOLERANCE } from '../../event/detector.ts';
import { countTo, groupBy } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { type Placement, placeInKnown, placeUnaided } from './placing.ts';
import { choicesOf, type Points, pointsOf } from './points.ts';

/** No more is read to find the layers. Later tables are placed on those. */
const ENOUGH = { points: 300_000, tables: 2000 };
/** A table with more than this share of its hits on none of the layers is from another detector. */
const MAX_STRAYS = 0.05;
/** So is a series that lacks layers on which the others have this share of their hits. */
const MAX_LACKED = 0.25;
/** The layers of two detectors may overlap, so they are compared in this many slices of their depth. */
const SLICES = 5;

export type PointsReader = typeof pointsOf;

interface Pooled {
  placement: Placement;
  /** The layers of the points of each table that was read for it. */
  layers: Map<Source, Int16Array>;
}

/** Tables whose names differ only in their numbers. */
export const seriesOf = ({ name }: Source): string => name.replace(/\d+/g, '#');

export function joinPoints(all: Points[]): Points {
  const column = (of: (points: Points) => number[] | undefined): number[] | undefined =>
    all.every(of) ? ([] as number[]).concat(...all.map((points) => of(points) ?? [])) : undefined;
  // Each table gives its own numbers to layers that have names.
  const numbers = (name: 'volumes' | 'layers'): number[] | undefined =>
    column((points) => (all.length > 1 && points[name]?.some((number) => number < 0) ? undefined : points[name]));
  const events = new Map<string, number[]>();
  let start = 0;
  for (const points of all) {
    const count = points.positions.length / 3;
    for (const [part, rows] of points.events ?? [['', countTo(count)]])
      events.set(
        `${points.file} ${part}`,
        rows.map((row) => start + row),
      );
    start += count;
  }
  const errors = Object.keys(all[0].errors ?? {}) as (keyof NonNullable<Points['errors']>)[];
  return {
    ...all[0],
    positions: column(({ positions }) => positions) ?? [],
    volumes: numbers('volumes'),
    layers: numbers('layers'),
    hints: all.every(({ hints }) => hints) ? all.flatMap(({ hints }) => hints ?? []) : undefined,
    errors: Object.fromEntries(errors.map((name) => [name, column((points) => points.errors?.[name])])),
    events,
  };
}

/** Leaves out a series of another detector, and a table that cannot be read, whose own event will say so. */
async function placeTogether(
  sources: Source[],
  given: ReadOptions,
  reader: PointsReader,
  triesLeft = 2,
): Promise<Pooled | undefined> {
  const read: { source: Source; points: Points; options: ReadOptions }[] = [];
  let count = 0;
  try {
    for (const source of sources.slice(0, ENOUGH.tables)) {
      if (count >= ENOUGH.points) break;
      const table = await reader(source, given).catch(() => undefined);
      if (!table?.points.positions.length || isKnown(table.points, table.options)) continue;
      read.push({ source, ...table });
      count += table.points.positions.length / 3;
    }
    if (!read.length) return undefined;
    const joined = joinPoints(read.map(({ points }) => points));
    const placement = placeUnaided(joined, read[0].options);
    const slices = slicesOf(joined, placement);
    let end = 0;
    const parts = read.map(({ source, points }) => {
      const start = end;
      end += points.positions.length / 3;
      return { source, layers: placement.layers.subarray(start, end), slices: slices.subarray(start, end) };
    });
    const series = [...groupBy(parts, ({ source }) => seriesOf(source))];
    const lacked = lackedShares(series.map(([, tables]) => tables.map((table) => table.slices)));
    if (Math.max(...lacked) > MAX_LACKED) {
      const [foreign] = series[lacked.indexOf(Math.max(...lacked))];
      const rest = sources.filter((source) => seriesOf(source) !== foreign);
      return triesLeft ? await placeTogether(rest, given, reader, triesLeft - 1) : undefined;
    }
    return { placement, layers: new Map(parts.map(({ source, layers }) => [source, layers])) };
  } catch {
    return undefined;
  }
}

function isKnown(points: Points, options: ReadOptions): boolean {
  try {
    return !!placeInKnown(points, options);
  } catch {
    return true;
  }
}

/** For each point, its layer and the slice of that layer's depth that it is in, or −1. */
function slicesOf({ positions }: Points, { detector, layers }: Placement): Int16Array {
  return layers.map((index, i) => {
    const layer = detector?.layers[index];
    if (!layer) return -1;
    const depth = acrossLayer(layer, positions.slice(3 * i, 3 * i + 3) as Vector) - layer.position;
    const slice = Math.round((SLICES / 2) * (depth / Math.max(layer.halfDepth, TOLERANCE.usual) + 1) - 0.5);
    return SLICES * index + Math.max(0, Math.min(SLICES - 1, slice));
  });
}

/**
 * For each series, the share of the others' hits that are where it has hardly any, though it should have had several.
 * @param series the slices of the points of each one's tables.
 */
function lackedShares(series: Int16Array[][]): number[] {
  const countsOf = (lists: Int16Array[]): Int32Array => {
    const counts = new Int32Array(SLICES * MAX_LAYERS);
    for (const list of lists) for (const slice of list) if (slice >= 0) counts[slice]++;
    return counts;
  };
  const sum = (counts: Int32Array): number => counts.reduce((total, count) => total + count, 0);
  const all = countsOf(series.flat());
  return series.map(countsOf).map((own) => {
    const others = all.map((count, slice) => count - own[slice]);
    const ratio = sum(own) / sum(others);
    return sum(others.filter((count, slice) => ratio * count >= 5 * Math.max(1, own[slice]))) / sum(others) || 0;
  });
}

export function placeLater({ positions }: Points, { detector }: Placement): Int16Array {
  const layers = detector?.layers ?? [];
  return new Int16Array(positions.length / 3).map((_, i) => {
    const point = positions.slice(3 * i, 3 * i + 3) as Vector;
    const index = nearestLayer(layers, point);
    return layers.length && distanceFromLayer(layers[index], point) <= TOLERANCE.usual ? index : -1;
  });
}

export function isMostlyPlaced(layers: Int16Array): boolean {
  return layers.filter((layer) => layer < 0).length <= MAX_STRAYS * layers.length;
}

const known = new WeakMap<Source[], Map<string, Promise<Pooled | undefined>>>();

/** In the pool's detector, or if the table is not from that, in that of its own series, or else in its own. */
export async function placeInPool(
  source: Source,
  pool: Source[],
  given: ReadOptions,
  reader = pointsOf,
): Promise<Placement> {
  const { points, options } = await reader(source, given);
  const found = known.get(pool) ?? new Map<string, Promise<Pooled | undefined>>();
  known.set(pool, found);
  for (const series of [undefined, seriesOf(source)]) {
    const sources = pool.filter((other) => !series || seriesOf(other) === series);
    if (sources.length < 2) break;
    const key = JSON.stringify([series, choicesOf(given)]);
    if (!found.has(key)) found.set(key, placeTogether(sources, given, reader));
    const pooled = await found.get(key);
    if (!pooled) continue;
    const layers = pooled.layers.get(source) ?? placeLater(points, pooled.placement);
    if (pooled.layers.has(source) || isMostlyPlaced(layers)) return { ...pooled.placement, layers };
  }
  return placeUnaided(points, options);
}
