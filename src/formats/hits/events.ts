// Makes events of a table of hits and the files beside it.

import { radiusOf } from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import {
  type CollisionEvent,
  emptyHits,
  type Hits,
  hitsByParticle,
  type Particle,
  type Truth,
  UNLABELLED,
  withSuitedHits,
} from '../../event/event.ts';
import { countTo, groupBy } from '../../event/lists.ts';
import { truthOfHits } from '../../event/moving.ts';
import { longestStripOf } from '../../event/strips.ts';
import { MILLIMETRES_PER, type Vector } from '../../event/units.ts';
import { aboutOf } from '../../experiments/catalogue.ts';
import { familyOf } from '../../families/family.ts';
import type { Companions } from '../format.ts';
import { Misfits } from '../left-out.ts';
import { CUSTOM, type ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { readCells } from './cells.ts';
import type { Dialect } from './columns.ts';
import { leavesOthers, type Placement, placeInKnown } from './placing.ts';
import { type Points, pointsOf } from './points.ts';
import { placeInPool } from './pool.ts';
import { type Merged, mapRepeats, mergeRows } from './repeats.ts';
import { ForeignTruth, findPrimaries, readTruth, setAside } from './truth.ts';

export interface PlacedPoints {
  points: Points;
  placement: Placement;
  options: ReadOptions;
  /** Where the points are one event of a file, its first events, which show whether rows are to be merged. */
  sample?: { points: Points; layerOf: Int16Array };
}

const placements = new WeakMap<Points, Placement>();

export async function listTableEvents(source: Source, options: ReadOptions): Promise<string[]> {
  return [...((await pointsOf(source, { ...options, detector: undefined })).points.events?.keys() ?? [])];
}

/** The layers are found once, from all the events of the table and of the others in its `pool`. */
export async function readPlacedPoints(source: Source, given: ReadOptions, pool = [source]): Promise<PlacedPoints> {
  const { points, options } = await pointsOf(source, given);
  const placement = placements.get(points) ?? placeInKnown(points, options) ?? (await placeInPool(source, pool, given));
  placements.set(points, placement);
  return { points, placement, options: { ...options, cells: given.cells, onProgress: given.onProgress } };
}

/** Leaves out a few rows whose ids were taken. Many mean that several events have been joined. */
function withDistinctIds({ ids, file, placeOf }: Points, rows: number[]): { rows: number[]; warnings: string[] } {
  if (!ids || rows.every((row, i) => !i || ids[row] > ids[rows[i - 1]])) return { rows, warnings: [] };
  const seen = new Map<number, number>();
  const misfits = new Misfits(file);
  for (const row of rows) {
    const earlier = seen.get(ids[row]);
    if (earlier === undefined) seen.set(ids[row], row);
    else misfits.add(() => `${file}, ${placeOf(row)}: hit_id ${ids[row]} is also on ${placeOf(earlier)}`);
  }
  return { rows: [...seen.values()], warnings: misfits.warnings(rows.length) };
}

function addBirths(
  truth: Truth,
  { minHits, primaryRadius }: NonNullable<Dialect['births']>,
  birthOf: (hit: number) => Particle['birth'],
): void {
  for (const [index, own] of hitsByParticle(truth).entries()) {
    const birth = birthOf(own[0]);
    const isPrimary = !!birth && radiusOf(birth.position) < primaryRadius;
    Object.assign(truth.particles[index], {
      birth,
      isPrimary,
      wanted: own.length < minHits ? 0 : 1 + Number(isPrimary),
    });
  }
}

/** An event's rows as hits: first the `count` that are used, then their repeats, then those on no layer. */
interface Arranged {
  all: Hits;
  /** The row of each. */
  rows: number[];
  count: number;
  /** For some of the used hits, which of `all` repeat them. */
  repeats: Map<number, number[]>;
}

function arrange({ points, placement }: PlacedPoints, given: number[], { into: firstOf, centroids }: Merged): Arranged {
  const { layers } = placement;
  const placed = given.filter((row) => layers[row] >= 0);
  const used = placed.filter((row) => !firstOf.has(row));
  const rows = used.concat(
    [...firstOf.keys()],
    given.filter((row) => layers[row] < 0),
  );
  const isInOrder = used.length === rows.length;
  const [numberOf, hitOf] = [given, used].map((list) => new Map(isInOrder ? [] : list.map((row, i) => [row, i])));
  const all = emptyHits(rows.length);
  rows.forEach((row, hit) => {
    for (let axis = 0; axis < 3; axis++) all.positions[3 * hit + axis] = points.positions[3 * row + axis];
    if (centroids.has(row)) all.positions.set(centroids.get(row) as Vector, 3 * hit);
    all.ids[hit] = points.ids?.[row] ?? points.numbers?.[row] ?? numberOf.get(row) ?? hit;
    all.layers[hit] = layers[row];
  });
  const others = countTo(firstOf.size).map((i) => used.length + i);
  const repeats = groupBy(others, (other) => hitOf.get(firstOf.get(rows[other]) as number) as number);
  return { all, rows, count: used.length, repeats };
}

function usedHitsOf(
  { all: { ids, positions, layers }, rows, count, repeats }: Arranged,
  { drifts, times, errors: { errorR, errorZ } = {} }: Points,
): Hits {
  const used = rows.slice(0, count);
  return {
    count,
    ids: ids.slice(0, count),
    positions: positions.slice(0, 3 * count),
    layers: layers.slice(0, count),
    ...(errorR &&
      errorZ && { variances: Float32Array.from(used.flatMap((row) => [errorR[row] ** 2, errorZ[row] ** 2])) }),
    ...(drifts && { drifts: Float32Array.from(used, (row) => drifts[row]) }),
    ...(times && { times: Float32Array.from(used, (row) => times[row]) }),
    ...(repeats.size > 0 && { repeats: mapRepeats(repeats, (other) => ids[other]) }),
  };
}

/** @param part the event's value in the table's event column. */
export async function eventOfPoints(
  name: string,
  { points, placement, options, sample }: PlacedPoints,
  files: Companions = {},
  part?: string,
): Promise<CollisionEvent> {
  const { ids, births, particles } = points;
  const own = (part === undefined ? undefined : points.events?.get(part)) ?? countTo(placement.layers.length);
  const { rows, warnings } = withDistinctIds(points, own);
  if (part === undefined || !points.damaged || points.damaged.has(part)) warnings.unshift(...(points.warnings ?? []));
  if (placement.warnings && own.some((row) => placement.layers[row] < 0)) warnings.push(...placement.warnings);
  const { experiment, detector } = placement;
  const known = detector ?? options.detectors[experiment];
  const hasCells = !!files.cells && !!files.modules && options.cells !== false;
  // Two particles can leave the same strip or wire, and cells name each row's own id.
  const mayMerge = known.layers.map(({ sensor }) => !hasCells && (sensor?.kind ?? 'points') === 'points');
  const isOwn = known.layers !== options.detectors[experiment]?.layers;
  const merged = mergeRows({ points, layers: known.layers, layerOf: placement.layers }, rows, mayMerge, isOwn, sample);
  const arranged = arrange({ points, placement, options }, rows, merged);
  const { repeats } = arranged;
  const hits = usedHitsOf(arranged, points);
  if (merged.duplicates) hits.duplicates = merged.duplicates;
  const repeated = merged.into.size;
  const unused = arranged.all.positions.slice(3 * (hits.count + repeated));
  const all = { ...arranged.all, count: leavesOthers(known) ? hits.count + repeated : rows.length };
  const ordered = arranged.rows.slice(0, all.count);
  const event: CollisionEvent = {
    name,
    experiment,
    detector,
    measurements: { hits },
    warnings,
    notes: [...(points.notes ?? []), ...placement.notes, ...merged.notes],
  };
  if (unused.length) event.unused = unused;
  if ((!points.hasUnit || options.lengthUnit) && experiment === CUSTOM && !options.detector)
    event.lengthUnit = options.lengthUnit ?? 'mm';
  const missing = familyOf(known).placing?.lackOf?.(known, hits);
  if (missing) event.warnings.push(`${points.file} ${missing}`);
  if (points.usualField && known.field.strength && options.field === undefined && !options.detector)
    event.notes?.push(`The file gives no field, and a uniform ${points.usualField} T is assumed`);
  const millimetresPerUnit = MILLIMETRES_PER[options.lengthUnit ?? 'mm'];
  const ownTruth = !files.labels && points.truth;
  if (ownTruth) event.truth = truthOfHits(ownTruth, ordered);
  else if (files.labels || files.particles || particles) {
    try {
      const given = { ...files, ids: particles && ordered.map((row) => particles[row]) };
      event.truth = await readTruth(all, given, {
        millimetresPerUnit,
        isActs: points.isActs,
        hasIds: !!ids,
        part,
        hasTrackNumbers: points.hasTrackNumbers,
        warnings,
        longestStrip: longestStripOf(known),
        onProgress: options.onProgress,
      });
    } catch (error) {
      if (ids || !(error instanceof ForeignTruth)) throw error;
      event.warnings.push(`the truth is left out, as ${points.file} has no hit ids to match it by: ${error.message}`);
    }
  }
  const limits = aboutOf(points.experiment ?? '')?.dialect?.births;
  if (births && limits && event.truth && !files.particles)
    addBirths(event.truth, limits, (hit) => births[ordered[hit]]);
  if (files.labels && hits.count && event.truth?.labels.every((label) => label === UNLABELLED))
    event.warnings.push(`${files.labels.name} labels none of the hits of ${points.file}`);
  const assumed = !ownTruth && event.truth && findPrimaries(event.truth);
  if (assumed) event.notes?.push(assumed);
  const start = hits.count + repeated;
  if (start < all.count)
    event.unusedRows = {
      ids: all.ids.slice(start),
      times: points.times && Float32Array.from(ordered.slice(start), (row) => points.times?.[row] ?? 0),
      truth: event.truth && truthOfHits(event.truth, countTo(all.count).slice(start)),
    };
  if (event.truth && hits.count < all.count) event.truth = setAside(event.truth, hits.count, repeats);
  event.truth &&= withSuitedHits(event.truth, known);
  if (!files.cells || !files.modules || options.cells === false) return event;

  const { volumes, layers, modules } = points;
  if (!volumes || !layers || !modules)
    throw new InputError(
      `${points.file}, line 1: cells are placed by the hits' volume_id, layer_id and module_id, which the header lacks`,
    );
  const keys = ordered.slice(0, hits.count).map((row) => [volumes[row], layers[row], modules[row]].join());
  const { readout, hitOfItem, ...cells } = await readCells(
    { cells: files.cells, modules: files.modules },
    hits,
    keys,
    options,
  );
  warnings.push(...cells.warnings);
  event.notes?.push(`The chain starts from the ${hitOfItem.length} cells of ${files.cells.name}`);
  return { ...event, measurements: { hits, readout }, origins: { hits, truth: event.truth, hitOfItem } };
}
