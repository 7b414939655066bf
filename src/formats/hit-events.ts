// Makes events of a table of hits and the files beside it.

import { radiusOf } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import {
  type CollisionEvent,
  emptyHits,
  hitsByParticle,
  type Particle,
  type Truth,
  UNLABELLED,
} from '../event/event.ts';
import { countTo } from '../event/lists.ts';
import { MILLIMETRES_PER } from '../event/units.ts';
import { measuresDrift } from '../event/wires.ts';
import { readCells } from './cells.ts';
import { type Points, readPoints } from './hit-table.ts';
import type { ReadOptions } from './options.ts';
import { type Placement, placePoints } from './placing.ts';
import { rememberingLast, type Source } from './source.ts';
import { ForeignTruth, readTruth } from './truth.ts';

export interface Companions {
  labels?: Source;
  particles?: Source;
  cells?: Source;
  modules?: Source;
}

export interface PlacedPoints {
  points: Points;
  placement: Placement;
  options: ReadOptions;
}

const pointsOf = rememberingLast(
  readPoints,
  ({ columns, lengthUnit, field, experiment, detector, remembered }: ReadOptions) => [
    columns,
    lengthUnit,
    field,
    experiment,
    detector,
    remembered,
  ],
);
const placements = new WeakMap<Points, Placement>();

export async function listTableEvents(source: Source, options: ReadOptions): Promise<string[]> {
  return [...((await pointsOf(source, { ...options, detector: undefined })).points.events?.keys() ?? [])];
}

/** The layers are found once, from all the events of the table. */
export async function readPlacedPoints(source: Source, given: ReadOptions): Promise<PlacedPoints> {
  const { points, options } = await pointsOf(source, given);
  const placement = placements.get(points) ?? placePoints(points, options);
  placements.set(points, placement);
  return { points, placement, options: { ...options, cells: given.cells, onProgress: given.onProgress } };
}

function checkIds({ ids, file, placeOf }: Points, rows: number[]): void {
  if (!ids || rows.every((row, i) => !i || ids[row] > ids[rows[i - 1]])) return;
  const seen = new Map<number, number>();
  for (const row of rows) {
    const earlier = seen.get(ids[row]);
    if (earlier !== undefined)
      throw new InputError(`${file}, ${placeOf(row)}: hit_id ${ids[row]} is also on ${placeOf(earlier)}`);
    seen.set(ids[row], row);
  }
}

/** Belle II's particles are wanted with this many hits, and are of the subset if born this near the beam, in mm. */
const BELLE_WANTED = { hits: 7, radius: 5 };

function addBirths(truth: Truth, birthOf: (hit: number) => Particle['birth']): void {
  for (const [index, own] of hitsByParticle(truth).entries()) {
    const birth = birthOf(own[0]);
    const isPrimary = !!birth && radiusOf(birth.position) < BELLE_WANTED.radius;
    Object.assign(truth.particles[index], {
      birth,
      isPrimary,
      wanted: own.length < BELLE_WANTED.hits ? 0 : 1 + Number(isPrimary),
    });
  }
}

/** @param part the event's value in the table's event column. */
export async function eventOfPoints(
  name: string,
  { points, placement, options }: PlacedPoints,
  files: Companions = {},
  part?: string,
): Promise<CollisionEvent> {
  const { positions, ids, times, drifts, births, particles } = points;
  const rows = (part === undefined ? undefined : points.events?.get(part)) ?? countTo(placement.layers.length);
  checkIds(points, rows);
  const used = placement.layers.includes(-1) ? rows.filter((row) => placement.layers[row] >= 0) : rows;
  const hits = emptyHits(used.length);
  const unused = new Float32Array(3 * (rows.length - used.length));
  for (let i = 0, hit = 0; i < rows.length; i++) {
    const row = rows[i];
    const isUsed = placement.layers[row] >= 0;
    for (let axis = 0; axis < 3; axis++)
      (isUsed ? hits.positions : unused)[3 * (isUsed ? hit : i - hit) + axis] = positions[3 * row + axis];
    if (!isUsed) continue;
    hits.ids[hit] = ids ? ids[row] : i;
    hits.layers[hit++] = placement.layers[row];
  }
  if (drifts) hits.drifts = Float32Array.from(used, (row) => drifts[row]);
  if (times) hits.times = Float32Array.from(used, (row) => times[row]);

  const { experiment, detector } = placement;
  const event: CollisionEvent = {
    name,
    experiment,
    detector,
    measurements: { hits },
    warnings: [],
    notes: [...placement.notes],
  };
  if (unused.length) event.unused = unused;
  if (!drifts && (detector ?? options.detectors[experiment])?.layers.some(measuresDrift))
    event.warnings.push(`${points.file} has no drift column, so every track is taken to pass through its wires`);
  if (points.usualField && options.field === undefined && !options.detector)
    event.notes?.push(`The file gives no field, and a uniform ${points.usualField} T is assumed`);
  const millimetresPerUnit = MILLIMETRES_PER[options.lengthUnit ?? 'mm'];
  if (files.labels || files.particles || particles) {
    try {
      const given = { ...files, ids: particles && used.map((row) => particles[row]) };
      event.truth = await readTruth(hits, given, {
        millimetresPerUnit,
        isActs: points.isActs,
        hasIds: !!ids,
        onProgress: options.onProgress,
      });
    } catch (error) {
      if (ids || !(error instanceof ForeignTruth)) throw error;
      event.warnings.push(`the truth is left out, as ${points.file} has no hit ids to match it by: ${error.message}`);
    }
  }
  if (births && event.truth && !files.particles) addBirths(event.truth, (hit) => births[used[hit]]);
  if (files.labels && hits.count && event.truth?.labels.every((label) => label === UNLABELLED))
    event.warnings.push(`${files.labels.name} labels none of the hits of ${points.file}`);
  if (!files.cells || !files.modules || options.cells === false) return event;

  const { volumes, layers, modules } = points;
  if (!volumes || !layers || !modules)
    throw new InputError(
      `${points.file}, line 1: cells are placed by the hits' volume_id, layer_id and module_id, which the header lacks`,
    );
  const keys = used.map((row) => [volumes[row], layers[row], modules[row]].join());
  const { readout, hitOfItem, warnings } = await readCells(
    { cells: files.cells, modules: files.modules },
    hits,
    keys,
    options,
  );
  event.warnings.push(...warnings);
  event.notes?.push(`The chain starts from the ${hitOfItem.length} cells of ${files.cells.name}`);
  return { ...event, measurements: { hits, readout }, origins: { hits, truth: event.truth, hitOfItem } };
}
