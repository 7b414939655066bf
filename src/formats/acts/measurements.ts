// The measurements of ACTS and traccc, which are given on their sensors.

import { counted } from '../../event/counts.ts';
import { InputError } from '../../event/errors.ts';
import type { Surface } from '../../event/layers/find.ts';
import { countTo, groupBy, quantile } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { experimentOfDetector, type Learnt, learnDetector } from '../../families/family.ts';
import type { Companions, EventFiles, Format } from '../format.ts';
import { unpackGeometryId } from '../hits/fields.ts';
import { eventOfFiles } from '../hits/format.ts';
import { readSensors } from '../hits/modules.ts';
import { type Placement, placeOnSurfaces, placePoints } from '../hits/placing.ts';
import { ACTS_FIELD, type Points } from '../hits/points.ts';
import { joinPoints } from '../hits/pool.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { filledColumns, optionalNumber } from '../table/blanks.ts';
import { Table } from '../table/table.ts';
import { type Located, locate, type Measurement, USUAL_STRIP } from './sensors.ts';
import { particleOf, readSimulated } from './simulated.ts';

/** A telescope's measurement is this near its simulated hit, in mm. */
const NEAR = 5;
/** No more is read to learn a telescope. */
const ENOUGH = { events: 300, points: 30_000 };
const GLOBAL = ['global_x', 'global_y', 'global_z'];

interface Measured {
  points: Points;
  /** Whether its sensors are all normal to x. */
  isAlongX: boolean;
  /** Whether some measure one coordinate only. */
  hasStrips: boolean;
}

/**
 * Bit 1 of `local_key` says that local0 is measured, and bit 2 local1. Older releases write the key as a raw byte,
 * and traccc writes a word.
 */
function measurementOf(table: Table): Measurement {
  const text = table.has('local_key') ? table.text('local_key') : '';
  const key = /^\d+$/.test(text) ? Number(text) : text.length === 1 ? text.charCodeAt(0) : 0;
  const isMeasured = (axis: number): boolean => !(key & 6) || !!(key & (2 << axis));
  const sigmaOf = (column: string): number => {
    const variance = table.has(column) ? optionalNumber(table, column) || 0 : 0;
    if (variance > 1e12) table.fail(`${column} is ${variance}, which is too large for a measurement`);
    return Math.sqrt(Math.max(0, variance));
  };
  return {
    local: [isMeasured(0) ? table.number('local0') : undefined, isMeasured(1) ? table.number('local1') : undefined],
    sigmas: [sigmaOf('var_local0'), sigmaOf('var_local1')],
  };
}

