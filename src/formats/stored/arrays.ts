// Events from points that a reader has collected itself, with the detector recognised or found as for a table.
import type { CollisionEvent } from '../../event/event.ts';
import { countTo } from '../../event/lists.ts';
import type { EventFiles } from '../format.ts';
import { eventOfFiles } from '../hits/format.ts';
import type { Points } from '../hits/points.ts';
import { joinPoints } from '../hits/pool.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { placerOf, SAMPLE } from './series.ts';

/** One event's hits, in mm. `truth` is by the points' order, and its particles say themselves which are primary. */
export interface PointArrays
  extends Pick<
    Points,
    'file' | 'positions' | 'ids' | 'volumes' | 'layers' | 'times' | 'errors' | 'truth' | 'usualField' | 'experiment'
  > {
  placeOf?: Points['placeOf'];
  hints?: Points['hints'];
  /** As the file states it, in tesla along z. The user's comes first. For a guess, there is `usualField`. */
  field?: number;
}

export type ArraysReader = (files: EventFiles, arrays: PointArrays, options: ReadOptions) => Promise<CollisionEvent>;

function pointsOfArrays(
  { field, placeOf = (point) => `hit ${point}`, ...arrays }: PointArrays,
  given: ReadOptions,
): { points: Points; options: ReadOptions } {
  const options = { ...given, field: given.field ?? (given.detector ? undefined : field) };
  return { points: { ...arrays, placeOf, hasUnit: true }, options };
}

/**
 * Gives the function that makes an event of arrays. Call it once, as it remembers the layers that it found.
 * @param eventsOf a file's events in turn, each with its part. It is asked only where no built-in or given detector
 * fits, and only until there are enough hits to find the layers. It should pass over an event that is broken.
 */
export function arraysReader(
  eventsOf: (source: Source, options: ReadOptions) => AsyncIterable<[part: string, arrays: PointArrays]>,
): ArraysReader {
  const place = placerOf(async (source, given) => {
    const all: ReturnType<typeof pointsOfArrays>[] = [];
    const events = new Map<string, number[]>();
    let count = 0;
    for await (const [part, arrays] of eventsOf(source, given)) {
      const rows = countTo(arrays.positions.length / 3).map((row) => count + row);
      events.set(part, rows);
      if (rows.length) all.push(pointsOfArrays(arrays, given));
      count += rows.length;
      if (count >= SAMPLE.points || events.size >= SAMPLE.events) break;
    }
    if (!count) return pointsOfArrays({ file: source.name, positions: [] }, given);
    const tables = all.map(({ points }) => points);
    const times = tables.every((points) => points.times) ? tables.flatMap((points) => points.times ?? []) : undefined;
    const placeOf = (point: number): string => `hit ${point} of its first events`;
    const points = { ...joinPoints(tables), times, events, placeOf, ids: undefined, truth: undefined };
    return { points, options: all[0].options };
  });
  return async (files, arrays, given) => {
    const own = pointsOfArrays(arrays, given);
    const event = await eventOfFiles(files, await place(files, own, given), own.options);
    if (own.options.field !== given.field) event.notes?.push(`The field of ${arrays.field} T is the file's`);
    return event;
  };
}
