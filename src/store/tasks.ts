// Makes the GPU's work follow the state. These are the scheduler's tasks: reconstruct, draw, inspect, and when nothing
// else is wanted, explain.

import { shallow } from 'zustand/vanilla/shallow';
import { checkResult } from '../analysis/checks/index.ts';
import { findDistributions, tagsOf } from '../analysis/distributions.ts';
import { readHeatMap } from '../analysis/inspect.ts';
import { diagnose } from '../analysis/losses.ts';
import { pause } from '../analysis/pause.ts';
import { hasLabels, matchTracks, qualityOf } from '../analysis/quality.ts';
import { matchSeeds } from '../analysis/seeds.ts';
import { type Traceable, Tracer } from '../display/tracer.ts';
import type { PlannedStep } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import { type Product, TRACKS } from '../engine/product.ts';
import { type Result, stageTotals } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import { messageOf } from '../event/errors.ts';
import { withMadeHits } from '../event/readout.ts';
import { experimentFor, runnerOf } from '../experiments/registry.ts';
import { GpuFault } from '../gpu/faults.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { Drawing } from './drawing.ts';
import type { OpenEvent } from './events.ts';
import { type Resets, titleOf, type Work } from './resets.ts';
import { comparedInputs, NO_OUTCOME, type Outcome } from './run.ts';
import { createScheduler, isHarmless } from './scheduler.ts';
import { carrySelection, lookOf, mappedHit, readStory } from './selection.ts';
import { type Core, type State, valuesOf } from './state.ts';

/** A run that has taken less than this is left to finish, so that a drag on a fast GPU shows every step it can. */
const PATIENCE_MS = 400;
const MAX_HISTORY = 40;

interface Held {
  runner: Runner;
  event: OpenEvent;
  /** The values that were last run to their end or to an error. */
  tried?: Values;
  /** What the products on the GPU belong to, while they are whole. */
  result?: Result;
  /** The outcome whose distributions were last found. */
  explained?: Outcome;
  /** The part of the event on which drags are previewed, and the values that it was last tried with. */
  slice?: { runner: Runner; event: OpenEvent; tried?: Values };
}

/** Equal for two states that call for the same work. */
function inputsOf(state: State): unknown[] {
  const { gpu, cuts, failure, baseline, compared } = state;
  const { display, layers, theme, selection, job, walk } = state;
  const shown = [display, layers, theme, selection, walk?.step, walk?.isPlaying];
  return [
    ...comparedInputs(state),
    state.roi,
    state.preview,
    !!state.isDragging,
    gpu,
    cuts,
    failure,
    baseline,
    compared,
    !!job,
    ...shown,
  ];
}

