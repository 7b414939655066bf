import { Eye, EyeOff } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { category, PALETTES, type Palette } from '../../display/palette.ts';
import { drawnProductOf, layerNameOf } from '../../display/settings.ts';
import { type Chain, isSwitchedOn, stagesOf } from '../../engine/chain.ts';
import { type ChoiceParameter, isSameValues } from '../../engine/parameter.ts';
import { type Histogram, outputsOf, stageTotals } from '../../engine/result.ts';
import type { Stage } from '../../engine/stage.ts';
import { count, counted } from '../../event/counts.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';
import { figures, milliseconds, percent } from '../common/format.ts';
import { Check, Grid, IconButton, Swatch } from '../common/widgets.tsx';
import { CutControl } from './CutControl.tsx';
import { LastChange } from './LastChange.tsx';
import { useOpening } from './use-opening.ts';

const COLUMNS = 240;

export function stageColour(palette: Palette, chain: Chain, stage: Stage): string {
  return category(palette, stagesOf(chain).indexOf(stage));
}

/** The part of a histogram that is not empty. Where bins share a column, the highest shows. */
function Sparkline({ histogram: { bins, low, binWidth, label, name } }: { histogram: Histogram }): ReactNode {
  const [first, last] = [bins.findIndex((height) => height > 0.01), bins.findLastIndex((height) => height > 0.01)];
  if (first < 0) return null;
  const heights = new Float32Array(COLUMNS);
  for (let bin = first; bin <= last; bin++) {
    const column = Math.floor(((bin - first) * COLUMNS) / (last - first + 1));
    heights[column] = Math.max(heights[column], bins[bin]);
  }
  const peak = Math.max(...heights);
  return (
    <div className="sparkline">
      <svg viewBox={`-1 0 ${COLUMNS + 1} 30`} preserveAspectRatio="none" role="img">
        <title>{`Histogram of ${name}, on a square-root scale`}</title>
        <path
          d={[...heights].map((height, x) => `M${x} 30V${(30 - 30 * Math.sqrt(height / peak)).toFixed(1)}`).join('')}
        />
      </svg>
      <span>{figures(low + first * binWidth)}</span>
      <span>
        {name}, {label}
      </span>
      <span>{figures(low + (last + 1) * binWidth)}</span>
    </div>
  );
}

/** The methods that have been tried with the other cuts as they are now. */
function Methods({ stage, parameter }: { stage: Stage; parameter: ChoiceParameter }): ReactNode {
  const history = useSagitta((state) => state.history);
  const key = `${stage.name}.${parameter.name}`;
  const [now] = history;
  const rows = Object.entries(parameter.options).flatMap(([option, title]) => {
    const run = history.find(({ values }) => isSameValues({ ...now.values, [key]: option }, values));
    const total = run?.totals.find((other) => other.stage === stage);
    return total
      ? {
          key: option,
          isCurrent: now.values[key] === option,
          cells: [title, count(total.itemsOut), percent(run?.quality?.efficiency), milliseconds(total.milliseconds)],
        }
      : [];
  });
  return (
    rows.length > 1 && (
      <Grid label={`${stage.title}: methods compared`} head={['Method', 'Out', 'Eff.', 'Time']} rows={rows} />
    )
  );
}

export function StageCard({ stage }: { stage: Stage }): ReactNode {
  const { showLayer } = useActions();
  const { name, title, summary, parameters, reads, writes, mainParameters = 3 } = stage;
  const result = useSagitta((state) => state.outcome?.result);
  const colour = useSagitta((state) => stageColour(PALETTES[state.theme], experimentOf(state).chain, stage));
  const isVisible = useSagitta((state) => state.layers.includes(name));
  const isToured = useSagitta((state) => state.walk?.steps[state.walk.step].stage?.name === name);
  const [isOpen, setOpen] = useOpening(
    (group, sought) => group === name && parameters.findIndex((other) => other.name === sought) >= mainParameters,
  );
  const total = useMemo(
    () => result && stageTotals(result.steps).find((other) => other.stage === stage),
    [result, stage],
  );
  const showsMore = useSagitta(
    (state) => !!stage.alsoShows && state.layers.includes(layerNameOf(stage, stage.alsoShows)),
  );
  const isOn = useSagitta((state) => isSwitchedOn(stage, valuesOf(state)));
  const extra = parameters.length - mainParameters;
  const { alsoShows } = stage;
  const made = result && alsoShows && outputsOf(result, alsoShows.total ?? alsoShows)[0];
  if (!isOn)
    return (
      <section className="card" aria-label={title}>
        <CutControl group={name} owner={title} parameter={parameters[0]} />
      </section>
    );
  return (
    <section
      className="card"
      aria-label={title}
      data-toured={isToured}
      ref={(card) => void (isToured && card?.scrollIntoView({ block: 'nearest' }))}
    >
      <div className="card-head">
        <Swatch colour={colour} />
        <h3>{title}</h3>
        {total && (
          <span
            className="time"
            data-reused={total.isReused}
            title={total.isReused ? 'Not run again: nothing before it changed' : 'Run for the last change'}
          >
            {result?.clock === 'wall' && '≈ '}
            {milliseconds(total.milliseconds)}
            {result?.clock === 'wall' && ' wall'}
          </span>
        )}
        {drawnProductOf(stage) && (
          <IconButton
            icon={isVisible ? Eye : EyeOff}
            label={`Show ${title}`}
            aria-pressed={isVisible}
            onClick={() => showLayer(name, !isVisible)}
          />
        )}
      </div>
      <p className="flow">
        {total ? (
          <>
            {counted(total.itemsIn, reads[0].name)} → <strong>{counted(total.itemsOut, writes[0].name)}</strong>
          </>
        ) : (
          'not run'
        )}
      </p>
      {alsoShows && (
        <Check checked={showsMore} onChange={(checked) => showLayer(layerNameOf(stage, alsoShows), checked)}>
          Show the {made ? counted(made.count, alsoShows.name) : alsoShows.name}
        </Check>
      )}
      <LastChange stage={stage} />
      <p className="summary">{summary}</p>
      {result?.histograms
        .filter((histogram) => histogram.stage === name)
        .map((histogram) => (
          <Sparkline key={histogram.name} histogram={histogram} />
        ))}
      {parameters.slice(0, isOpen ? undefined : mainParameters).map((parameter) => (
        <div key={parameter.name}>
          {parameter.section && <h4 className="section">{parameter.section}</h4>}
          <CutControl group={name} owner={title} parameter={parameter} />
          {parameter.kind === 'choice' && <Methods stage={stage} parameter={parameter} />}
        </div>
      ))}
      {extra > 0 && (
        <button type="button" className="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Fewer' : mainParameters ? `${extra} more` : 'Settings'}
        </button>
      )}
    </section>
  );
}
