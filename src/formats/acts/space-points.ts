// ACTS's space points: a table of hits, each made of one measurement or two, through which it has its truth.
import type { Format } from '../format.ts';
import { readPlacedPoints } from '../hits/events.ts';
import { eventOfFiles, hitsFormat } from '../hits/format.ts';
import { particleOf, readSimulated } from './simulated.ts';

/** The label of two strips that were hit by different particles. */
const GHOST = '-1';

export const format: Format = {
  title: "ACTS's space points",
  borrowsHits: true,
  recognise: ({ hasColumns }) =>
    hasColumns('measurement_id_1', 'geometry_id_1', 'x', 'y', 'z') ||
    hasColumns('measurement_id', 'geometry_id', 'x', 'y', 'z', 'var_r'),
  list: hitsFormat.list,
  async read(files, options) {
    const placed = await readPlacedPoints(files.main, options, files.pool);
    const { ids, firstIds = ids, secondIds, warnings = [] } = placed.points;
    const simulated = files.companions.map && (await readSimulated(files.companions));
    if (!simulated || !firstIds) return eventOfFiles(files, placed, options);
    const particles = firstIds.map((id, point) => {
      const second = secondIds?.[point] ?? -1;
      const [one, other] = [id, second < 0 ? id : second].map((measurement) => particleOf(simulated, measurement));
      return one === other ? one : one && other && GHOST;
    });
    const points = { ...placed.points, particles, warnings: [...warnings, ...simulated.warnings] };
    return eventOfFiles(files, { ...placed, points }, options);
  },
};
