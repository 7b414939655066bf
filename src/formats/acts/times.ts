// ACTS has written its simulated hits' times both in ns and in its own unit, the mm that light travels.
import { quantile } from '../../event/lists.ts';
import type { Points } from '../hits/points.ts';

/** In mm/ns. */
const LIGHT = 299.792458;
/** So many steps from hit to hit settle it. */
const ENOUGH = 200;

/** Whether the times are lengths. Nothing outruns light, and few particles that leave a track are ten times slower. */
function areLengths({ times = [], positions, particles = [] }: Points): boolean {
  const lastOf = new Map<string, number>();
  const paces: number[] = [];
  for (let hit = 0; hit < particles.length && paces.length < ENOUGH; hit++) {
    const last = lastOf.get(particles[hit]) ?? hit;
    lastOf.set(particles[hit], hit);
    const way = Math.hypot(...[0, 1, 2].map((axis) => positions[3 * hit + axis] - positions[3 * last + axis]));
    const pace = Math.abs(times[hit] - times[last]) / way;
    if (Number.isFinite(pace)) paces.push(pace);
  }
  return paces.length > 0 && quantile(paces, 0.5) > 0.9;
}

/** Turns the times into ns where they are lengths, and notes that. */
export function settleTimes(points: Points): void {
  if (!areLengths(points)) return;
  points.times = points.times?.map((time) => time / LIGHT);
  points.notes?.push("The hits' times are in mm of light's travel, and are shown in ns");
}
