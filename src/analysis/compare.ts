import type { Track } from '../engine/product.ts';
import { isFitted } from '../engine/result.ts';

/** The fitted tracks of `own` that have no counterpart in `other`: a track that shares over half the hits of each. */
export function tracksNotIn(own: Track[], other: Track[], hitCount: number): number[] {
  // Another tracker may put a hit on several tracks.
  const owners = new Array<Track[] | undefined>(hitCount);
  for (const track of other.filter(isFitted))
    for (const hit of track.hits) if (!owners[hit]?.push(track)) owners[hit] = [track];
  return own.flatMap((track, index) => {
    const shared = new Map<Track, number>();
    for (const hit of track.hits)
      for (const holder of owners[hit] ?? []) shared.set(holder, (shared.get(holder) ?? 0) + 1);
    const hasCounterpart = [...shared].some(
      ([{ hits }, count]) => 2 * count > Math.max(track.hits.length, hits.length),
    );
    return isFitted(track) && track.hits.length && !hasCounterpart ? index : [];
  });
}
