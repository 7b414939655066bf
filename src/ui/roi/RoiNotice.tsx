import type { CSSProperties, ReactNode } from 'react';
import { PALETTES } from '../../display/palette.ts';
import { isFitted } from '../../engine/result.ts';
import { count, counted } from '../../event/counts.ts';
import { useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { roiActions } from '../../store/roi.ts';
import { percent } from '../common/format.ts';
import { Button } from '../common/widgets.tsx';
import './roi.css';

/** Says that what is drawn is not the whole event. A preview's figures are shown here and nowhere else. */
export default function RoiNotice(): ReactNode {
  const { changeRoi } = useLazyActions(roiActions);
  const preview = useSagitta((state) => state.preview);
  const measurements = useSagitta((state) => (state.preview ?? state).event?.measurements);
  const isDragging = useSagitta((state) => state.isDragging);
  const rest = useSagitta(({ roi }) => (roi ? 'whole region' : 'whole event'));
  const style = { '--roi': PALETTES[useSagitta((state) => state.theme)].categories[1] } as CSSProperties;
  if (!measurements?.cutout) return null;
  const { text, wholeHits } = measurements.cutout;
  if (preview) {
    const { result, quality } = preview;
    const rates = quality ? `, efficiency ${percent(quality.efficiency)}, fakes ${percent(quality.fakeRate)}` : '';
    return (
      <div className="notice roi" role="status" style={style}>
        <span>
          <strong>Preview of one slice</strong>, {text}: {counted(result.tracks.filter(isFitted).length, 'tracks')}
          {rates}.
          <br />
          The other figures are from before the drag. The {rest}{' '}
          {isDragging ? 'follows when you let go' : 'is on its way'}.
        </span>
      </div>
    );
  }
  return (
    <div className="notice roi" role="status" style={style}>
      <span>
        <strong>Region of interest</strong>, {text}. It uses {count(measurements.hits.count)} of{' '}
        {counted(wholeHits, 'hits')}.
      </span>
      <Button onClick={() => changeRoi({})}>Whole event</Button>
    </div>
  );
}