export function startTasks(core: Core, resets: Resets): void {
  const { get, set, subscribe, notify } = core;
  const drawing = new Drawing();
  let held: Held | undefined;
  let tracer: Tracer | undefined;
  let isDrawn = false;
  const isGone = (own?: Held): boolean => !!own && (get().gpu !== own.runner.gpu || get().event !== own.event);
  const scheduler = createScheduler({
    nextTask,
    watchTask: () => isGone.bind(undefined, held),
    onIdle: (isIdle) => set(isIdle ? { isIdle, running: undefined } : { isIdle }),
    onError(error) {
      resets.end();
      // The runner has given its memory back, so the next change starts afresh.
      if (error instanceof GpuFault && held) Object.assign(held, { tried: undefined, result: undefined });
      notify('error', messageOf(error));
    },
  });

  function judge(event: OpenEvent, values: Values, result: Result): Outcome {
    const { rule, reconstructible } = get();
    const matching = hasLabels(event) ? matchTracks(result.tracks, event, rule, reconstructible) : undefined;
    const warnings = checkResult({ event, experiment: experimentFor(event), values, result, matching });
    const seen = { detector: experimentFor(event).detector, measurements: event.measurements };
    const seeding = matching && event.truth && matchSeeds(result, event.truth, seen, reconstructible);
    return { event, values, result, matching, quality: matching && qualityOf(matching.counts), seeding, warnings };
  }

  /** Runs until it is done, or has been overtaken for long enough. */
  async function run(own: Held, values: Values, what: string, upTo?: Product): Promise<Outcome> {
    const controller = new AbortController();
    const start = performance.now();
    const wanted = valuesOf(get());
    const work = { kind: what === 'Baseline' ? 'baseline' : 'run', event: own.event, values } as const;
    const cuts = get().cuts[own.event.experiment];
    own.result = undefined;
    own.tried = undefined;
    const result = await own.runner.run(values, {
      signal: controller.signal,
      upTo,
      onProgress(fraction, step) {
        resets.begin({ ...work, step });
        const isOvertaken = valuesOf(get()) !== wanted && performance.now() - start > PATIENCE_MS;
        if (isOvertaken || get().event !== own.event) controller.abort();
        set({ running: { label: `${what}: ${titleOf(step)}`, fraction } });
      },
    });
    resets.end();
    if (work.kind === 'run' && !upTo) resets.trust(own.event.experiment, cuts);
    await pause();
    const outcome = judge(withMadeHits(own.event, result.made), values, result);
    await pause();
    return outcome;
  }

  async function reconstruct(own: Held, values: Values): Promise<void> {
    set({ running: { label: 'Reconstructing', fraction: 0 } });
    try {
      // The page's first tracks are shown without waiting for the vertex kernels to compile.
      const isFirst = !get().hasShownTracks && !get().selection.length;
      const { past } = get();
      const outcome = await run(own, values, 'Reconstructing', isFirst ? TRACKS : undefined);
      const { event, selection, history, outcome: before } = get();
      if (event !== own.event) return;
      Object.assign(own, { tried: isFirst ? undefined : values, result: outcome.result });
      const record = { values, totals: stageTotals(outcome.result.steps), quality: outcome.quality, past };
      // Where the chain has made other hits, the event with those takes the place of the one that was shown. What a
      // link selects is meant for the first of them.
      const carried =
        outcome.event === event || !before ? carrySelection(selection, before?.result, outcome.result) : [];
      own.event = outcome.event;
      const runs = [record, ...history.filter((earlier) => earlier.past !== past).slice(0, MAX_HISTORY)];
      set({ ...NO_OUTCOME, event: outcome.event, outcome, selection: carried, history: runs, hasShownTracks: true });
    } catch (error) {
      if (await isHarmless(error, () => isGone(own))) return;
      resets.end();
      own.tried = values;
      set({ ...NO_OUTCOME, failure: messageOf(error) });
    }
  }

  /** Follows a drag on a slice of the event, if whole runs are too slow for that. */
  async function preview(own: Held, last: Outcome, values: Values): Promise<void> {
    const { needsPreview, sliceOf } = await import('./roi.ts');
    if (!needsPreview(last, values)) return reconstruct(own, values);
    const event = own.slice?.event ?? sliceOf(last);
    own.slice ??= { runner: runnerOf(own.runner.gpu, event), event };
    own.slice.tried = values;
    const onProgress = (_: number, step: PlannedStep): void =>
      resets.begin({ kind: 'run', event: own.event, values, step });
    // The whole run meets any failure again, and reports it.
    const result = await own.slice.runner.run(values, { onProgress }).catch(() => undefined);
    if (result) resets.end();
    if (get().event === own.event) set({ running: undefined, preview: result && judge(event, values, result) });
  }

  async function runBaseline(own: Held, baseline: NonNullable<State['baseline']>): Promise<void> {
    try {
      const outcome = await run(own, baseline.values, 'Baseline');
      if (get().baseline === baseline) set({ baseline: { ...baseline, outcome, shownWith: own.event } });
    } catch (error) {
      if (await isHarmless(error, () => isGone(own))) return;
      resets.end();
      set({ baseline: undefined });
      notify('error', `The baseline was unpinned, as it fails on this event: ${messageOf(error)}`);
    }
  }

  async function draw(event: OpenEvent, own?: Held): Promise<void> {
    isDrawn = true;
    const inputs = await own?.runner.upload().catch(() => undefined);
    const blank: Traceable = {
      inputs: inputs ?? [],
      steps: [],
      tracks: [],
      vertices: [],
      vertexOfTrack: new Int32Array(),
      histograms: [],
    };
    const state = { ...get(), ...(own && !own.result && { outcome: undefined }) };
    const slice = own?.slice && state.preview;
    const traced = inputs && tracer && { tracer, run: slice?.result ?? own?.result ?? blank };
    const layers = await drawing.update(slice ? { ...state, outcome: slice } : state, slice?.event ?? event, traced);
    // A slice numbers its hits and tracks afresh, so nothing in it can be picked.
    const drawn = slice ? layers.map((layer) => ({ ...layer, refOf: undefined })) : layers;
    if (get().event === event && (!own || get().gpu === own.runner.gpu)) set({ drawn, drawnStep: state.walk?.step });
  }

  /** Work that yields to any change of the state. */
  async function atLeisure(asked: Work, work: (signal: AbortSignal) => Promise<Partial<State>>): Promise<void> {
    const { outcome } = get();
    const signal = await scheduler.rest();
    resets.begin(asked);
    const found = await work(signal);
    resets.end();
    if (get().outcome === outcome) set(found);
  }

  function hold(gpu: Gpu, event: OpenEvent): Held {
    held?.runner.release();
    held?.slice?.runner.release();
    if (tracer?.gpu !== gpu) tracer = new Tracer(gpu);
    held = { runner: runnerOf(gpu, event), event };
    return held;
  }

  /** Nothing where there is no other tracker, or the comparison with it is up to date. */
  function compare(state: State): Promise<void> | undefined {
    if (
      !(state.results || state.event?.foreign) ||
      state.event?.whole ||
      shallow(comparedInputs(state), state.compared?.inputs)
    )
      return undefined;
    return import('./comparison.ts').then((module) => module.compare(core));
  }

  /** The most urgent thing to do, if there is any. */
  function nextTask(): Promise<unknown> | undefined {
    const state = get();
    const { gpu, gpuStatus, event, outcome, baseline, rule, selection, story } = state;
    if (!event) return undefined;
    // The event before has lost its outcome, and must be run again if it returns.
    if (event.isResult && held) held.tried = held.result = undefined;
    if (state.roi !== event.measurements.cutout?.roi)
      return import('./roi.ts').then(({ followRoi }) => followRoi(core));
    if (gpuStatus === 'absent' || event.isResult) return compare(state) ?? (isDrawn ? undefined : draw(event));
    if (!gpu) return undefined;
    if (held?.event !== event || held.runner.gpu !== gpu) return draw(event, hold(gpu, event));

    const own = held;
    if ((own.tried || own.result || state.preview) && !isDrawn) return draw(event, own);
    if (baseline?.experiment === event.experiment && baseline.shownWith !== event) return runBaseline(own, baseline);
    const wanted = valuesOf(state);
    if (own.tried !== wanted && !resets.isBarred({ kind: 'run', event, values: wanted })) {
      if (!state.isDragging || !outcome) return reconstruct(own, wanted);
      return own.slice?.tried === wanted ? undefined : preview(own, outcome, wanted);
    }
    if (state.preview) return Promise.resolve(set({ preview: undefined }));
    if (state.running) set({ running: undefined, isWarm: true });
    if (!outcome || !own.result) return undefined;

    const { result, values, matching } = outcome;
    if (matching && (matching.rule !== rule || matching.chosen !== state.reconstructible)) {
      const pinned = baseline?.outcome && {
        ...baseline,
        outcome: judge(baseline.outcome.event, baseline.values, baseline.outcome.result),
      };
      return Promise.resolve(
        set({ outcome: judge(event, values, result), baseline: pinned ?? baseline, diagnosis: undefined, history: [] }),
      );
    }
    const comparing = compare(state);
    if (comparing) return comparing;
    const last = selection.at(-1);
    if (last && story?.ref !== last) return readStory(own.runner, result, last).then((read) => set({ story: read }));
    const hit = mappedHit(state);
    const { moment } = lookOf(state, event);
    const time = moment && (moment[0] + moment[1]) / 2;
    if (state.heat?.outcome !== outcome || state.heat.hit !== hit || state.heat.time !== time)
      return readHeatMap(own.runner, result, hit, time).then((map) => set({ heat: { outcome, hit, time, map } }));
    const { truth } = event;
    // A walk that is playing has the GPU to itself.
    const explaining = { kind: 'explanation', event, values } as const;
    if (state.walk?.isPlaying || resets.isBarred(explaining)) return undefined;
    if (truth && matching && !state.diagnosis) {
      return atLeisure(explaining, async (signal) => ({
        diagnosis: await diagnose({ runner: own.runner, result, values, truth, matching }, signal),
      }));
    }
    if (own.explained === outcome || state.job) return undefined;
    return atLeisure(explaining, async (signal) => {
      const tags = truth && matching && tagsOf(truth, matching);
      const distributions = await findDistributions(own.runner, result, tags, signal);
      own.explained = outcome;
      return { distributions };
    });
  }

  subscribe((state, previous) => {
    if (shallow(inputsOf(state), inputsOf(previous))) return;
    isDrawn = false;
    void scheduler.wake();
  });
}
