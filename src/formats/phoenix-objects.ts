// The tracks, vertices and hits of an event in Phoenix's JSON, in mm and MeV.

import { z } from 'zod';
import { counted } from '../event/counts.ts';
import { InputError, quote } from '../event/errors.ts';
import { NO_ERRORS, type Perigee } from '../event/event.ts';
import type { Collection, ForeignTrack, ForeignVertex } from '../event/foreign.ts';
import type { Vector } from '../event/units.ts';
import { checkShape, isRecord } from './json.ts';
import type { LeftOut } from './left-out.ts';
import { helixThrough, lineThrough } from './path-perigee.ts';

export const MEV_PER_GEV = 1000;
/** Of an object's further keys, this many are shown, and this many characters of each. */
const SHOWN = { values: 24, length: 80 };
/** A helix's momentum is not believed if it differs by more than this share from the track's `mom`. */
const MOMENTUM_TOLERANCE = 0.2;
const VARIANCES = [0, 2, 5, 9, 14];

const coordinate = z.number().min(-1e6).max(1e6);
const point = z.tuple([coordinate, coordinate, coordinate], z.unknown()).transform(([x, y, z]): Vector => [x, y, z]);
/** What only describes a track does not make it bad. */
const decoration = z.number().optional().catch(undefined);
const trackSchema = z.object({
  dparams: z.preprocess(
    (given) => (Array.isArray(given) && !given.length ? undefined : given),
    z
      .tuple(
        [coordinate, coordinate, z.number().min(-7).max(7), z.number().gt(0).lt(Math.PI), z.number().min(-1).max(1)],
        z.unknown(),
      )
      .nullish(),
  ),
  pos: z.array(point).nullish(),
  chi2: decoration,
  dof: decoration,
  ndof: decoration,
  mom: decoration,
  covariance: z
    .array(coordinate)
    .length(15)
    .refine((entries) => VARIANCES.every((place) => entries[place] >= 0), 'a variance is negative')
    .nullish(),
});
const byAxes = z.object({ x: coordinate, y: coordinate, z: coordinate }).transform(({ x, y, z }): Vector => [x, y, z]);
const byPos = z.object({ pos: point }).transform(({ pos }) => pos);

/** Multiplies each entry once for each q/p in it. */
export function rescaled(covariance: number[], factor: number): number[] {
  return covariance.map((value, place) => value * (place < 10 ? 1 : place < 14 ? factor : factor * factor));
}

function valuesOf(given: unknown, read: string[]): ForeignTrack['values'] {
  return Object.entries(given as object)
    .filter(([key, value]) => !read.includes(key) && [value].flat().every((part) => typeof part !== 'object'))
    .slice(0, SHOWN.values)
    .map(([key, value]) => [
      key.slice(0, SHOWN.length),
      typeof value === 'number' ? value : [value].flat().slice(0, SHOWN.length).join(', ').slice(0, SHOWN.length),
    ]);
}

/** @param group an event's `Tracks` or `Vertices`, which `place` names. */
function collectionsIn<Item>(
  group: Record<string, unknown>,
  place: string,
  leftOut: LeftOut,
  read: (given: unknown, place: string) => Item,
): Collection<Item>[] {
  return Object.entries(group).map(([name, list]) => {
    const own = `${place} ${quote(name)}`;
    if (list !== null && !Array.isArray(list)) leftOut.add(new InputError(`${own}: a collection must be a list`));
    const given = Array.isArray(list) ? list : [];
    return { name, items: given.flatMap((item, i) => leftOut.attempt(() => read(item, `${own}, index ${i}`)) ?? []) };
  });
}

export function readVertices(
  group: Record<string, unknown>,
  place: string,
  leftOut: LeftOut,
): Collection<ForeignVertex>[] {
  return collectionsIn(group, `${place}, Vertices`, leftOut, (given, at) => ({
    position: checkShape<Vector>(at, given, isRecord(given) && given.pos ? byPos : byAxes, 'a vertex'),
    values: valuesOf(given, ['x', 'y', 'z', 'pos']),
  }));
}

