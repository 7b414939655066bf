// Finds a detector's cylinders and discs from its hits alone: see docs/detector.md.
import { countTo, groupBy } from '../lists.ts';
import { isCloud, withoutStrays } from './strays.ts';
import {
  closenessOf,
  coordinatesOf,
  joinClose,
  nearestSurfaces,
  type Plane,
  planeOf,
  ROUND_SHAPES,
  type RoundShape,
  type Surface,
  splitAt,
  surfaceOf,
} from './surface.ts';
import { findThick } from './thick.ts';
import { findThin } from './thin.ts';

export type { Surface };

/** What a file says of the part of the detector that a hit is in. */
export interface LayerHint {
  /** Hits of one part have the same name. */
  name: string;
  shape?: RoundShape;
  /** Whether the part is one layer, and not several. */
  isLayer: boolean;
}

/** More hits than this show the layers no better. Those on none of them are searched next. */
const ENOUGH = 100_000;
/** Among this many surfaces of one or two hits, they are noise in the volume. */
const MAX_SLIGHT = 60;
/** A cylinder's hits that span less than this share of its radius are a jet's. It is taken to reach this many mm further than its radius. */
const JET = { span: 0.3, reach: 100 };
/** A part with this share of its hits within this z per r of the middle is a barrel, as particles would only graze a disc. */
const CENTRAL = { share: 0.75, slope: 0.3 };
/** Of `closenessOf`, the most half depth that staggered or tilted modules give a layer. */
const SLICE = 3;

/** Layers do not cross. Where two boxes do, the hits that they share go to the one with more, and the other shrinks. */
function settled(plane: Plane, surfaces: Surface[]): Surface[] {
  const larger: Surface[] = [];
  for (const { shape, members } of surfaces.toSorted((a, b) => b.members.length - a.members.length)) {
    let own = members;
    const giveTo = (rivals: Surface[], reach: number): void => {
      const owners = nearestSurfaces(plane, own, rivals, reach);
      for (const [i, hit] of own.entries()) rivals[owners[i]]?.members.push(hit);
      own = own.filter((_, i) => owners[i] < 0);
    };
    giveTo(
      larger.filter((other) => other.shape !== shape),
      0.01,
    );
    // The rim of a deep layer may have passed for a slight one.
    giveTo(
      larger.filter((other) => other.halfDepth > closenessOf(other) && other.members.length > 5 * members.length),
      0.3,
    );
    if (own.length) larger.push(surfaceOf(plane, shape, own));
  }
  return larger;
}

function surfacesAmong(plane: Plane, all: number[]): Surface[] {
  let [surfaces, left]: [Surface[], number[]] = [[], all];
  // What is taken out no longer hides what is fainter, so the thin surfaces are sought twice.
  for (const [find, reach] of [
    [findThin, 0.02],
    [findThin, 0.2],
    [findThick, 0.5],
    [findThick, 1],
  ] as const) {
    const sample = left.filter((_, i) => i % Math.ceil(left.length / ENOUGH) === 0);
    const strokes = joinClose(plane, find(plane, sample));
    const kept = withoutStrays([...surfaces, ...strokes]);
    const found = strokes.filter(
      (own) => find === findThin || (kept.includes(own) && !isCloud(plane, own, sample, surfaces)),
    );
    const isNoise = found.filter(({ members }) => members.length < 3).length > MAX_SLIGHT;
    surfaces = joinClose(plane, [...surfaces, ...found.filter(({ members }) => !isNoise || members.length >= 3)]);
    const placed = new Set(surfaces.flatMap(({ members }) => members));
    left = left.filter((hit) => !placed.has(hit));
    const nearest = nearestSurfaces(plane, left, surfaces, reach);
    for (const [i, hit] of left.entries()) surfaces[nearest[i]]?.members.push(hit);
    left = left.filter((_, i) => nearest[i] < 0);
    if (!left.length) break;
  }
  return withoutStrays(settled(plane, surfaces));
}

