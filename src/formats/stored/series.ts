// Places one event of a file that is never read whole. A detector that is not known is found from its first events.

import type { EventFiles } from '../format.ts';
import type { PlacedPoints } from '../hits/events.ts';
import { type Placement, placeInKnown, placeUnaided } from '../hits/placing.ts';
import { choicesOf, type Points } from '../hits/points.ts';
import { isMostlyPlaced, type PointsReader, placeInPool, placeLater } from '../hits/pool.ts';
import type { ReadOptions } from '../options.ts';
import { rememberingLast } from '../source.ts';

/** Of the first events of a file, no more are read to find its layers. */
export const SAMPLE = { points: 300_000, events: 2000 };

export type Placer = (
  files: EventFiles,
  own: { points: Points; options: ReadOptions },
  given: ReadOptions,
) => Promise<PlacedPoints>;

/** @param readSample gives a file's first events, with their rows in `events` by their parts. */
export function placerOf(readSample: PointsReader): Placer {
  const sampleOf = rememberingLast(readSample, choicesOf);
  const placements = new WeakMap<Points, Promise<Placement>>();
  return async ({ main, part = '', pool = [main] }, { points, options }, given) => {
    const count = points.positions.length / 3;
    const placed = (placement: Placement): PlacedPoints => ({ points, options, placement });
    const alone = count > 0 && placeInKnown(points, options);
    if (alone) return placed(alone);

    const { points: first, options: firstOptions } = await sampleOf(main, given);
    const known = placements.has(first) ? undefined : placeInKnown(first, firstOptions);
    // The event is too sparse to show the detector that the others are in.
    const alike = known && placeInKnown(points, { ...options, experiment: known.experiment });
    if (alike) return placed(alike);
    const finding = placements.get(first) ?? placeInPool(main, pool, given, sampleOf);
    placements.set(first, finding);
    const found = await finding;
    const rows = first.events?.get(part);
    const isSampled = rows?.length === count;
    const layers = isSampled ? Int16Array.from(rows, (row) => found.layers[row]) : placeLater(points, found);
    // A few noise hits are a large share of a sparse event, which could not show its layers alone.
    if (!isSampled && count > 1000 && !isMostlyPlaced(layers)) return placed(placeUnaided(points, options));
    return { ...placed({ ...found, layers }), sample: { points: first, layerOf: found.layers } };
  };
}
