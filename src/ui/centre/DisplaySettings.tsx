import { Fragment, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { collectionsOf, MAX_COLLECTIONS } from '../../display/foreign-layers.ts';
import { hasOutlines } from '../../display/outlines.ts';
import { PALETTES } from '../../display/palette.ts';
import {
  DEFAULT_DISPLAY,
  DISPLAY_PARAMETERS,
  EXTRA_LAYERS,
  hasForeignTracksOnly,
  stagesDrawing,
} from '../../display/settings.ts';
import { counted } from '../../event/counts.ts';
import type { CollisionEvent } from '../../event/event.ts';
import { familyOf } from '../../families/family.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { comparedOf } from '../../store/run.ts';
import { experimentOf, hasMomenta } from '../../store/state.ts';
import { Control } from '../common/Control.tsx';
import { Check, Swatch } from '../common/widgets.tsx';

function Collections({ event }: { event: CollisionEvent }): ReactNode {
  const { showLayer } = useActions();
  const [layers, theme] = useSagitta(useShallow((state) => [state.layers, state.theme] as const));
  const { tracks = [], vertices = [] } = event.foreign ?? {};
  return (
    <div className="collections">
      {collectionsOf(event, PALETTES[theme]).map(({ name, kind, count, colour, hider }, place) => (
        <Check
          key={place}
          title={name}
          checked={!layers.includes(hider)}
          onChange={(checked) => showLayer(hider, !checked)}
        >
          <Swatch colour={colour} /> <bdi className="collection">{name}</bdi>:{' '}
          {counted(count, kind).replace(' ', '\u00a0')}
        </Check>
      ))}
      {Math.max(tracks.length, vertices.length) > MAX_COLLECTIONS && (
        <p className="summary">Only the first {MAX_COLLECTIONS} collections of each kind are drawn.</p>
      )}
    </div>
  );
}

export default function DisplaySettings(): ReactNode {
  const { changeDisplay, showLayer } = useActions();
  const [display, layers, event] = useSagitta(
    useShallow((state) => [state.display, state.layers, state.event] as const),
  );
  const foreign = useSagitta((state) => comparedOf(state)?.foreign ?? event?.foreign);
  const { truth, unused } = event ?? {};
  const { chain, detector } = useSagitta(experimentOf);
  // Tracks that came fitted have no card with an eye.
  const given = hasForeignTracksOnly(event) && stagesDrawing('tracks', chain, detector).at(-1)?.name;
  const isBent = useSagitta(hasMomenta);
  const isOffered: Record<string, unknown> = {
    detector: true,
    truth: truth && !truth.reference,
    missed: truth,
    reference: truth?.reference || foreign?.tracks.length || foreign?.vertices.length,
    unused: unused?.length,
    outlines: hasOutlines(detector),
    ghosts: truth && familyOf(detector).drawing.hasGhosts?.(detector),
  };
  return (
    <>
      <h2>Display only</h2>
      <p className="summary">These change what is drawn, and never the reconstruction or its figures.</p>
      {DISPLAY_PARAMETERS.filter(
        ({ kind, name }) =>
          kind === 'number' &&
          !name.startsWith('time') &&
          (isBent || name !== 'minPt' || display.minPt > DEFAULT_DISPLAY.minPt),
      ).map((parameter) => (
        <Control
          key={parameter.name}
          parameter={parameter}
          value={display[parameter.name]}
          onChange={(value) => changeDisplay(parameter.name, value)}
        />
      ))}
      {Object.entries(EXTRA_LAYERS).map(
        ([name, title]) =>
          !!isOffered[name] && (
            <Fragment key={name}>
              <Check checked={layers.includes(name)} onChange={(checked) => showLayer(name, checked)}>
                {title}
              </Check>
              {name === 'reference' && event && layers.includes(name) && <Collections event={{ ...event, foreign }} />}
            </Fragment>
          ),
      )}
      {given && (
        <Check checked={layers.includes(given)} onChange={(checked) => showLayer(given, checked)}>
          The same tracks as helices, in the chosen colouring
        </Check>
      )}
    </>
  );
}