const isThin = ({ halfDepth, position }: Surface): boolean => halfDepth <= 0.2 * Math.abs(position);

/** A group that is thin in r or z is one layer, however rough. Any other is searched like unlabelled hits. */
function surfacesOfGroup(plane: Plane, hits: number[]): Surface[] {
  const [cylinder, disc] = ROUND_SHAPES.map((shape) => surfaceOf(plane, shape, hits));
  const thinner = cylinder.halfDepth <= disc.halfDepth ? cylinder : disc;
  return isThin(thinner) ? [thinner] : surfacesAmong(plane, hits);
}

/** Hits that fill a depth, as those in a gas do, are parted at the widest gap near their middle until each part is thin. */
function slicesOf(plane: Plane, surface: Surface): Surface[] {
  const { shape, position, halfDepth, members } = surface;
  if (halfDepth <= SLICE * closenessOf(surface)) return [surface];
  const { across } = coordinatesOf(plane, shape);
  const sorted = members.toSorted((a, b) => across[a] - across[b]);
  const clamped = (i: number): number => Math.max(-halfDepth, Math.min(halfDepth, 2 * (across[sorted[i]] - position)));
  let cut = 1;
  for (let i = 2; i < sorted.length; i++) if (clamped(i) - clamped(i - 1) > clamped(cut) - clamped(cut - 1)) cut = i;
  return [sorted.slice(0, cut), sorted.slice(cut)].flatMap((part) => slicesOf(plane, surfaceOf(plane, shape, part)));
}

/** Where the shape is known, even one hit shows a layer. */
function surfacesOfPart(plane: Plane, hits: number[], { shape: given, isLayer }: LayerHint): Surface[] {
  const central = hits.filter((hit) => Math.abs(plane.z[hit]) < CENTRAL.slope * plane.r[hit]);
  const shape = given ?? (central.length > CENTRAL.share * hits.length ? 'cylinder' : undefined);
  if (!shape) return isLayer ? surfacesOfGroup(plane, hits) : surfacesAmong(plane, hits);
  const isGap = (values: number[], i: number): boolean =>
    values[i] - values[i - 1] > closenessOf({ shape, position: values[i], low: 0, high: 0, halfDepth: 0 });
  const whole = surfaceOf(plane, shape, hits);
  if (isLayer && isThin(whole)) return [whole];
  return splitAt(hits, coordinatesOf(plane, shape).across, isGap).map((run) => surfaceOf(plane, shape, run));
}

/** The outermost hits fall short of the edges by about the mean space between hits. */
function widened(surface: Surface): Surface {
  const { shape, position, low, high, members } = surface;
  if (shape === 'cylinder' && members.length >= 3 && high - low < JET.span * position)
    return { ...surface, low: low - position - JET.reach, high: high + position + JET.reach };
  const size = shape === 'disc' ? high : position;
  const margin = Math.max((2 * (high - low)) / members.length, (members.length < 3 ? 0.2 : 0.002) * size, 0.01);
  return { ...surface, low: shape === 'disc' ? Math.max(0, low - margin) : low - margin, high: high + margin };
}

/** @param groups the hits of each layer, where a file numbers them. Hits that are on no surface are in no `members`. */
export function findLayers(positions: ArrayLike<number>, groups?: number[][]): Surface[] {
  const plane = planeOf(positions);
  const surfaces = groups
    ? joinClose(
        plane,
        groups.flatMap((group) => surfacesOfGroup(plane, group)),
      )
    : surfacesAmong(plane, countTo(plane.r.length));
  return surfaces.map(widened);
}

/** @param hints one for each hit. */
export function findHintedLayers(positions: ArrayLike<number>, hints: LayerHint[]): Surface[] {
  const plane = planeOf(positions);
  const parts = [...groupBy(countTo(hints.length), (hit) => hints[hit].name).values()];
  const surfaces = parts.flatMap((hits) => surfacesOfPart(plane, hits, hints[hits[0]]));
  return joinClose(plane, surfaces)
    .flatMap((surface) => slicesOf(plane, surface))
    .map(widened);
}
