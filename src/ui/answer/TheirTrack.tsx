import type { ReactNode } from 'react';
import { trackPoints } from '../../display/shapes.ts';
import { isFitted } from '../../engine/result.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { comparedOf } from '../../store/run.ts';
import { experimentOf } from '../../store/state.ts';

/** Selects one of the tracks that ours are compared with. */
export function TheirTrack({ index }: { index: number }): ReactNode {
  const { select } = useActions();
  const { event, comparison, foreign } = useSagitta(comparedOf) ?? {};
  const { detector } = useSagitta(experimentOf);
  if (!event || !comparison) return null;
  const { name, tracks, ids } = comparison.other;
  const choose = (isAdded: boolean): void => {
    const track = tracks[index];
    // The file's own collection is numbered as its ids are, and a dropped one has no gaps.
    const place = foreign ? tracks.slice(0, index).filter(isFitted).length : Number(ids[index]);
    const item = (foreign ?? event.foreign)?.tracks.find((own) => own.name === name)?.items[place] ?? {};
    const line = item.path ?? trackPoints(detector, event.measurements.hits, track);
    select({ kind: 'foreign', index: place, collection: name, item, line, hits: track.hits }, isAdded);
  };
  return (
    <button type="button" className="link" onClick={({ shiftKey }) => choose(shiftKey)}>
      Track {ids[index]}
    </button>
  );
}
