import type { Track } from '../engine/product.ts';
import { isFitted, trackOfEachHit } from '../engine/result.ts';

/** The fitted tracks of `own` that have no counterpart in `other`: a track that shares over half the hits of each. */
export function tracksNotIn(own: Track[], other: Track[], hitCount: number): number[] {
  const owners = trackOfEachHit(other, hitCount);
  return own.flatMap((track, index) => {
    const holders = track.hits.map((hit) => owners[hit]);
    const hasCounterpart = holders.some((holder) => {
      const shared = holder < 0 ? 0 : holders.filter((same) => same === holder).length;
      return 2 * shared > holders.length && 2 * shared > other[holder].hits.length;
    });
    return isFitted(track) && holders.length && !hasCounterpart ? index : [];
  });
}
