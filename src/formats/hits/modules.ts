// A detectors.csv of TrackML or ACTS: where each sensor is.
import type { Module } from '../../event/readout.ts';
import { MILLIMETRES_PER, type Vector } from '../../event/units.ts';
import type { ReadOptions } from '../options.ts';
import { rememberingLast, type Source } from '../source.ts';
import { Table } from '../table/table.ts';

const AXES = ['x', 'y', 'z'];
const PLACEMENT = AXES.flatMap((axis) => [`c${axis}`, `rot_${axis}u`, `rot_${axis}v`, `rot_${axis}w`]);
const SEGMENTATION = ['module_t', 'module_maxhu', 'module_hv', 'pitch_u', 'pitch_v'];

const BOUND_COLUMNS = [0, 1, 2, 3, 4].map((index) => `bound_param${index}`);

export interface Sensor extends Omit<Module, 'layer'> {
  /** ACTS's kind of outline, and the values that give its size. */
  bounds?: { type: number; values: number[] };
}

async function read(
  source: Source,
  { lengthUnit = 'mm', forCells }: Pick<ReadOptions, 'lengthUnit'> & { forCells: boolean },
): Promise<Map<string, Sensor>> {
  const keys = forCells ? ['volume_id', 'layer_id', 'module_id'] : ['geometry_id'];
  const table = await Table.open(source, [...keys, ...PLACEMENT, ...(forCells ? SEGMENTATION : [])]);
  // A missing sensor would only come back as a fault of the hits on it.
  table.item = undefined;
  const scale = MILLIMETRES_PER[lengthUnit];
  const hasBounds = !forCells && ['bounds_type', ...BOUND_COLUMNS].every((column) => table.has(column));
  const sensors = new Map<string, Sensor>();
  table.forEachRow(() => {
    const key = keys.map((column) => table.identifier(column)).join();
    const [u, v, normal] = ['u', 'v', 'w'].map(
      (local) => AXES.map((axis) => table.number(`rot_${axis}${local}`)) as Vector,
    );
    const [halfThickness, halfU, halfV, pitchU, pitchV] = SEGMENTATION.map((column) => {
      if (!forCells) return 0;
      if (table.number(column) <= 0) table.fail(`${column} is ${table.number(column)}, and must be positive`);
      return scale * table.number(column);
    });
    const centre = AXES.map((axis) => scale * table.number(`c${axis}`)) as Vector;
    // ACTS writes a surface again for each volume that it bounds.
    if (sensors.has(key) && (forCells || String(sensors.get(key)?.centre) !== String(centre)))
      table.fail(`the module ${key} is on an earlier line too`);
    const sensor: Sensor = { centre, u, v, normal, halfThickness, halfSize: [halfU, halfV], pitch: [pitchU, pitchV] };
    if (hasBounds)
      sensor.bounds = {
        type: Number(table.text('bounds_type')),
        values: BOUND_COLUMNS.map((column) => Number(table.text(column))),
      };
    sensors.set(key, sensor);
  });
  return sensors;
}

/** For cells by "volume,layer,module", and otherwise by geometry id. */
export const readSensors = rememberingLast(read, ({ lengthUnit, forCells }) => [lengthUnit, forCells]);
