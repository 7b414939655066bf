import { Filter, Pin, PinOff } from 'lucide-react';
import { lazy, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { describeSelection, SECONDARIES } from '../../analysis/quality.ts';
import { describeReconstructible } from '../../analysis/reconstructible.ts';
import { MATCHING_RULES } from '../../analysis/rules.ts';
import { isFitted } from '../../engine/result.ts';
import { count } from '../../event/counts.ts';
import { hasSecondTracker } from '../../families/family.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { comparedOf, type Outcome } from '../../store/run.ts';
import { experimentOf, hasMomenta, type State } from '../../store/state.ts';
import { percent, signed } from '../common/format.ts';
import { Button, IconButton, Popup, Select } from '../common/widgets.tsx';
import { Warnings } from './Warnings.tsx';

const ReconstructibleEditor = lazy(() => import('./ReconstructibleEditor.tsx'));

/** What the baseline gives on the open event: the pinned cuts, or else another tracker that is judged as ours is. */
export function pinnedOutcome(state: State): Outcome | undefined {
  const { baseline, event } = state;
  const { ours, theirs, comparison } = comparedOf(state) ?? {};
  if (!baseline) return ours && comparison?.other.hasHits ? theirs : undefined;
  return baseline.shownWith === event ? baseline.outcome : undefined;
}

interface Tile {
  title: string;
  of: (outcome: Outcome) => number | null | undefined;
  /** Whether more is better (1) or worse (−1). Counts are neither. */
  sense: number;
}

const RATES: Tile[] = [
  { title: 'Efficiency', of: ({ quality }) => quality?.efficiency, sense: 1 },
  { title: 'Fakes', of: ({ quality }) => quality?.fakeRate, sense: -1 },
  { title: 'Duplicates', of: ({ quality }) => quality?.duplicateRate, sense: -1 },
  { title: 'Split', of: ({ quality }) => quality?.splitRate, sense: -1 },
];
/** A result that was read with no vertices says nothing of them. */
const verticesOf = ({ readFrom, result: { vertices } }: Outcome, wanted: number): number | undefined =>
  readFrom && !vertices.length ? undefined : vertices.filter(({ kind }) => kind === wanted).length;
const COUNTS: Tile[] = [
  { title: 'Tracks', of: ({ result }) => result.tracks.filter(isFitted).length, sense: 0 },
  { title: 'Collisions', of: (outcome) => verticesOf(outcome, 0), sense: 0 },
  { title: 'Decays', of: (outcome) => verticesOf(outcome, 1), sense: 0 },
];

function Change({ by, sense }: { by: number; sense: number }): ReactNode {
  return (
    <span className="change" data-sense={Math.sign(by * sense)}>
      {signed(by, sense ? `${Math.abs(100 * by).toFixed(1)} pt` : undefined)}
    </span>
  );
}

export function Rates(): ReactNode {
  const [outcome, pinned] = useSagitta(useShallow((state) => [state.outcome, pinnedOutcome(state)] as const));
  return (
    <dl>
      {(outcome && !outcome.quality ? COUNTS : RATES).map(({ title, of, sense }) => {
        const [now, before] = [outcome && of(outcome), pinned && of(pinned)];
        return (
          <div key={title}>
            <dt>{title}</dt>
            <dd>
              <output aria-label={title}>{sense || now === undefined ? percent(now) : count(now ?? 0)}</output>
              {typeof now === 'number' && typeof before === 'number' && <Change by={now - before} sense={sense} />}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

/** What the figures count, and the lesser ones. */
function Counted({ outcome: { event, matching, quality } }: { outcome: Outcome }): ReactNode {
  const experiment = useSagitta(experimentOf);
  const isBent = useSagitta(hasMomenta);
  if (!matching || !quality || !event.truth) return null;
  const { reference } = event.truth;
  const { help, needsSecondTracker } = MATCHING_RULES[matching.rule];
  const subset = matching.selection.origin === 'marked' && experiment.wanted?.subset;
  const lesser = [
    subset && !needsSecondTracker && quality.subsetEfficiency !== undefined
      ? `Of ${subset} ${percent(quality.subsetEfficiency)}, and of the rest ${percent(quality.restEfficiency)}`
      : isBent && `Above 1\u00a0GeV ${percent(quality.efficiencyAbove1GeV)}`,
    !reference &&
      `hits placed ${percent(quality.hitScore)}${subset ? `, with a purity of ${percent(quality.hitPurity)}` : ''}`,
    quality.trackmlScore !== null &&
      matching.selection.origin !== 'marked' &&
      `TrackML score ${quality.trackmlScore.toFixed(3)}`,
    isBent &&
      !!quality.secondaries &&
      `${percent(quality.secondaryEfficiency)} of ${count(quality.secondaries)} ${describeReconstructible(SECONDARIES, [])}`,
  ];
  const text = lesser.filter(Boolean).join('; ');
  return (
    <>
      <div className="counted">
        <p className="summary" title={help}>
          {reference && <strong>Against {reference.name}'s own tracks, a reference and not truth. </strong>}
          Of {count(quality.particles)} {describeSelection(matching, event.truth, experiment)}.
          {reference && ' A fake here mixes the hits of several.'}
        </p>
        <Popup label="Choose" icon={Filter}>
          <ReconstructibleEditor />
        </Popup>
      </div>
      {text && <p className="summary">{text[0].toUpperCase() + text.slice(1)}.</p>}
    </>
  );
}

export function Figures(): ReactNode {
  const { pinBaseline, unpinBaseline, changeDisplay, setRule } = useActions();
  const [outcome, pinned, hasBaseline, rule, isStale] = useSagitta(
    useShallow((s) => [s.outcome, pinnedOutcome(s), !!s.baseline, s.rule, !!(s.running ?? s.preview)] as const),
  );
  const quality = outcome?.quality;

  const experiment = useSagitta(experimentOf);
  const rules = Object.entries(MATCHING_RULES).filter(
    ([name, own]) => name === rule || !own.needsSecondTracker || hasSecondTracker(experiment.detector),
  );
  const notes = [...(outcome?.event.notes ?? []), ...(outcome?.result.notes ?? [])];
  const cutout = outcome?.event.measurements.cutout;
  const beam = outcome?.result.beam?.position;
  return (
    <>
      <div className="panel-head">
        {outcome?.matching ? (
          <Select
            isBare
            label="Matching rule"
            value={rule}
            options={Object.fromEntries(rules.map(([name, { title }]) => [name, title]))}
            onChange={setRule}
          />
        ) : (
          <h2>Result</h2>
        )}
        <span className="spacer" />
        <Button
          icon={Pin}
          disabled={!outcome || !!outcome.readFrom}
          onClick={pinBaseline}
          title="Keep these cuts as the baseline that later results are compared with"
        >
          {hasBaseline ? 'Re-pin' : 'Pin'}
        </Button>
        {hasBaseline && <IconButton icon={PinOff} label="Unpin the baseline" onClick={unpinBaseline} />}
      </div>
      <div className="figures" data-stale={isStale}>
        {outcome?.readFrom && (
          <p className="source">
            Read from <bdi>{outcome.readFrom}</bdi>, and not reconstructed here.
          </p>
        )}
        {cutout && <p className="source">Of the region of interest alone.</p>}
        <Rates />
        {pinned?.readFrom && (
          <p className="summary source">
            The baseline is <bdi>{pinned.readFrom}</bdi>
            {pinned.warnings.length > 0 && ', which has warnings: see Compare'}.
          </p>
        )}
        {outcome && <Counted outcome={outcome} />}
        {beam && !cutout && (
          <p className="summary">
            The beam is at x = {beam[0].toFixed(2)} mm, y = {beam[1].toFixed(2)} mm.
          </p>
        )}
        {outcome && !quality && !outcome.event.measurements.tracks && !outcome.event.isResult && (
          <p className="summary">This event has no hit labels. Drop its truth file to see efficiency and fakes.</p>
        )}
        {outcome && <Warnings warnings={[...outcome.event.warnings.map((text) => ({ text })), ...outcome.warnings]} />}
        {notes.length > 0 && <p className="summary">{notes.map((note) => `${note}. `)}</p>}
        {pinned && hasBaseline && (
          <button type="button" className="link" onClick={() => changeDisplay('colourBy', 'baseline')}>
            Show tracks gained and lost
          </button>
        )}
      </div>
    </>
  );
}
