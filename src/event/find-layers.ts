// Finds a detector's cylinders and discs from its hits alone. In the r–z plane a cylinder is a stroke along z and a
// disc one along r, so each hit first votes for the direction in which it has more neighbours.

import type { Layer } from './detector.ts';
import { countTo, quantile } from './lists.ts';

export type Surface = Pick<Layer, 'shape' | 'position' | 'low' | 'high' | 'halfDepth'> & { members: number[] };
type RoundShape = 'cylinder' | 'disc';

interface Plane {
  r: Float64Array;
  z: Float64Array;
  /** Thinner than the space between layers, and about as thick as one. */
  grain: number;
}

const GRAINS_PER_RADIUS = 250;
/** How far a hit looks along a stroke, in grains. */
const REACH = 40;
/** With fewer hits there is nothing to vote on, and every radius is a cylinder. */
const FEW = 60;
/** More hits than this show the layers no better. */
const ENOUGH = 100_000;

function coordinatesOf({ r, z }: Plane, shape: RoundShape): { across: Float64Array; along: Float64Array } {
  return shape === 'cylinder' ? { across: r, along: z } : { across: z, along: r };
}

/** For each hit, those within a grain across the stroke, and within reach along it but not next to it. */
function neighboursOn(plane: Plane, shape: RoundShape, hits: number[]): number[] {
  const { across, along } = coordinatesOf(plane, shape);
  const cellOf = (hit: number): number =>
    Math.round(across[hit] / plane.grain) * 2 ** 24 + Math.round(along[hit] / plane.grain);
  const counts = new Map<number, number>();
  for (const hit of hits) counts.set(cellOf(hit), (counts.get(cellOf(hit)) ?? 0) + 1);
  const sums = new Map<number, number>();
  for (const cell of counts.keys()) {
    let sum = 0;
    // The root keeps one crowded spot, where another layer crosses, from outvoting an even stroke.
    for (let side = -1; side <= 1; side++)
      for (let step = -REACH; step <= REACH; step++)
        if (Math.abs(step) > 2) sum += Math.sqrt(counts.get(cell + side * 2 ** 24 + step) ?? 0);
    sums.set(cell, sum);
  }
  return hits.map((hit) => sums.get(cellOf(hit)) as number);
}

/** Sorts the hits by a coordinate, and cuts the list wherever `isGap` between two of them. */
function splitAt(hits: number[], by: Float64Array, isGap: (sorted: number[], after: number) => boolean): number[][] {
  const sorted = hits.toSorted((a, b) => by[a] - by[b]);
  const runs: number[][] = [];
  for (const [i, hit] of sorted.entries()) {
    if (!i || isGap(sorted, i)) runs.push([]);
    runs[runs.length - 1].push(hit);
  }
  return runs;
}

function surfaceOf(plane: Plane, shape: RoundShape, members: number[]): Surface {
  const { across, along } = coordinatesOf(plane, shape);
  const [depths, places] = [across, along].map((by) => new Float64Array(members.map((hit) => by[hit])).sort());
  const [near, far, low, high] = [depths[0], depths[depths.length - 1], places[0], places[places.length - 1]];
  // The outermost hits fall short of the edges by about the mean space between hits.
  const margin = Math.max((high - low) / members.length, 0.1 * plane.grain, members.length < 3 ? 50 * plane.grain : 0);
  const least = shape === 'disc' ? 0 : Number.NEGATIVE_INFINITY;
  return {
    shape,
    position: (near + far) / 2,
    halfDepth: (far - near) / 2,
    low: Math.max(least, low - margin),
    high: high + margin,
    members,
  };
}

