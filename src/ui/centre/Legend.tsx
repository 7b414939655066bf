import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { category, type Meaning, meanings, PALETTES, PT_RANGE } from '../../display/palette.ts';
import { distanceToFit } from '../../display/projection.ts';
import { LEVEL_COLOURS } from '../../display/tracer.ts';
import { passesOf } from '../../engine/chain.ts';
import { runningPasses } from '../../engine/pass-cuts.ts';
import { count, counted } from '../../event/counts.ts';
import { hasSecondTracker } from '../../families/family.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { experimentOf, lensOf, valuesOf } from '../../store/state.ts';
import { Swatch } from '../common/widgets.tsx';

const KEYS: Record<string, Meaning[]> = {
  charge: ['positive', 'negative'],
  truth: ['matched', 'fake', 'duplicate', 'partial', 'unjudged', 'missed'],
  baseline: ['gained', 'lost', 'unchanged'],
};
/** What the baseline's colours mean when it is another tracker. */
const SIDES: Partial<Record<Meaning, string>> = { gained: 'only ours', lost: 'only theirs', unchanged: 'both' };
const LAYER_KEYS: Record<string, Meaning> = {
  'primary vertices': 'primary',
  'secondary vertices': 'secondary',
  'missed particles': 'missed',
  'lost tracks': 'lost',
};

export function Legend(): ReactNode {
  const [drawn, display, theme, { chain, detector }] = useSagitta(
    useShallow((state) => [state.drawn, state.display, state.theme, experimentOf(state)] as const),
  );
  const values = useSagitta(valuesOf);
  const isPinned = useSagitta((state) => !!state.baseline);
  const palette = PALETTES[theme];
  const colours = meanings(palette);
  const { colourBy, minPt, maxEta, wedge, errorScale } = display;
  const hasField = detector.field.strength !== 0;
  const running = chain.flatMap((item) =>
    'passes' in item ? runningPasses(item, values).map(({ name }) => name) : [],
  );
  const keys =
    colourBy === 'pass'
      ? passesOf(chain).flatMap(({ name, title }, i) => (running.includes(name) ? [[title, category(palette, i)]] : []))
      : (((hasField || colourBy !== 'charge') && KEYS[colourBy]) || []).map((key) => [
          (!isPinned && SIDES[key]) || key,
          colours[key],
        ]);
  const own = drawn.filter(({ collection }) => !collection);
  const ramp = {
    pt: hasField &&
      own.some(({ noun }) => /tracks|particles/.test(noun)) && [`pT ${PT_RANGE[0]}`, `${PT_RANGE[1]} GeV`],
    level: ['level 1', `${LEVEL_COLOURS} or more`],
  }[colourBy as string];
  const filters = [
    minPt > 0.05 && `pT > ${minPt} GeV`,
    maxEta < 5 && `|η| < ${maxEta}`,
    wedge > 0 && `${wedge}° cut away`,
  ].filter(Boolean);
  const layers = drawn.filter(({ noun }) => noun);
  if (!layers.length) return null;
  const hasOneColour = (noun: string): boolean => colourBy !== 'vertex' || !noun.endsWith('vertices');
  return (
    <section className="legend" aria-label="Legend">
      {ramp && (
        <div className="ramp">
          {ramp[0]}
          <span style={{ background: `linear-gradient(to right, ${palette.ramp.join()})` }} />
          {ramp[1]}
        </div>
      )}
      {keys.length > 0 && (
        <div className="keys">
          {keys.map(([name, colour]) => (
            <span key={name}>
              <Swatch colour={colour} /> {name}
            </span>
          ))}
        </div>
      )}
      {(colourBy === 'pt' || colourBy === 'charge') && hasSecondTracker(detector) && hasField && (
        <div>grey has no momentum</div>
      )}
      {(colourBy === 'pt' || colourBy === 'charge') && !hasField && (
        <div>no field, so tracks have no momentum or charge</div>
      )}
      {colourBy === 'vertex' && <div>a colour for each vertex; grey has none</div>}
      <ul>
        {layers.map(({ name, noun, shown, total, collection, key = LAYER_KEYS[noun] }) => (
          <li key={name}>
            {collection && (
              <>
                <bdi className="collection">{collection.name}</bdi>:{' '}
              </>
            )}
            {shown < total && `${count(shown)} of `}
            {counted(total, noun)} {key && hasOneColour(noun) && <Swatch colour={colours[key]} />}
            {collection && <Swatch colour={collection.colour} />}
            {noun === 'primary vertices' && total > 0 && hasOneColour(noun) && hasField && (
              <>
                {' '}
                hardest <Swatch colour={colours.hardest} />
              </>
            )}
          </li>
        ))}
      </ul>
      {errorScale > 1 && own.some(({ noun, total, buffer }) => total && buffer && noun.endsWith('vertices')) && (
        <div>errors magnified up to ×{errorScale}</div>
      )}
      {filters.length > 0 && <div className="filtered">Display filter: {filters.join(', ')}</div>}
    </section>
  );
}

/** True at the point that the camera looks at, and with the fisheye only at the beam. */
export function ScaleBar(): ReactNode {
  const [distance, height, fisheye, magnify, isEndOn] = useSagitta(
    useShallow(
      (s) =>
        [s.pose.distance, s.viewport.height, s.display.fisheye, lensOf(s).magnify, s.display.view === 'rphi'] as const,
    ),
  );
  const pixelsPerMm = ((isEndOn ? magnify : 1) * fisheye * distanceToFit(height / 2)) / distance;
  const decade = 10 ** Math.floor(Math.log10(120 / pixelsPerMm));
  const length = decade * ([5, 2].find((step) => step * decade * pixelsPerMm <= 120) ?? 1);
  const [value, unit] = length >= 1000 ? [length / 1000, 'm'] : length >= 1 ? [length, 'mm'] : [length * 1000, 'µm'];
  return (
    <div className="scale">
      {Number(value.toPrecision(2))} {unit}
      {fisheye > 1 && ' at the centre'}
      {magnify > 1 && !isEndOn && ` in z; x and y are magnified ×${magnify}`}
      <span style={{ width: length * pixelsPerMm }} />
    </div>
  );
}
