import { Copy } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { version } from '../../../package.json';
import { PALETTES } from '../../display/palette.ts';
import { stagesOf } from '../../engine/chain.ts';
import { count, counted } from '../../event/counts.ts';
import { useActions, useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { presetNameOf } from '../../store/cuts.ts';
import { jobActions } from '../../store/jobs.ts';
import { experimentOf, type State, valuesOf } from '../../store/state.ts';
import type { Workbench } from '../../store/workbench.ts';
import { stageColour } from '../chain/StageCard.tsx';
import { download } from '../common/download.ts';
import { type Draw, Figure } from '../common/Figure.tsx';
import { figures, milliseconds } from '../common/format.ts';
import { Button, Facts, Grid, Select, Swatch } from '../common/widgets.tsx';

type Runs = NonNullable<State['benchmarks']>;

async function copy(runs: Runs, notify: Workbench['actions']['notify']): Promise<void> {
  const text = JSON.stringify(
    { format: 'sagitta-benchmark', formatVersion: 1, version, browser: navigator.userAgent, runs },
    null,
    2,
  );
  try {
    await navigator.clipboard.writeText(text);
    notify('note', 'The result was copied as JSON.');
  } catch {
    download('sagitta-benchmark.json', text, 'application/json');
  }
}

function Results({ runs }: { runs: Runs }): ReactNode {
  const { notify } = useActions();
  const { chain } = useSagitta(experimentOf);
  const theme = useSagitta((state) => state.theme);
  const draw = useCallback<Draw>(
    (Plot, _, palette) => {
      const bars = runs.flatMap(({ pileup, stages }) =>
        stagesOf(chain).map((stage) => ({
          pileup,
          time: stages[stage.name] ?? 0,
          colour: stageColour(palette, chain, stage),
        })),
      );
      return {
        x: { label: 'Collisions', type: 'band' },
        y: { label: 'Time (ms)', grid: true },
        color: { type: 'identity' },
        marks: [
          Plot.barY(bars, { x: 'pileup', y: 'time', fill: 'colour', stroke: palette.background, strokeWidth: 0.5 }),
        ],
      };
    },
    [runs, chain],
  );
  const last = runs[runs.length - 1];
  const rows = stagesOf(chain).flatMap((stage) => {
    const model = last.model[stage.name];
    const title = (
      <span key="title">
        <Swatch colour={stageColour(PALETTES[theme], chain, stage)} /> {stage.title}
      </span>
    );
    const parts =
      model &&
      Object.entries(model.parts)
        .map(([name, time]) => `${name} ${milliseconds(time)}`)
        .join(', ');
    return model
      ? {
          key: stage.name,
          cells: [
            title,
            milliseconds(last.stages[stage.name]),
            milliseconds(model.milliseconds),
            <abbr key="bound" title={parts}>
              {model.bound}
            </abbr>,
          ],
        }
      : [];
  });
  const { dispatches, operations, bytes, gathers, atomics } = last.rates;
  return (
    <>
      <Figure title="Stage times against pile-up" draw={draw} height={190} />
      <Grid
        label="Whole chain"
        head={['Collisions', 'Hits', 'Wall time', 'Memory']}
        rows={runs.map((run) => ({
          key: String(run.pileup),
          cells: [run.pileup, count(run.hits), milliseconds(run.medianMs), `${run.gpuMiB} MiB`],
        }))}
      />
      <h3>The model, at {counted(last.pileup, 'collisions')}</h3>
      <Grid
        label="Measured and modelled times"
        head={['Stage', last.clock === 'gpu' ? 'GPU' : 'Wall', 'Model', 'Bound by']}
        rows={rows}
      />
      <Facts
        rows={{
          Adapter: last.adapter,
          'A run': `${counted(last.dispatches, 'dispatches')}, ${counted(last.roundTrips, 'round trips')}`,
          Overhead: `${figures(dispatches / 1000)} µs a dispatch`,
          Compute: `${figures(1 / operations)} billion operations/s`,
          Memory: `${figures(1 / bytes)} GB/s, or ${figures(1 / gathers)} billion scattered reads/s`,
          Atomics: `${figures(1000 / atomics)} million/s`,
        }}
      />
      <Button icon={Copy} onClick={() => copy(runs, notify)}>
        Copy the result
      </Button>
    </>
  );
}

export function BenchTab(): ReactNode {
  const { startBenchmark } = useLazyActions(jobActions);
  const [runs, isReady, { pileup, samples }] = useSagitta(
    useShallow((state) => [state.benchmarks, !!state.gpu && !state.job, experimentOf(state)] as const),
  );
  const preset = useSagitta((state) => presetNameOf(valuesOf(state), experimentOf(state)) ?? 'edited');
  const usual = [0.1, 0.4, 1, 2, 3, 4].map((share) => Math.ceil(share * pileup));
  const steps = [...new Set([...usual, ...samples.map((sample) => sample.pileup).filter((own) => own > 4 * pileup)])];
  const [chosen, setMost] = useState('');
  const most = steps.includes(Number(chosen)) ? chosen : String(usual[usual.length - 1]);
  const start = (): Promise<void> =>
    startBenchmark(
      steps.filter((step) => step <= Number(most)),
      preset,
    );
  return (
    <>
      <p className="summary">
        Times the present cuts on your GPU, with simulated events: the median of three runs after a warm-up. Leave the
        view still meanwhile.
      </p>
      <div className="row">
        <Button className="primary" disabled={!isReady} onClick={start}>
          Run the benchmark
        </Button>
        <Select
          label="up to"
          value={most}
          options={Object.fromEntries(steps.map((step) => [step, counted(step, 'collisions')]))}
          onChange={setMost}
        />
      </div>
      {!!runs?.length && <Results runs={runs} />}
    </>
  );
}
