import { type ReactNode, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import {
  centreAndWidth,
  type Entries,
  entriesOf,
  type FitResidual,
  RATES,
  type Rate,
  residualsOf,
  type Variable,
} from '../../analysis/profiles.ts';
import type { Result } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { PERIGEE_NAMES, type Perigee } from '../../event/event.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { jobActions } from '../../store/jobs.ts';
import { comparedOf, type Outcome } from '../../store/run.ts';
import { hasMomenta, type State, valuesOf } from '../../store/state.ts';
import { describeEntries, isLabelled, labelledEntries } from '../../store/together.ts';
import { Figure } from '../common/Figure.tsx';
import { figures } from '../common/format.ts';
import { Button, Check, Segmented } from '../common/widgets.tsx';
import { pinnedOutcome } from './Figures.tsx';
import { NeedsTruth } from './LossesTab.tsx';
import { drawCounts, drawHistogram, drawRate, drawResolution } from './plots.ts';
import { PERIGEE_LABELS } from './TrackDetails.tsx';

const GROUPS = { rates: 'Rates', fit: 'Fit', vertices: 'Vertices' };
const PARAMETERS = Object.fromEntries(PERIGEE_NAMES.map((name) => [name, PERIGEE_LABELS[name][0]]));
const AGAINST = { pt: 'pT', eta: 'η', phi: 'φ' };
const { qop: _, ...STRAIGHT_PARAMETERS } = PARAMETERS;
const { pt: __, ...AGAINST_ANGLES } = AGAINST;

function entriesIn(outcome: Outcome | undefined): Entries | undefined {
  return (
    outcome?.matching && outcome.event.truth && entriesOf(outcome.result.tracks, outcome.event.truth, outcome.matching)
  );
}

function residualsIn(outcome: Outcome | undefined): FitResidual[] | undefined {
  if (outcome?.isEstimated) return undefined;
  return (
    outcome?.matching &&
    outcome.event.truth &&
    residualsOf(
      outcome.result.tracks,
      outcome.event.truth,
      outcome.matching,
      experimentFor(outcome.event).detector.field,
    )
  );
}

/** The sum over events, if it is still of the events like the open one, with the present cuts and detector. */
function freshSum(state: State): State['summed'] {
  const { summed, rule } = state;
  const events = labelledEntries(state);
  const isFresh =
    summed?.values === valuesOf(state) &&
    summed.rule === rule &&
    summed.reconstructible === state.reconstructible &&
    summed.other.results === state.results &&
    summed.other.collection === state.collection &&
    summed.edits === state.edits &&
    summed.events.length === events.length &&
    events.every((event) => summed.events.includes(event));
  return isFresh ? summed : undefined;
}

/** Ours and the baseline. Beside another tracker, ours is judged as that can be. */
function plottedOutcomes(state: State): [Outcome | undefined, Outcome | undefined] {
  const { ours, theirs } = comparedOf(state) ?? {};
  return !state.baseline && ours?.matching ? [ours, theirs] : [state.outcome, state.baseline && pinnedOutcome(state)];
}

interface Props {
  outcome: Outcome;
  pinned?: Outcome;
  summed?: State['summed'];
  variable: Variable;
}

function Rates({ outcome, pinned, summed, variable }: Props): ReactNode {
  const now = useMemo(() => summed?.entries ?? entriesIn(outcome), [summed, outcome]);
  const before = useMemo(() => (summed ? summed.theirs : entriesIn(pinned)), [summed, pinned]);
  const draws = useMemo(
    () => now && (Object.keys(RATES) as Rate[]).map((rate) => [rate, drawRate(rate, variable, now, before)] as const),
    [now, before, variable],
  );
  const byRadius = useMemo(() => now?.byRadius[0] && drawRate('efficiency', 'radius', now, before), [now, before]);
  return (
    <>
      {draws?.map(([rate, draw]) => (
        <Figure key={rate} title={`${RATES[rate]} against ${AGAINST[variable]}`} draw={draw} height={150} />
      ))}
      {byRadius && (
        <>
          <Figure title="Efficiency against production radius" draw={byRadius} height={150} />
          <p className="summary">Of primaries and secondaries alike. The first bin holds all born within 1 mm.</p>
        </>
      )}
    </>
  );
}

function Fit({ outcome, pinned, summed, variable }: Props): ReactNode {
  const isBent = useSagitta(hasMomenta);
  const [chosen, setName] = useState<keyof Perigee>('qop');
  const name = isBent || chosen !== 'qop' ? chosen : 'd0';
  const now = useMemo(() => summed?.residuals ?? residualsIn(outcome) ?? [], [summed, outcome]);
  const before = useMemo(() => residualsIn(pinned), [pinned]);
  const [symbol, unit] = PERIGEE_LABELS[name];
  const pulls = useMemo(() => now.map(({ pull }) => pull[name]).filter(Number.isFinite), [now, name]);
  const resolution = useMemo(
    () => drawResolution(name, name === 'qop' ? 'σ(q/p), relative' : `σ(${symbol}) (${unit})`, variable, now, before),
    [name, symbol, unit, variable, now, before],
  );
  const spread = useMemo(() => drawCounts(pulls, '(fit − truth) / σ', [-5, 5], true), [pulls]);
  const { centre, width } = centreAndWidth(pulls);
  if (!now.length)
    return <p className="summary">Resolutions need the particles file, and fitted tracks that match it.</p>;
  return (
    <>
      <Segmented
        label="Track parameter"
        value={name}
        options={isBent ? PARAMETERS : STRAIGHT_PARAMETERS}
        onChange={setName}
      />
      <Figure title={`Resolution of ${symbol} against ${AGAINST[variable]}`} draw={resolution} />
      <Figure title={`Pull of ${symbol}`} draw={spread}>
        <span className="muted">
          median {figures(centre, 2)}, width {figures(width)}
        </span>
      </Figure>
    </>
  );
}

function Vertices({ result }: { result: Result }): ReactNode {
  const isBent = useSagitta(hasMomenta);
  const draws = useMemo(() => {
    const histograms = result.histograms.map(
      (histogram) => [`Histogram of ${histogram.name}`, drawHistogram(histogram)] as const,
    );
    if (!isBent) return histograms;
    const decays = result.vertices.filter(({ massK0S }) => massK0S);
    return [
      ...histograms,
      [
        'Decays as K0S',
        drawCounts(
          decays.map(({ massK0S }) => 1000 * massK0S),
          'π⁺π⁻ mass (MeV)',
          [420, 580],
        ),
      ] as const,
      [
        'Decays as Λ',
        drawCounts(
          decays.map(({ massLambda }) => 1000 * massLambda),
          'pπ mass (MeV)',
          [1080, 1160],
        ),
      ] as const,
    ];
  }, [result, isBent]);
  return draws.map(([title, draw]) => <Figure key={title} title={title} draw={draw} height={150} />);
}

export function PlotsTab(): ReactNode {
  const { sumOverEvents } = useLazyActions(jobActions);
  const [outcome, baseline, sum, events, isBusy] = useSagitta(
    useShallow((s) => [...plottedOutcomes(s), freshSum(s), labelledEntries(s).length, !!s.job] as const),
  );
  const others = useSagitta((s) => s.events.filter(isLabelled).length) - events;
  const [group, setGroup] = useState<keyof typeof GROUPS>('rates');
  const isBent = useSagitta(hasMomenta);
  const [chosen, setVariable] = useState<Variable>('pt');
  const variable = isBent || chosen !== 'pt' ? chosen : 'eta';
  const [wantsSum, setSummed] = useState(false);
  const isSummed = wantsSum && events > 1;
  const summed = isSummed ? sum : undefined;
  const pinned = summed || baseline === outcome ? undefined : baseline;
  const toggleSum = (checked: boolean): void => {
    setSummed(checked);
    if (checked && !sum) void sumOverEvents();
  };
  const Plots = group === 'fit' ? Fit : Rates;
  return (
    <>
      <div className="row">
        <Segmented label="Plots" value={group} options={GROUPS} onChange={setGroup} />
        {group !== 'vertices' && (
          <Segmented
            label="Against"
            value={variable}
            options={isBent ? AGAINST : AGAINST_ANGLES}
            onChange={setVariable}
          />
        )}
      </div>
      {group === 'vertices' && outcome ? (
        <Vertices result={outcome.result} />
      ) : outcome?.matching ? (
        <>
          {events > 1 && (
            <Check checked={isSummed} onChange={toggleSum}>
              Sum over the {events} open events{others > 0 && ' like this one'}
            </Check>
          )}
          {isSummed && !sum && !isBusy && <Button onClick={sumOverEvents}>Showing this event only: sum again</Button>}
          <p className="summary">
            {summed ? counted(summed.events.length, 'events') : 'This event'}. Bars are 68% intervals
            {pinned && `, and grey is ${pinned.readFrom ?? 'the baseline'}`}.
            {pinned?.isEstimated &&
              (group === 'fit' ? ' It has no fits to show.' : ' Its tracks are binned by estimates from their hits.')}
          </p>
          {summed && (
            <p className="summary">
              Summed over {describeEntries(summed.events)}.
              {summed.theirs
                ? group === 'rates' && ' Grey is the other tracker.'
                : baseline?.readFrom && ' The other tracker is left out, as it lacks hits or tracks for some.'}
              {others > 0 && ` Left out: ${counted(others, 'events')} of another source, experiment or detector.`}
            </p>
          )}
          <Plots outcome={outcome} pinned={pinned} summed={summed} variable={variable} />
        </>
      ) : (
        <NeedsTruth />
      )}
    </>
  );
}
