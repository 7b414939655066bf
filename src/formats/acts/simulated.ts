// ACTS's simulated hits, as the truth of the measurements that were made from them.
import type { Companions } from '../format.ts';
import { type Points, readPoints } from '../hits/points.ts';
import { Misfits } from '../left-out.ts';
import { Table } from '../table/table.ts';

export interface Simulated {
  points: Points;
  /** Which of the points a measurement was made from. Without a map, it is the one in the row of that number. */
  hitOf(measurement: number): number | undefined;
  /** How many rows the hits' file has. */
  rows: number;
  warnings: string[];
}

export async function readSimulated({ simulated, map }: Companions): Promise<Simulated | undefined> {
  if (!simulated) return undefined;
  const { points } = await readPoints(simulated, { detectors: {} });
  const numbers = points.numbers ?? Array.from({ length: points.positions.length / 3 }, (_, row) => row);
  const byRow = new Map(numbers.map((row, hit) => [row, hit]));
  const [rows, warnings] = [(numbers.at(-1) ?? -1) + 1, points.warnings ?? []];
  if (!map) return { points, hitOf: (id) => byRow.get(id), rows, warnings };

  const table = await Table.open(map, ['measurement_id', 'hit_id']);
  const hits = new Map<number, number | undefined>();
  const misfits = new Misfits(map.name);
  let links = 0;
  table.forEachRow(() => {
    const [id, row] = [table.integer('measurement_id'), table.integer('hit_id')];
    links++;
    if (row >= 0 && row < rows) hits.set(id, byRow.get(row) ?? hits.get(id));
    else misfits.add(() => `${map.name}, line ${table.line}: ${points.file} has no hit ${row}`);
  });
  const leftOut = [...warnings, ...table.warnings, ...misfits.warnings(links, ', so the map is from another event')];
  return { points, hitOf: (id) => hits.get(id), rows, warnings: leftOut };
}

/** Empty where it is not known. */
export function particleOf({ points, hitOf }: Simulated, measurement: number): string {
  return points.particles?.[hitOf(measurement) ?? -1] ?? '';
}
