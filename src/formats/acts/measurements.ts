// The measurements of ACTS and traccc, which are given on their sensors.

import { InputError } from '../../event/errors.ts';
import { plus } from '../../event/helix.ts';
import type { Surface } from '../../event/layers/find.ts';
import { countTo, groupBy } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { experimentOfDetector, type Learnt, learnDetector } from '../../families/family.ts';
import type { Companions, EventFiles, Format } from '../format.ts';
import { unpackGeometryId } from '../hits/fields.ts';
import { eventOfFiles } from '../hits/format.ts';
import { readSensors } from '../hits/modules.ts';
import { type Placement, placeOnSurfaces, placePoints } from '../hits/placing.ts';
import { ACTS_FIELD, type Points, readPoints } from '../hits/points.ts';
import { joinPoints } from '../hits/pool.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { Table } from '../table/table.ts';

/** A telescope's measurement is this near its simulated hit, in mm. */
const NEAR = 5;
/** No more is read to learn a telescope. */
const ENOUGH = { events: 300, points: 30_000 };

interface Measured {
  points: Points;
  /** Whether its sensors are all normal to x. */
  isAlongX: boolean;
}

/** For each measurement id, a row of the simulated hits. */
async function readMap(source: Source, hits: Points): Promise<Map<number, number>> {
  const table = await Table.open(source, ['measurement_id', 'hit_id']);
  const rows = new Map<number, number>();
  table.forEachRow(() => {
    const row = table.integer('hit_id');
    if (hits.positions[3 * row] === undefined)
      table.fail(`${hits.file} has no hit ${row}, so the map is from another event`);
    rows.set(table.integer('measurement_id'), row);
  });
  return rows;
}

function planesOf({ positions }: Points): Surface[] {
  const members = groupBy(countTo(positions.length / 3), (hit) => Math.round(100 * positions[3 * hit]) / 100);
  const high = 1.2 * positions.reduce((most, value, i) => (i % 3 ? Math.max(most, Math.abs(value)) : most), 1);
  return [...members].map(([position, own]) => ({
    shape: 'plane',
    position,
    halfDepth: 0,
    low: -high,
    high,
    members: own,
  }));
}

/** Without a detectors.csv only a telescope along x can be read, whose planes the simulated hits then locate. */
async function readMeasurements(source: Source, files: Companions, options: ReadOptions): Promise<Measured> {
  const sensors = files.modules && (await readSensors(files.modules, { forCells: false }));
  const simulated = files.simulated && (await readPoints(files.simulated, { detectors: {} })).points;
  const map = simulated && files.map && (await readMap(files.map, simulated));
  const table: Table = await Table.open(source, ['geometry_id', 'local0', 'local1']);
  if (!sensors && !simulated)
    throw new InputError(`${source.name}: measurements are given on their sensors: put the detectors.csv beside them`);
  const [positions, ids, volumes, layers, lines, error, along]: number[][] = [[], [], [], [], [], [], []];
  const particles: string[] = [];
  table.forEachRow(() => {
    const geometry = table.identifier('geometry_id');
    const id = table.has('measurement_id') ? table.integer('measurement_id') : ids.length;
    const [u, v] = [table.number('local0'), table.number('local1')];
    const row = map ? map.get(id) : id;
    const [x, y, z] = simulated && row !== undefined ? simulated.positions.slice(3 * row, 3 * row + 3) : [];
    const sensor = sensors?.get(geometry);
    if (sensors && !sensor) table.fail(`${files.modules?.name} has no sensor with the geometry_id ${geometry}`);
    if (!sensor && !(Math.hypot(u - y, v - z) < NEAR))
      table.fail('the sensor is no plane normal to x: put the detectors.csv beside the measurements');
    const position: Vector = sensor ? plus(plus(sensor.centre, sensor.u, u), sensor.v, v) : [x, u, v];
    const [volume, layer] = unpackGeometryId(geometry);
    const [sigmaU, sigmaV] = ['var_local0', 'var_local1'].map((column) =>
      table.has(column) ? Math.sqrt(Math.max(0, table.number(column))) : 0,
    );
    positions.push(...position);
    for (const [column, value] of [
      [ids, id],
      [volumes, volume],
      [layers, layer],
      [lines, table.line],
      [error, sigmaU],
      [along, sigmaV],
    ] as const)
      column.push(value);
    particles.push(simulated?.particles?.[row ?? -1] ?? '');
  }, options.onProgress);

  const points: Points = {
    file: source.name,
    placeOf: (point) => `line ${lines[point]}`,
    positions,
    hasUnit: true,
    isActs: true,
    usualField: ACTS_FIELD,
    ids,
    volumes,
    layers,
    errors: { error, errorZ: along, errorR: along },
    particles: simulated && particles,
  };
  const isAlongX =
    !sensors || (ids.length > 0 && [...sensors.values()].every(({ normal }) => Math.abs(normal[0]) > 0.999));
  return { points, isAlongX };
}

const pooled = new WeakMap<Source[], Map<number | undefined, Promise<Learnt | undefined>>>();

/** The detector of the first events of a folder, as each may have a single track. */
function learnTogether({ pool = [], poolCompanions }: EventFiles, options: ReadOptions): Promise<Learnt | undefined> {
  const learn = async (): Promise<Learnt | undefined> => {
    const all: Points[] = [];
    let count = 0;
    for (const source of pool.slice(0, ENOUGH.events)) {
      const companions = poolCompanions?.get(source) ?? {};
      const own = await readMeasurements(source, companions, { detectors: {} }).catch(() => undefined);
      if (own?.isAlongX) all.push(own.points);
      count += own?.points.ids?.length ?? 0;
      if (count >= ENOUGH.points) break;
    }
    return all.length > 1 ? learnDetector(joinPoints(all), options.field) : undefined;
  };
  const known = pooled.get(pool) ?? new Map();
  pooled.set(pool, known.set(options.field, known.get(options.field) ?? learn()));
  return known.get(options.field);
}

/** Nothing if some point is on none of its planes. */
function placeByX({ positions }: Points, learnt: Learnt): Learnt | undefined {
  const layers = new Int16Array(positions.length / 3).map((_, i) =>
    learnt.detector.layers.findIndex(
      ({ shape, position, halfDepth }) =>
        shape === 'plane' && Math.abs(positions[3 * i] - position) <= halfDepth + 0.01,
    ),
  );
  return layers.includes(-1) ? undefined : { ...learnt, layers };
}

async function placeAlongX(points: Points, files: EventFiles, options: ReadOptions): Promise<Placement> {
  const together = Number(files.pool?.length) > 1 && (await learnTogether(files, options));
  const learnt = (together && placeByX(points, together)) || learnDetector(points, options.field);
  if (learnt) return { ...learnt, experiment: experimentOfDetector(learnt.detector) };
  const placement = placeOnSurfaces(points, planesOf(points), ACTS_FIELD);
  placement.notes.push('The hits show no straight tracks of a parallel beam, so they are drawn and not reconstructed');
  return placement;
}

export const format: Format = {
  title: "ACTS's measurements",
  takesHits: true,
  recognise: (file) => file.hasColumns('geometry_id', 'local0'),
  async read(files, options) {
    const { points, isAlongX } = await readMeasurements(files.main, files.companions, options);
    const placement =
      isAlongX && !options.detector ? await placeAlongX(points, files, options) : placePoints(points, options);
    return eventOfFiles(files, { points, placement, options }, options);
  },
};