/** For a measurement whose sensor is not known. */
function locatedAt(position: Vector, { local, sigmas }: Measurement): Located {
  const isStrip = local.includes(undefined);
  const across = sigmas[local[0] === undefined ? 1 : 0];
  return { position, errors: isStrip ? [across, USUAL_STRIP / Math.sqrt(12)] : sigmas, isGuessed: isStrip };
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

/** With neither global positions nor a detectors.csv, only a telescope along x can be read, by its simulated hits. */
async function readMeasurements(source: Source, files: Companions, options: ReadOptions): Promise<Measured> {
  const sensors = files.modules && (await readSensors(files.modules, { forCells: false }));
  const simulated = await readSimulated(files);
  const table: Table = await Table.open(source, ['geometry_id', 'local0', 'local1']);
  const filled = filledColumns(table, ['measurement_id', ...GLOBAL]);
  const hasGlobal = GLOBAL.every((column) => filled.has(column));
  if (!sensors && !simulated && !GLOBAL.every((column) => table.has(column)))
    throw new InputError(`${source.name}: measurements are given on their sensors: put the detectors.csv beside them`);
  const [positions, ids, volumes, layers, lines, error, along]: number[][] = [[], [], [], [], [], [], []];
  let [rows, strips, guessed, offPlanes] = [0, 0, 0, 0];
  table.item = 'measurement';
  table.forEachRow(() => {
    const row = rows++;
    const geometry = table.identifier('geometry_id');
    const id = filled.has('measurement_id') ? table.integer('measurement_id') : row;
    const measurement = measurementOf(table);
    const [u = Number.NaN, v = Number.NaN] = measurement.local;
    const isStrip = measurement.local.includes(undefined);
    const sensor = sensors?.get(geometry);
    // ACTS leaves the global position at zero where it was given no geometry.
    const given = hasGlobal ? (GLOBAL.map((column) => table.number(column)) as Vector) : undefined;
    const global = given?.some(Boolean) ? given : undefined;
    if (sensors && !sensor && !global)
      table.fail(`${files.modules?.name} has no sensor with the geometry_id ${geometry}`);
    const start = 3 * (simulated?.hitOf(id) ?? -1);
    const [x, y, z] = global ?? (simulated && start >= 0 ? simulated.points.positions.slice(start, start + 3) : []);
    const isOnPlane = Math.hypot(u - y, v - z) < NEAR;
    if (!sensor && !global && !isOnPlane)
      table.fail('the sensor is no plane normal to x: put the detectors.csv beside the measurements');
    const located = sensor ? locate(sensor, measurement) : locatedAt(global ?? [x, u, v], measurement);
    const position = global && !(sensor && isStrip) ? global : located.position;
    if (![...position, ...located.errors].every((value) => Math.abs(value) <= 1e6))
      table.fail('the measurement lies over a kilometre away');
    const [volume, layer] = unpackGeometryId(geometry);
    positions.push(...position);
    for (const [column, value] of [
      [ids, id],
      [volumes, volume],
      [layers, layer],
      [lines, table.line],
      [error, located.errors[0]],
      [along, located.errors[1]],
    ] as const)
      column.push(value);
    strips += Number(isStrip);
    guessed += Number(located.isGuessed);
    offPlanes += Number(!isOnPlane);
  }, options.onProgress);

  const warnings = [...table.warnings, ...(simulated?.warnings ?? [])];
  const isMatched = simulated && (files.map || simulated.rows === rows);
  if (simulated && !isMatched)
    warnings.push(
      `the truth is left out, as ${simulated.points.file} has another number of rows, and no measurement-simhit-map.csv came with it`,
    );
  const notes = [
    strips && `Placed ${counted(strips, 'measurements')} of one coordinate at the middle of their strips`,
    guessed && `No detectors.csv gives the length of ${counted(guessed, 'strips')}, and ${USUAL_STRIP} mm is assumed`,
    isMatched && !files.map && 'The measurements are matched to the simulated hits by their order',
  ];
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
    particles: isMatched ? ids.map((id) => particleOf(simulated, id)) : undefined,
    notes: notes.filter((note) => typeof note === 'string'),
    warnings,
  };
  const isAlongX = sensors
    ? ids.length > 0 && [...sensors.values()].every(({ normal }) => Math.abs(normal[0]) > 0.999)
    : !offPlanes;
  return { points, isAlongX, hasStrips: strips > 0 };
}

/** A built-in detector may measure both coordinates on a layer where the file has strips. */
function withStrips(placement: Placement, { errors }: Points, { detectors }: ReadOptions): Placement {
  const detector = placement.detector ?? detectors[placement.experiment];
  const members = groupBy(countTo(placement.layers.length), (point) => placement.layers[point]);
  const layers = detector.layers.map((layer, index) => {
    const typical = (column: number[] = []): number =>
      Number(
        quantile(
          (members.get(index) ?? []).map((point) => column[point]),
          0.5,
        ).toPrecision(3),
      );
    if (!members.has(index) || typical(errors?.errorZ) < 2 * layer.sigmaV) return layer;
    return { ...layer, sigmaU: Math.max(layer.sigmaU, typical(errors?.error)), sigmaV: typical(errors?.errorZ) };
  });
  const widened = layers.filter((layer, index) => layer !== detector.layers[index]).length;
  if (!widened) return placement;
  const note = `The file's larger errors are taken on ${counted(widened, 'layers')} of the ${placement.experiment} detector`;
  return { ...placement, detector: { ...detector, layers }, notes: [...placement.notes, note] };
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
    const { points, isAlongX, hasStrips } = await readMeasurements(files.main, files.companions, options);
    const placed =
      isAlongX && !options.detector ? await placeAlongX(points, files, options) : placePoints(points, options);
    const placement = hasStrips && !options.detector ? withStrips(placed, points, options) : placed;
    return eventOfFiles(files, { points, placement, options }, options);
  },
};
