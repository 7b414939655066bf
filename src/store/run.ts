// The GPU, and what the cuts gave on it. `tasks.ts` keeps this state up to date.

import type { Warning } from '../analysis/checks/warning.ts';
import type { Diagnosis } from '../analysis/losses.ts';
import type { Matching, Quality } from '../analysis/quality.ts';
import type { SeedMatching } from '../analysis/seeds.ts';
import type { DrawnLayer } from '../display/strokes.ts';
import type { Values } from '../engine/parameter.ts';
import type { Distribution } from '../engine/probe.ts';
import type { Result, StageTotal } from '../engine/result.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Cuts } from './cuts.ts';
import type { OpenEvent } from './events.ts';
import type { Activity, Core, State } from './state.ts';

export interface Outcome {
  event: OpenEvent;
  values: Values;
  result: Result;
  /** Present where the event has labels. */
  matching?: Matching;
  quality?: Quality;
  /** Where it has labels and seeds. */
  seeding?: SeedMatching;
  warnings: Warning[];
  /** The file or folder that it was read from, where it is no run of ours. */
  readFrom?: string;
  /** Set where its tracks came as hits alone, so that their parameters are no fits. */
  isEstimated?: boolean;
}

interface Run {
  values: Values;
  totals: StageTotal[];
  quality?: Quality;
  /** The undo list when it began, which stays the same through one drag. */
  past: Cuts[];
}

export interface RunState {
  gpu?: Gpu;
  gpuStatus: 'starting' | 'ready' | 'lost' | 'absent';
  running?: Activity;
  /** Why the present cuts gave no outcome. */
  failure?: string;
  outcome?: Outcome;
  /** Whether a pointer holds a slider. */
  isDragging?: boolean;
  /** What the cuts give on a slice of the event, during a drag that whole runs cannot follow. It is only drawn. */
  preview?: Outcome;
  hasShownTracks?: boolean;
  /** True once the whole chain has been compiled and tried. */
  isWarm?: boolean;
  /** Recent runs on this event, latest first and one for each change, to show what a change or a method does. */
  history: Run[];
  /** The pinned cuts, and what they give on the event `shownWith`, whose hits they may have made differently. */
  baseline?: { experiment: string; values: Values; outcome?: Outcome; shownWith?: OpenEvent };
  /** These belong to `outcome`, and follow it when the GPU is idle. Distributions linger until they are replaced. */
  diagnosis?: Diagnosis;
  distributions?: Record<string, Distribution>;
  isIdle: boolean;
  drawn: DrawnLayer[];
  /** The step of the walk that `drawn` is for. */
  drawnStep?: number;
}

export const INITIAL_RUN: RunState = { gpuStatus: 'starting', history: [], isIdle: false, drawn: [] };

/** Clears an outcome, and everything that refers to its objects. */
export const NO_OUTCOME: Partial<State> = {
  outcome: undefined,
  preview: undefined,
  failure: undefined,
  diagnosis: undefined,
  story: undefined,
  hover: undefined,
  selection: [],
};

/** Clears all that was worked out for an event. */
export const NO_EVENT_RESULTS: Partial<State> = {
  ...NO_OUTCOME,
  distributions: undefined,
  heat: undefined,
  kalmanStep: undefined,
  history: [],
  drawn: [],
  isIdle: false,
};

/** Equal for two states that have the same comparison with another tracker. The first two choose that tracker. */
export function comparedInputs(state: State): unknown[] {
  const { results, collection, event, outcome, rule, reconstructible, gpuStatus } = state;
  return [results, collection, event, outcome, rule, reconstructible, gpuStatus];
}

export function hasDroppedResult({ event, results }: State): boolean {
  return !!event && !event.recipe && !event.whole && !!results?.has(event.name);
}

/** Whether the open event has hits, and tracks for them that are not ours. */
export function hasOtherTracker(state: State): boolean {
  const { event } = state;
  return !!event?.measurements.hits.count && (hasDroppedResult(state) || !!event.foreign?.tracks.length);
}

export function comparedOf({ compared, event }: State): State['compared'] {
  return compared?.event === event ? compared : undefined;
}

export function runActions({ get, set }: Core) {
  function pinBaseline(): void {
    const { outcome } = get();
    if (outcome)
      set({
        baseline: { experiment: outcome.event.experiment, values: outcome.values, outcome, shownWith: outcome.event },
      });
  }

  function unpinBaseline(): void {
    const { display } = get();
    set({ baseline: undefined, display: display.colourBy === 'baseline' ? { ...display, colourBy: 'pt' } : display });
  }

  return { pinBaseline, unpinBaseline, setDragging: (isDragging: boolean): void => set({ isDragging }) };
}