function strokesOf(plane: Plane, shape: RoundShape, hits: number[], leastHits: number): Surface[] {
  const { across, along } = coordinatesOf(plane, shape);
  const isBreak = (sorted: number[], i: number): boolean => {
    const spacing = (from: number, to: number): number =>
      (along[sorted[to]] - along[sorted[from]]) / Math.max(1, to - from);
    const gap = spacing(i - 1, i);
    const sides = [
      i > 4 && spacing(Math.max(0, i - 20), i - 1),
      i < sorted.length - 4 && spacing(i, Math.min(sorted.length - 1, i + 20)),
    ];
    // A cylinder's hits thin out towards its ends, and only a far wider gap ends it.
    return gap > (shape === 'disc' ? 10 : 60) * plane.grain && sides.some((side) => side !== false && gap > 12 * side);
  };
  return splitAt(hits, across, (sorted, i) => across[sorted[i]] - across[sorted[i - 1]] > 2 * plane.grain)
    .flatMap((slab) => splitAt(slab, along, isBreak))
    .filter(({ length }) => length >= leastHits)
    .map((members) => surfaceOf(plane, shape, members));
}

function distanceTo(plane: Plane, { shape, position, halfDepth, low, high }: Surface, hit: number): number {
  const { across, along } = coordinatesOf(plane, shape as RoundShape);
  // An edge is known less well than a depth.
  return Math.max(
    0,
    Math.abs(across[hit] - position) - halfDepth,
    0.05 * (low - along[hit]),
    0.05 * (along[hit] - high),
  );
}

function surfacesAmong(plane: Plane, all: number[]): Surface[] {
  if (all.length < FEW) return strokesOf(plane, 'cylinder', all, 1);
  const hits = all.filter((_, i) => i % Math.ceil(all.length / ENOUGH) === 0);
  const [onCylinder, onDisc] = (['cylinder', 'disc'] as const).map((shape) => neighboursOn(plane, shape, hits));
  const leastHits = Math.max(3, hits.length / 3000);
  const found = [
    ...strokesOf(
      plane,
      'cylinder',
      hits.filter((_, i) => onCylinder[i] > 2 * onDisc[i] + 1),
      leastHits,
    ),
    ...strokesOf(
      plane,
      'disc',
      hits.filter((_, i) => onDisc[i] > 2 * onCylinder[i] + 1),
      leastHits,
    ),
  ].sort((a, b) => b.members.length - a.members.length);
  // A stroke that mostly lies on stronger ones is an accident of their crossing.
  const surfaces: Surface[] = [];
  for (const surface of found) {
    const explained = surface.members.filter((hit) =>
      surfaces.some((other) => distanceTo(plane, other, hit) < 0.3 * plane.grain),
    );
    if (2 * explained.length < surface.members.length) surfaces.push(surface);
  }
  const members = surfaces.map((): number[] => []);
  for (const hit of all) {
    let [nearest, least] = [-1, plane.grain];
    for (let i = 0; i < surfaces.length && least > 0; i++) {
      const distance = distanceTo(plane, surfaces[i], hit);
      if (distance < least) [nearest, least] = [i, distance];
    }
    members[nearest]?.push(hit);
  }
  return surfaces.flatMap(({ shape }, i) =>
    members[i].length ? surfaceOf(plane, shape as RoundShape, members[i]) : [],
  );
}

/** A group that is thin in r or z is one layer, however rough. Any other is searched like unlabelled hits. */
function surfacesOfGroup(plane: Plane, hits: number[]): Surface[] {
  const [cylinder, disc] = (['cylinder', 'disc'] as const).map((shape) => surfaceOf(plane, shape, hits));
  const thinner = cylinder.halfDepth <= disc.halfDepth ? cylinder : disc;
  return thinner.halfDepth <= 0.2 * Math.abs(thinner.position) ? [thinner] : surfacesAmong(plane, hits);
}

/** @param groups the hits of each layer, where a file numbers them. Hits that are on no surface are in no `members`. */
export function findLayers(positions: ArrayLike<number>, groups?: number[][]): Surface[] {
  const hits = countTo(positions.length / 3);
  const r = new Float64Array(hits.map((hit) => Math.hypot(positions[3 * hit], positions[3 * hit + 1])));
  const z = new Float64Array(hits.map((hit) => positions[3 * hit + 2]));
  const plane = { r, z, grain: Math.max(quantile(r, 0.98) / GRAINS_PER_RADIUS, 1e-3) };
  return groups ? groups.flatMap((group) => surfacesOfGroup(plane, group)) : surfacesAmong(plane, hits);
}
