// Rows of a table that give the same hit again, exactly or nearly.
import { counted } from '../../event/counts.ts';
import { countTo } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { type Clumping, findClumps, learnClumping } from './clumps/index.ts';
import type { Placed } from './clumps/pairs.ts';
import type { Points } from './points.ts';

/** Up to this share of repeats are taken for two particles in one pixel, and stay hits of their own. */
const BY_CHANCE = 0.005;

/** For each of `rows` that repeats an earlier one exactly, in place and in time, that earlier row. */
function findRepeats({ positions, times }: Points, rows: number[]): Map<number, number> {
  const partOf = (row: number, axis: number): number => (axis < 3 ? positions[3 * row + axis] : times?.[row] || 0);
  const firsts = new Map<number, number>();
  const repeats = new Map<number, number>();
  for (const row of rows) {
    const hash = partOf(row, 0) + Math.PI * partOf(row, 1) + Math.E * partOf(row, 2) + Math.SQRT2 * partOf(row, 3);
    const first = firsts.get(hash);
    if (first === undefined) firsts.set(hash, row);
    else if ([0, 1, 2, 3].every((axis) => partOf(row, axis) === partOf(first, axis))) repeats.set(row, first);
  }
  return repeats.size > BY_CHANCE * rows.length ? repeats : new Map();
}

/** Something of each repeat, by the hit that it repeats. Nothing where there are none. */
export function mapRepeats(
  repeats: Map<number, number[]>,
  of: (repeat: number) => number,
): Map<number, number[]> | undefined {
  return repeats.size ? new Map([...repeats].map(([hit, others]) => [hit, others.map(of)])) : undefined;
}

/** The rows of one event that are merged into others. */
export interface Merged {
  /** For each such row, the row that stands for it. */
  into: Map<number, number>;
  /** Where the rows that stand for clumps are to be placed. */
  centroids: Map<number, Vector>;
  /** How many are exact repeats. */
  duplicates: number;
  notes: string[];
}

const clumpings = new WeakMap<Points, Clumping | undefined>();

/** Decided once for a table, so that a sparse event is treated as the others are. */
function clumpingOf(placed: Placed, mayMerge: (row: number) => boolean): Clumping | undefined {
  const { points, layerOf } = placed;
  function* distinctRows(): Iterable<number[]> {
    for (const all of points.events?.values() ?? [countTo(layerOf.length)]) {
      const rows = all.filter(mayMerge);
      const repeats = findRepeats(points, rows);
      yield rows.filter((row) => !repeats.has(row));
    }
  }
  if (!clumpings.has(points)) clumpings.set(points, learnClumping(placed, distinctRows()));
  return clumpings.get(points);
}

/**
 * Merges exact repeats, and in a user's own detector also clumps.
 * @param mayMerge by a layer's index.
 * @param sample the points that show whether there are clumps.
 */
export function mergeRows(
  placed: Placed,
  given: number[],
  mayMerge: boolean[],
  isOwn: boolean,
  sample: Pick<Placed, 'points' | 'layerOf'> = placed,
): Merged {
  const { points, layers, layerOf } = placed;
  const rows = given.filter((row) => mayMerge[layerOf[row]]);
  const into = findRepeats(points, rows);
  const merged: Merged = { into, centroids: new Map(), duplicates: into.size, notes: [] };
  if (into.size) merged.notes.push(`Merged ${counted(into.size, 'repeated rows')} into the hits that they repeat`);
  // A chamber's rows of pads are one layer, and its clusters follow each other closely.
  const isSolid = (layer: number): boolean => mayMerge[layer] && !layers[layer].pads;
  const clumping = isOwn ? clumpingOf({ ...sample, layers }, (row) => isSolid(sample.layerOf[row])) : undefined;
  if (!clumping) return merged;

  const clumps = findClumps(
    placed,
    rows.filter((row) => isSolid(layerOf[row]) && !into.has(row)),
    clumping,
  );
  for (const {
    rows: [first, ...others],
    centroid,
  } of clumps) {
    merged.centroids.set(first, centroid);
    for (const row of others) into.set(row, first);
  }
  for (const [row, first] of into) into.set(row, into.get(first) ?? first);
  const size = into.size - merged.duplicates + clumps.length;
  if (size)
    merged.notes.push(
      `Merged ${counted(size, 'rows')} into ${counted(clumps.length, 'hits')} at their centroids, as they are ${clumping.what}`,
    );
  return merged;
}
