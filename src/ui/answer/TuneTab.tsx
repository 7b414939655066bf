import { X } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import {
  DEFAULT_SEED_WEIGHT,
  DEFAULT_WEIGHTS,
  gainAndCost,
  paretoFront,
  usualObjective,
} from '../../analysis/optimiser.ts';
import type { Trial } from '../../analysis/trials.ts';
import { parseValue, showValue } from '../../engine/parameter.ts';
import { count, counted } from '../../event/counts.ts';
import { messageOf } from '../../event/errors.ts';
import { useActions, useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { jobActions } from '../../store/jobs.ts';
import { experimentOf, type State, valuesOf } from '../../store/state.ts';
import { setting } from '../../tracking/parameters.ts';
import { Control } from '../common/Control.tsx';
import { clickable, type Draw, Figure } from '../common/Figure.tsx';
import { milliseconds, percent } from '../common/format.ts';
import { Button, Facts, Grid, IconButton } from '../common/widgets.tsx';
import { NeedsTruth } from './LossesTab.tsx';
import { firstCutsOf, ParameterPicker } from './ParameterPicker.tsx';

const weight = { min: 0, max: 10, scale: 'linear' } as const;
const SETTINGS = [
  setting({
    ...weight,
    name: 'efficiency',
    label: 'Weight of efficiency',
    default: DEFAULT_WEIGHTS.efficiency,
    help: 'What a point of efficiency gains.',
  }),
  setting({
    ...weight,
    name: 'fakes',
    label: 'Weight of fakes',
    default: DEFAULT_WEIGHTS.fakes,
    help: 'What a point of fakes costs.',
  }),
  setting({
    ...weight,
    name: 'seeds',
    label: 'Weight of more seeds',
    default: DEFAULT_SEED_WEIGHT,
    help: 'What each per cent more seeds than at the start costs. Fewer gain a hundredth of that.',
  }),
  setting({
    ...weight,
    max: 1,
    name: 'time',
    label: 'Weight of time',
    default: DEFAULT_WEIGHTS.time,
    help: 'At 0.01, doubling the time costs a point of efficiency.',
  }),
  setting({
    name: 'budget',
    label: 'Max trials',
    default: 40,
    min: 4,
    max: 300,
    scale: 'integer',
    help: 'Each trial reconstructs every training event.',
  }),
];

function Results({
  tuning: { trials, best, validation, note, objective },
}: {
  tuning: NonNullable<State['tuning']>;
}): ReactNode {
  const { changeCuts } = useActions();
  const isOfSeeds = objective === 'seeds';
  const draw = useCallback<Draw>(
    (Plot, colours) => {
      const sound = trials.filter((trial) => gainAndCost(trial, objective)[0] !== null);
      const at = {
        x: (trial: Trial) => (isOfSeeds ? 1 : 100) * gainAndCost(trial, objective)[1],
        y: (trial: Trial) => 100 * (gainAndCost(trial, objective)[0] ?? 0),
      };
      const front = paretoFront(trials, objective);
      const fill = (trial: Trial): string => (front.includes(trial) ? colours.matched : colours.unchanged);
      const named = [
        { trial: trials[0], text: 'start', dy: 14 },
        { trial: best, text: 'best', dy: -14 },
      ];
      return {
        inset: 14,
        grid: true,
        x: { label: isOfSeeds ? 'Seeds' : 'Fakes (%)', ticks: 5 },
        y: { label: isOfSeeds ? 'Seed efficiency (%)' : 'Efficiency (%)', ticks: 5 },
        color: { type: 'identity' },
        marks: [
          Plot.line(front, { ...at, stroke: colours.matched, curve: 'step-after' }),
          Plot.dot(sound, { ...at, fill, r: 4, render: clickable((index) => changeCuts(sound[index].values)) }),
          ...named.flatMap(({ trial, text, dy }) =>
            trial
              ? [
                  Plot.dot([trial], { ...at, r: 7, pointerEvents: 'none' }),
                  Plot.text([trial], { ...at, text: () => text, dy }),
                ]
              : [],
          ),
        ],
      };
    },
    [trials, best, changeCuts, objective, isOfSeeds],
  );
  const compared = {
    Start: trials[0],
    Best: best,
    'Start, unseen': validation?.start,
    'Best, unseen': validation?.best,
  };
  const rows = Object.entries(compared).flatMap(([key, trial]) => {
    if (!trial) return [];
    const [gain, cost] = gainAndCost(trial, objective);
    const costs = isOfSeeds ? count(Math.round(cost)) : percent(trial.fakeRate);
    return { key, cells: [key, percent(gain), costs, milliseconds(trial.milliseconds)] };
  });
  return (
    <>
      <Figure title={`Pareto plot of ${counted(trials.length, 'trials')}`} draw={draw} height={210} />
      <p className="summary">Click a point to adopt it. {note}</p>
      {best && (
        <>
          <Grid label="Tuning" head={['Cuts', 'Efficiency', isOfSeeds ? 'Seeds' : 'Fakes', 'Time']} rows={rows} />
          <Facts
            rows={Object.fromEntries(
              Object.entries(best.values).map(([key, value]) => [
                key,
                `${showValue(trials[0].values[key])} → ${showValue(value)}`,
              ]),
            )}
          />
          <Button className="primary" onClick={() => changeCuts(best.values)}>
            Adopt the best
          </Button>
        </>
      )}
    </>
  );
}

export function TuneTab(): ReactNode {
  const { notify } = useActions();
  const { startTuning } = useLazyActions(jobActions);
  const [tuning, isBusy, hasTruth] = useSagitta(useShallow((s) => [s.tuning, !!s.job, !!s.outcome?.matching] as const));
  const [experiment, values] = [useSagitta(experimentOf), useSagitta(valuesOf)];
  const [keys, setKeys] = useState(() =>
    tuning?.trials[0]
      ? Object.keys(tuning.trials[0].values)
      : firstCutsOf(experiment, values, ['tracklets.maxKink', 'finding.maxChi2']),
  );
  const [{ budget, efficiency, fakes, seeds, time }, setSettings] = useState(
    Object.fromEntries(SETTINGS.map((parameter) => [parameter.name, parameter.default])),
  );
  const settings: Record<string, number> = { budget, efficiency, fakes, seeds, time };
  const isOfSeeds = usualObjective(experiment, keys) === 'seeds';
  if (!hasTruth && !tuning) return <NeedsTruth />;
  return (
    <>
      <ul className="chips" aria-label="Parameters to tune">
        {keys.map((key) => (
          <li key={key}>
            <code>{key}</code>
            <IconButton
              icon={X}
              label={`Do not tune ${key}`}
              onClick={() => setKeys(keys.filter((other) => other !== key))}
            />
          </li>
        ))}
      </ul>
      <ParameterPicker
        label="Add a parameter"
        none="Add a parameter…"
        onlyNumbers
        value=""
        onChange={(key) => setKeys([...new Set([...keys, key])])}
      />
      {SETTINGS.filter(({ name }) => name !== (isOfSeeds ? 'fakes' : 'seeds')).map((parameter) => (
        <Control
          key={parameter.name}
          parameter={parameter}
          value={settings[parameter.name]}
          onChange={(given) => {
            try {
              setSettings({ ...settings, [parameter.name]: Number(parseValue(parameter.label, parameter, given)) });
            } catch (error) {
              notify('error', messageOf(error));
            }
          }}
        />
      ))}
      <Button
        className="primary"
        disabled={isBusy || !hasTruth || !keys.length}
        onClick={() => startTuning(keys, { efficiency, fakes: isOfSeeds ? seeds : fakes, time }, budget)}
      >
        Optimise
      </Button>
      {tuning && <Results tuning={tuning} />}
    </>
  );
}
