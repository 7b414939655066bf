// Long work, one piece at a time, with progress and a way to cancel it.

import { type Benchmark, benchmark } from '../analysis/benchmark.ts';
import {
  type Objective,
  optimise,
  type Tuning,
  trainingCount,
  usualObjective,
  type Weights,
} from '../analysis/optimiser.ts';
import { type Entries, entriesOf, type FitResidual, joinEntries, residualsOf } from '../analysis/profiles.ts';
import { describeSelection, hasLabels, type LabelledEvent, matchTracks } from '../analysis/quality.ts';
import type { Reconstructible } from '../analysis/reconstructible.ts';
import { cutOut } from '../analysis/roi/cut-out.ts';
import type { MatchingRule } from '../analysis/rules.ts';
import { type ScanAxis, scanPoints } from '../analysis/scan.ts';
import { type Bench, type Trial, tryOnEvents } from '../analysis/trials.ts';
import type { Values } from '../engine/parameter.ts';
import type { Runner } from '../engine/runner.ts';
import { messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { withMadeHits } from '../event/readout.ts';
import { experimentFor, runnerOf } from '../experiments/registry.ts';
import type { Recipe } from '../simulation/simulate.ts';
import { theirEntries } from './comparison.ts';
import { type Listed, type OpenEvent, withEdits } from './events.ts';
import { type Activity, type Core, entryOf, experimentOf, type State, valuesOf } from './state.ts';
import { belongsWith, describeEntries, labelledEntries } from './together.ts';
import type { Actions } from './workbench.ts';

interface Summed {
  events: Listed[];
  edits: State['edits'];
  values: Values;
  rule: MatchingRule;
  reconstructible: Reconstructible;
  entries: Entries;
  residuals: FitResidual[];
  /** Which other tracker was chosen, and its entries if it has them for every event. */
  other: Pick<State, 'results' | 'collection'>;
  theirs?: Entries;
}

export interface JobsState {
  job?: Activity & { cancel: () => void };
  scan?: { axes: ScanAxis[]; trials: Trial[]; events: string; counted: string };
  tuning?: Partial<Tuning> & { trials: Trial[]; note: string; objective?: Objective };
  summed?: Summed;
  benchmarks?: (Benchmark & { experiment: string; preset: string; pileup: number })[];
}

async function withRunner<Value>(
  { gpu }: Bench,
  event: CollisionEvent,
  use: (runner: Runner) => Promise<Value>,
): Promise<Value> {
  const runner = runnerOf(gpu, event);
  return use(runner).finally(() => runner.release());
}

/** Which particles a job that starts now counts, as a sentence. */
function countedNote(state: State): string {
  const { outcome } = state;
  const [truth, matching] = [outcome?.event.truth, outcome?.matching];
  return truth && matching ? ` The efficiency is of ${describeSelection(matching, truth, experimentOf(state))}.` : '';
}

export function jobActions(core: Core, { fetchEvent, simulate }: Actions) {
  const { get, set, notify } = core;

  /** Those of the entries that turn out to have labels, and to belong with the event that is open now. */
  async function readLabelled(
    given: Listed[],
    { signal }: Bench,
  ): Promise<{ entries: Listed[]; events: (OpenEvent & LabelledEvent)[] }> {
    const [open, { roi }] = [entryOf(get()), get()];
    const entries: Listed[] = [];
    const events: (OpenEvent & LabelledEvent)[] = [];
    for (const entry of given) {
      signal?.throwIfAborted();
      const { event } = await fetchEvent(entry);
      if (entry.error) notify('error', entry.error);
      if (!open || !event || !hasLabels(event) || !belongsWith(get(), open, entry)) continue;
      entries.push(entry);
      events.push(cutOut(await withEdits(get(), event), roi) as OpenEvent & LabelledEvent);
    }
    if (!events.length) throw new Error('no event has hit labels');
    return { entries, events };
  }

  /** The bench's detector already has any changes to the field, material and resolution. */
  function simulateFor(
    { experiment: { name, detector } }: Bench,
    recipe: Recipe,
    given: Values = {},
  ): Promise<CollisionEvent> {
    const changes = Object.entries(given).filter(([key]) => key.startsWith('gun.') || key === 'simulation.noise');
    return simulate({ experiment: name, detector, recipe, changes: Object.fromEntries(changes) });
  }

  /** @param runs how often the work calls `onRun`, unless it reports its own progress. */
  async function runJob(
    label: string,
    runs: number,
    work: (bench: Required<Omit<Bench, 'endsAtSeeds'>>) => Promise<void>,
  ): Promise<void> {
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
        reconstructible: state.reconstructible,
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

  function startScan(axes: ScanAxis[], entries: Listed[]): Promise<void> {
    const [points, counted] = [scanPoints(axes), countedNote(get())];
    return runJob('Scanning', points.length * entries.length, async (bench) => {
      const read = await readLabelled(entries, bench);
      const trials = await tryOnEvents(bench, read.events, points);
      set({ scan: { axes, trials, events: describeEntries(read.entries), counted } });
    });
  }

  /** Holds back a third of the events to validate on. A lone event is validated on a simulated one of its size. */
  function startTuning(keys: string[], weights: Weights, budget: number): Promise<void> {
    const objective = usualObjective(experimentOf(get()), keys);
    const ofSeeds = ' The efficiency is that of seeds, for particles with space points on three layers.';
    const [entries, counted] = [labelledEntries(get()), objective === 'seeds' ? ofSeeds : countedNote(get())];
    return runJob('Optimising', budget * trainingCount(entries.length) + 2, async (bench) => {
      const { events, entries: used } = await readLabelled(entries, bench);
      const training = events.slice(0, trainingCount(events.length));
      const validation: LabelledEvent[] = events.slice(training.length);
      const tunedOn = `Tuned on ${describeEntries(used.slice(0, training.length))}`;
      let note = `${tunedOn}; validated on ${describeEntries(used.slice(training.length))}.`;
      if (!validation.length) {
        const { recipe, truth } = events[0];
        const pileup = recipe?.pileup ?? new Set(truth.particles.map(({ collision }) => collision)).size;
        const seed = (recipe?.seed ?? 0) + 1000;
        const simulated = await simulateFor(bench, { seed, pileup }, used[0].sample?.changes);
        validation.push(cutOut(simulated, events[0].measurements.cutout?.roi) as LabelledEvent);
        note = `${tunedOn}; validated on a newly simulated event. Open more events to validate on those.`;
      }
      note += counted;
      set({ tuning: { trials: [], note, objective } });
      const onTrials = (trials: Trial[]): void => set({ tuning: { trials, note, objective } });
      const tuning = await optimise(bench, {
        objective,
        keys,
        weights,
        budget,
        seed: 1,
        training,
        validation,
        onTrials,
      });
      set({ tuning: { ...tuning, note, objective } });
    });
  }

  function sumOverEvents(): Promise<void> {
    const events = labelledEntries(get());
    return runJob('Summing events', events.length, async (bench) => {
      const { base, rule, signal } = bench;
      const state = get();
      const { edits, results, collection } = state;
      const read = await readLabelled(events, bench);
      const summed: Summed = {
        events: read.entries,
        edits,
        values: base,
        rule,
        reconstructible: bench.reconstructible,
        entries: joinEntries([]),
        residuals: [],
        other: { results, collection },
        theirs: joinEntries([]),
      };
      for (const given of read.events) {
        const { tracks, made } = await withRunner(bench, given, (runner) => runner.run(base, { signal }));
        const event = withMadeHits(given, made);
        const matching = matchTracks(tracks, event, rule, bench.reconstructible);
        summed.entries = joinEntries([summed.entries, entriesOf(tracks, event.truth, matching)]);
        summed.residuals = summed.residuals.concat(
          residualsOf(tracks, event.truth, matching, experimentFor(event).detector.field),
        );
        const theirs = summed.theirs && (await theirEntries(core, state, event));
        summed.theirs = summed.theirs && theirs && joinEntries([summed.theirs, theirs]);
        bench.onRun();
      }
      if (get().roi === read.events[0].measurements.cutout?.roi) set({ summed });
    });
  }

  function startBenchmark(pileups: number[], preset: string): Promise<void> {
    return runJob('The benchmark', pileups.length, async (bench) => {
      set({ benchmarks: [] });
      for (const pileup of pileups) {
        const event = await simulateFor(bench, { seed: 1, pileup, hasSamples: false });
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

  return { runJob, startScan, startTuning, sumOverEvents, startBenchmark };
}
