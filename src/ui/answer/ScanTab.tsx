import { type ReactNode, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { type ScanAxis, spacedValues, trialsTable } from '../../analysis/scan.ts';
import type { Trial } from '../../analysis/trials.ts';
import { type Chain, findParameter, parametersOf } from '../../engine/chain.ts';
import { isSameValues, parseValue, type Values } from '../../engine/parameter.ts';
import { InputError } from '../../event/errors.ts';
import { useActions, useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { jobActions } from '../../store/jobs.ts';
import { experimentOf, type State, valuesOf } from '../../store/state.ts';
import { labelledEntries } from '../../store/together.ts';
import { NumberBox } from '../common/Control.tsx';
import { download } from '../common/download.ts';
import { clickable, type Draw, Figure } from '../common/Figure.tsx';
import { figures, milliseconds, percent } from '../common/format.ts';
import { Button, Check, Grid } from '../common/widgets.tsx';
import { NeedsTruth } from './LossesTab.tsx';
import { firstCutsOf, ParameterPicker } from './ParameterPicker.tsx';

/** As typed. */
interface AxisForm {
  key: string;
  from: string;
  to: string;
  steps: string;
}

type Scan = NonNullable<State['scan']>;

const MEASURES: Record<string, (trial: Trial) => number | null> = {
  'Seed efficiency (%)': ({ seeding }) => (seeding?.efficiency ?? null) && 100 * Number(seeding?.efficiency),
  Seeds: ({ seeding }) => seeding?.seeds ?? null,
  'Efficiency (%)': ({ efficiency }) => efficiency && 100 * efficiency,
  'Fakes (%)': ({ fakeRate }) => fakeRate && 100 * fakeRate,
  'Time (ms)': (trial) => (trial.error ? null : trial.milliseconds),
};

function formFor(chain: Chain, key: string): AxisForm {
  const parameter = parametersOf(chain).get(key);
  const [from, to] = parameter?.kind === 'number' ? [parameter.min, parameter.max].map(String) : ['', ''];
  return { key, from, to, steps: '6' };
}

function axisOf(chain: Chain, { key, from, to, steps }: AxisForm): ScanAxis {
  const parameter = findParameter(chain, key);
  if (parameter.kind !== 'number') return { key, values: spacedValues(parameter, 0) };
  if (!/^([2-9]|[1-4]\d|50)$/.test(steps)) throw new InputError('A scan takes from 2 to 50 steps.');
  const [low, high] = [from, to].map((end) => Number(parseValue(key, parameter, end)));
  return { key, values: spacedValues(parameter, Number(steps), [low, high]) };
}

function drawScan(
  { axes: [first, second], trials }: Scan,
  title: string,
  now: Values,
  adopt: (values: Values) => void,
): Draw {
  return (Plot, colours, palette) => {
    const done = trials.filter((trial) => MEASURES[title](trial) !== null);
    const render = clickable((index) => adopt(done[index].values));
    const along =
      ({ key }: ScanAxis) =>
      (trial: Trial): string =>
        String(trial.values[key]);
    const scale = ({ key, values }: ScanAxis): object => ({
      label: key,
      domain: values.map(String),
      type: second ? 'band' : 'point',
    });
    const current = done.filter(({ values }) => isSameValues(values, now));
    const [x, value] = [along(first), MEASURES[title]];
    if (!second) {
      const marks = [
        Plot.line(done, { x, y: value, stroke: colours.matched }),
        Plot.dot(current, { x, y: value, r: 9 }),
        Plot.dot(done, { x, y: value, fill: colours.matched, r: 5, render }),
      ];
      return { x: scale(first), y: { label: title, grid: true, ticks: 4, nice: true, inset: 8 }, marks };
    }
    const y = along(second);
    const text = (trial: Trial): string => figures(value(trial) ?? 0);
    return {
      x: scale(first),
      y: { ...scale(second), reverse: true, labelAnchor: 'top' },
      opacity: { range: [0.08, 0.6], zero: false },
      marks: [
        Plot.cell(done, { x, y, fill: colours.matched, fillOpacity: value, render }),
        Plot.cell(current, { x, y, stroke: palette.highlight, pointerEvents: 'none' }),
        Plot.text(first.values.length <= 8 ? done : [], { x, y, text, pointerEvents: 'none' }),
      ],
    };
  };
}

function Results({ scan }: { scan: Scan }): ReactNode {
  const { changeCuts } = useActions();
  const now = useSagitta(valuesOf);
  const draws = useMemo(
    () =>
      Object.keys(MEASURES)
        .filter((title) => !title.startsWith('Seed') || scan.trials.some(({ seeding }) => seeding))
        .map((title) => [title, drawScan(scan, title, now, changeCuts)] as const),
    [scan, now, changeCuts],
  );
  const rows = scan.trials.map(({ values, efficiency, fakeRate, error, milliseconds: time }) => {
    const key = Object.values(values).join(', ');
    const adopt = (
      <button key={key} type="button" className="link" aria-label={`Adopt ${key}`} onClick={() => changeCuts(values)}>
        {key}
      </button>
    );
    return {
      key,
      isCurrent: isSameValues(values, now),
      cells: [
        adopt,
        percent(efficiency),
        percent(fakeRate),
        error ? (
          <span key="error" title={error}>
            no result
          </span>
        ) : (
          milliseconds(time)
        ),
      ],
    };
  });
  return (
    <>
      <p className="summary">
        On {scan.events}.{scan.counted} Click a point to adopt it.
      </p>
      {draws.map(([title, draw]) => (
        <Figure key={title} title={`Scan: ${title}`} draw={draw} height={scan.axes.length > 1 ? 190 : 140} />
      ))}
      <Grid label="Scanned points" head={['Point', 'Efficiency', 'Fakes', 'Time']} rows={rows} />
      <Button onClick={() => download('scan.csv', trialsTable(scan.trials), 'text/csv')}>Save scan.csv</Button>
    </>
  );
}

export function ScanTab(): ReactNode {
  const { attempt } = useActions();
  const { startScan } = useLazyActions(jobActions);
  const [experiment, scan, isBusy, hasTruth, entries] = useSagitta(
    useShallow((s) => [experimentOf(s), s.scan, !!s.job, !!s.outcome?.matching, labelledEntries(s)] as const),
  );
  const { chain } = experiment;
  const values = useSagitta(valuesOf);
  const [forms, setForms] = useState(() =>
    [scan?.axes[0].key ?? firstCutsOf(experiment, values, ['links.minPt'])[0], scan?.axes[1]?.key ?? ''].map((key) =>
      formFor(chain, key),
    ),
  );
  const openId = useSagitta((state) => state.event?.id);
  const [usesAll, setUsesAll] = useState(false);
  const start = (): void =>
    attempt(() => {
      const axes = forms.filter(({ key }, i) => key && (!i || key !== forms[0].key)).map((form) => axisOf(chain, form));
      const chosen = entries.filter(({ id }) => usesAll || id === openId);
      void startScan(axes, chosen);
    });
  if (!hasTruth && !scan) return <NeedsTruth />;
  return (
    <>
      {['First', 'Second'].map((place, i) => {
        const form = forms[i];
        const box = (part: keyof AxisForm): ReactNode => (
          <NumberBox
            label={`${place} parameter: ${part}`}
            value={form[part]}
            onCommit={(text) => setForms(forms.with(i, { ...form, [part]: text }))}
          />
        );
        return (
          <div key={place} className="stack">
            <ParameterPicker
              label={`${place} parameter`}
              value={form.key}
              none={i ? 'No second parameter' : undefined}
              onChange={(key) => setForms(forms.with(i, formFor(chain, key)))}
            />
            {parametersOf(chain).get(form.key)?.kind === 'number' && (
              <div className="row">
                from {box('from')} to {box('to')} in {box('steps')} steps
              </div>
            )}
          </div>
        );
      })}
      <div className="row">
        <Button className="primary" disabled={isBusy || !hasTruth} onClick={start}>
          Run the scan
        </Button>
        {entries.length > 1 && (
          <Check checked={usesAll} onChange={setUsesAll}>
            on all {entries.length} events like this one
          </Check>
        )}
      </div>
      {scan && <Results scan={scan} />}
    </>
  );
}