/** A track with no `dparams` has the momentum of the helix that its path follows in a field of `tesla`, or else none. */
export function readTracks(
  group: Record<string, unknown>,
  place: string,
  leftOut: LeftOut,
  tesla: number,
): { collections: Collection<ForeignTrack>[]; notes: string[] } {
  const unfitted: { helix: ReturnType<typeof helixThrough>; path: Vector[]; give: (perigee?: Perigee) => void }[] = [];
  const collections = collectionsIn(group, `${place}, Tracks`, leftOut, (given, at) => {
    const {
      dparams,
      pos,
      chi2 = 0,
      ndof = 0,
      dof = ndof,
      mom,
      covariance,
    } = checkShape(at, given, trackSchema, 'a track');
    // Phoenix too prefers the parameters to fewer than three points.
    const path = pos && pos.length >= (dparams ? 3 : 2) ? pos : undefined;
    const track: ForeignTrack = { path, values: valuesOf(given, ['dparams', 'pos', 'covariance']) };
    const give = (perigee?: Perigee): void => {
      const errors = dparams && covariance ? rescaled(covariance, MEV_PER_GEV) : NO_ERRORS;
      track.perigee = perigee && { ...perigee, covariance: errors, chi2, ndf: Math.max(0, dof) };
    };
    if (dparams) {
      const [d0, z0, phi, theta, qop] = dparams;
      give({ d0, z0, phi, theta, qop: qop * MEV_PER_GEV });
    } else if (path) {
      const helix = helixThrough(path, tesla);
      const isDenied =
        mom &&
        typeof helix === 'object' &&
        Math.abs(Math.abs((helix.qop * mom) / MEV_PER_GEV) - 1) > MOMENTUM_TOLERANCE;
      unfitted.push({ helix: isDenied ? 'other' : helix, path, give });
    } else throw new InputError(`${at}: the track has neither dparams nor two points`);
    return track;
  });
  const helices = unfitted.filter(({ helix }) => typeof helix === 'object').length;
  // Where most paths bend in another way the magnet is no solenoid, and the rest pass for helices by chance.
  const taken = helices >= unfitted.filter(({ helix }) => helix === 'other').length ? helices : 0;
  for (const { helix, path, give } of unfitted) give(taken && typeof helix === 'object' ? helix : lineThrough(path));
  const others = unfitted.length - taken;
  const notes = [
    taken > 0 && `${counted(taken, 'tracks')} with only a path: the momentum is that of its helix in ${tesla} T`,
    others > 0 &&
      `${counted(others, 'tracks')} with a path that is no helix about z: drawn as given, with the direction of its first step and no momentum`,
  ];
  return { collections, notes: notes.filter((note) => note !== false) };
}

/** A hit is a point, a list of points, or an object whose `pos` is a point, a line or a box. */
function addPoints(positions: number[], hit: unknown, place: string, leftOut: LeftOut): void {
  const given = isRecord(hit) ? hit.pos : hit;
  const isList = (parts: unknown[]): boolean => !parts.length || parts.some((part) => part && typeof part === 'object');
  if (Array.isArray(given) && isList(given)) {
    for (const [i, part] of given.entries()) addPoints(positions, part, `${place}, index ${i}`, leftOut);
    return;
  }
  if (
    !Array.isArray(given) ||
    given.length < 3 ||
    !given.every((value) => typeof value === 'number' && Math.abs(value) <= 1e6)
  ) {
    leftOut.add(new InputError(`${place}: a hit must be three numbers`));
    return;
  }
  const isLine = isRecord(hit) && hit.type === 'Line' && given.length >= 6;
  for (let axis = 0; axis < 3; axis++) positions.push(isLine ? (given[axis] + given[axis + 3]) / 2 : given[axis]);
  leftOut.keep();
}

/** x, y, z of the hits of all collections in turn. */
export function readHits(group: Record<string, unknown>, place: string, leftOut: LeftOut): number[] {
  const positions: number[] = [];
  for (const [name, hits] of Object.entries(group))
    addPoints(positions, hits ?? [], `${place}, Hits ${quote(name)}`, leftOut);
  return positions;
}
