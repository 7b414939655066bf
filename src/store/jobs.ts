// Long work, one piece at a time, with progress and a way to cancel it.
import { benchmark } from '../analysis/benchmark.ts';
import { optimise, trainingCount, type Weights } from '../analysis/optimiser.ts';
import { entriesOf, missesOf } from '../analysis/profiles.ts';
import { hasLabels, matchTracks } from '../analysis/quality.ts';
import { type ScanAxis, scanPoints } from '../analysis/scan.ts';
import { type Bench, type LabelledEvent, tryOnEvents } from '../analysis/trials.ts';
import { Runner } from '../engine/runner.ts';
import { messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { simulateQuietly } from './events.ts';
import { experimentOf, get, notify, type OpenEvent, type State, type Summed, set, valuesOf } from './state.ts';

/** The open events that cuts can be judged on. */
export function labelledEvents(state: State): (OpenEvent & LabelledEvent)[] {
  const { name } = experimentOf(state);
  return state.events.filter(
    (event): event is OpenEvent & LabelledEvent => event.experiment === name && hasLabels(event.truth),
  );
}

async function runJob(label: string, runs: number, work: (bench: Required<Bench>) => Promise<void>): Promise<void> {
  const state = get();
  if (!state.gpu || state.job) return;
  const controller = new AbortController();
  let done = 0;
  const report = (): void =>
    set({ job: { label, fraction: Math.min(1, done++ / runs), cancel: () => controller.abort() } });
  report();
  try {
    await work({
      gpu: state.gpu,
      experiment: experimentOf(state),
      base: valuesOf(state),
      rule: state.rule,
      signal: controller.signal,
      onRun: report,
    });
  } catch (error) {
    if (controller.signal.aborted) notify('note', `${label} was cancelled.`);
    else notify('error', `${label} failed: ${messageOf(error)}`);
  } finally {
    set({ job: undefined });
  }
}

async function withRunner<Value>(
  { gpu, experiment }: Bench,
  event: CollisionEvent,
  use: (runner: Runner) => Promise<Value>,
): Promise<Value> {
  const runner = new Runner(gpu, experiment.chain, experiment.detector, event.measurements);
  return use(runner).finally(() => runner.release());
}

export function startScan(axes: ScanAxis[], events: LabelledEvent[]): Promise<void> {
  const points = scanPoints(axes);
  return runJob('Scanning', points.length * events.length, async (bench) => {
    set({ scan: { axes, trials: await tryOnEvents(bench, events, points), events: events.length } });
  });
}

/** Holds back a third of the events to validate on. A lone event is validated on a simulated one of its size. */
export function startTuning(keys: string[], weights: Weights, budget: number): Promise<void> {
  const events = labelledEvents(get());
  const training = events.slice(0, trainingCount(events.length));
  return runJob('Optimising', budget * training.length + 2, async (bench) => {
    const validation: LabelledEvent[] = events.slice(training.length);
    let note = `Tuned on ${training.map(({ name }) => name).join(', ')}; validated on ${validation.map(({ name }) => name).join(', ')}.`;
    if (!validation.length) {
      const { recipe, truth, name } = events[0];
      const pileup = recipe?.pileup ?? new Set(truth.particles.map(({ collision }) => collision)).size;
      validation.push(
        (await simulateQuietly(bench.experiment.name, { seed: (recipe?.seed ?? 0) + 1000, pileup })) as LabelledEvent,
      );
      note = `Tuned on ${name}; validated on a newly simulated event. Open more events to validate on those.`;
    }
    set({ tuning: { trials: [], note } });
    const tuning = await optimise(bench, {
      keys,
      weights,
      budget,
      seed: 1,
      training,
      validation,
      onTrials: (trials) => set({ tuning: { trials, note } }),
    });
    set({ tuning: { ...tuning, note } });
  });
}

export function sumOverEvents(): Promise<void> {
  const events = labelledEvents(get());
  return runJob('Summing events', events.length, async (bench) => {
    const { base, rule, signal } = bench;
    const summed: Summed = {
      events,
      values: base,
      rule,
      entries: { efficiency: [], fakes: [], duplicates: [] },
      misses: [],
    };
    for (const event of events) {
      const { tracks } = await withRunner(bench, event, (runner) => runner.run(base, { signal }));
      const matching = matchTracks(tracks, event.truth, rule);
      const entries = entriesOf(tracks, event.truth, matching);
      for (const rate of ['efficiency', 'fakes', 'duplicates'] as const)
        summed.entries[rate] = summed.entries[rate].concat(entries[rate]);
      summed.misses = summed.misses.concat(missesOf(tracks, event.truth, matching, bench.experiment.detector.field));
      bench.onRun();
    }
    set({ summed });
  });
}

export function startBenchmark(pileups: number[], preset: string): Promise<void> {
  return runJob('The benchmark', pileups.length, async (bench) => {
    set({ benchmarks: [] });
    for (const pileup of pileups) {
      const event = await simulateQuietly(bench.experiment.name, { seed: 1, pileup });
      const measured = await withRunner(bench, event, (runner) =>
        benchmark(runner, bench.base, 3, { signal: bench.signal }),
      );
      set({
        benchmarks: [...(get().benchmarks ?? []), { experiment: bench.experiment.name, preset, pileup, ...measured }],
      });
      bench.onRun();
    }
  });
}
