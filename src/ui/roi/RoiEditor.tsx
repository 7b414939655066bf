import { Fragment, type ReactNode, useMemo } from 'react';
import { givenHitsOf, whyNoRoi } from '../../analysis/roi/cut-out.ts';
import type { Roi } from '../../event/roi.ts';
import { useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { roiActions, selectedTrack } from '../../store/roi.ts';
import { NumberBox } from '../common/Control.tsx';
import { Button } from '../common/widgets.tsx';
import { etaReachOf, RoiMap } from './RoiMap.tsx';
import './roi.css';

const AXES = { eta: { symbol: 'η', unit: '' }, phi: { symbol: 'φ', unit: 'rad' } };

export default function RoiEditor(): ReactNode {
  const { changeRoi, takeRoiAboutSelection, takeRoiAboutJet } = useLazyActions(roiActions);
  const whole = useSagitta(({ event }) => event?.whole ?? event);
  const roi = useSagitta((state) => state.roi);
  const hasSelection = useSagitta((state) => !!selectedTrack(state));
  const hasTracks = useSagitta(({ outcome }) => !!outcome?.result.tracks.length);
  const hits = whole && givenHitsOf(whole);
  const reach = useMemo(() => hits && etaReachOf(hits), [hits]);
  if (!whole || !hits || !reach) return null;
  const refusal = whyNoRoi(whole);
  if (refusal) return <p>There is none here, as {refusal}.</p>;

  const typeEnd = (name: keyof Roi, end: number, text: string): void => {
    const ends = roi?.[name] ?? (name === 'eta' ? [-reach, reach] : [-3.14, 3.14]);
    changeRoi({ ...roi, [name]: text.trim() ? ends.map((own, i) => (i === end ? text : own)).join(':') : undefined });
  };
  return (
    <>
      <h2>Region of interest</h2>
      <p className="summary">
        Drag out a wedge, and only its tracks are reconstructed. Arrow keys move it, and with Shift resize it.
      </p>
      <RoiMap hits={hits} reach={reach} onChange={changeRoi} />
      <div className="roi-ranges">
        {(Object.keys(AXES) as (keyof Roi)[]).map((name) => (
          <Fragment key={name}>
            {['from', 'to'].map((word, end) => (
              <Fragment key={word}>
                <span>{end ? word : `${AXES[name].symbol} ${word}`}</span>
                <NumberBox
                  label={`Region: ${AXES[name].symbol} ${word}`}
                  value={roi?.[name]?.[end] ?? ''}
                  onCommit={(text) => typeEnd(name, end, text)}
                />
              </Fragment>
            ))}
            <span className="muted">{roi?.[name] ? AXES[name].unit : 'no limit'}</span>
          </Fragment>
        ))}
      </div>
      <div className="row roi-buttons">
        <Button
          disabled={!hasSelection}
          title="About the selected track, or the stiffest track of the selected vertex"
          onClick={takeRoiAboutSelection}
        >
          About the selection
        </Button>
        <Button disabled={!hasTracks} title="About the cone of tracks that has the most pT" onClick={takeRoiAboutJet}>
          About the leading jet
        </Button>
        <Button disabled={!roi} onClick={() => changeRoi({})}>
          Clear
        </Button>
      </div>
    </>
  );
}
