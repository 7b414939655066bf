// The state as its slices make it up, and the selectors that all of them use.

import type { Remote } from 'comlink';
import type { StoreApi } from 'zustand/vanilla';
import { extentOf, type Lens } from '../display/projection.ts';
import { type Chain, parametersOf } from '../engine/chain.ts';
import { limitsOf, type Values } from '../engine/parameter.ts';
import { isFieldOff } from '../event/field.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { FIRST } from '../experiments/lazy.ts';
import { experimentFor } from '../experiments/registry.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { AlignmentState } from './alignment.ts';
import type { CalibrationState } from './calibration.ts';
import type { ComparisonState } from './comparison.ts';
import type { CutsState } from './cuts.ts';
import type { EventsState, Listed } from './events.ts';
import type { JobsState } from './jobs.ts';
import type { LessonState } from './lesson.ts';
import type { Loader } from './loader.ts';
import type { Notice, NoticesState } from './notices.ts';
import type { RunState } from './run.ts';
import type { SelectionState } from './selection.ts';
import type { ViewState } from './view.ts';

type Screen = SelectionState & ViewState & LessonState & NoticesState;
type Analyses = JobsState & CalibrationState & AlignmentState & ComparisonState;
export type State = CutsState & EventsState & RunState & Analyses & Screen;

type Frames = 'requestAnimationFrame' | 'cancelAnimationFrame';

/** What the store needs of its surroundings. */
export interface Host {
  loader: Remote<Loader>;
  /** Gives nothing where there is no WebGPU. */
  openGpu: () => Promise<Gpu | undefined>;
  page: Pick<Window, 'location' | 'history' | 'localStorage' | 'matchMedia' | 'addEventListener' | Frames>;
}

/** What actions are made from. Components never see it. */
export interface Core extends Host {
  get: () => State;
  set: (changes: Partial<State>) => void;
  subscribe: StoreApi<State>['subscribe'];
  notify: (kind: Notice['kind'], text: string) => void;
  attempt: (change: () => void) => void;
}

export interface Activity {
  label: string;
  fraction: number;
}

export function experimentOf({ event }: Pick<State, 'event'>): Experiment {
  return event ? experimentFor(event) : FIRST;
}

export function entryOf({ events, event }: State): Listed | undefined {
  return events.find(({ id }) => id === event?.id);
}

const resolved = new WeakMap<Values, WeakMap<Chain, Values>>();

/** The chain's defaults with the changes, held within its sliders' ranges. The same two give the same object. */
export function valuesIn(chain: Chain, changes: Values): Values {
  const known = resolved.get(changes) ?? new WeakMap<Chain, Values>();
  resolved.set(changes, known);
  if (!known.has(chain)) {
    const values = [...parametersOf(chain)].map(([key, own]) => {
      const value = changes[key] ?? own.default;
      if (own.kind !== 'number' || !(key in changes)) return [key, value];
      const [min, max] = limitsOf(own);
      return [key, Math.min(max, Math.max(min, Number(value)))];
    });
    known.set(chain, Object.fromEntries(values));
  }
  return known.get(chain) as Values;
}

/** Whether the open event's tracks can have a momentum. If not, the screen speaks of none. */
export function hasMomenta(state: Pick<State, 'event'>): boolean {
  return !isFieldOff(experimentOf(state).detector.field);
}

export function valuesOf(state: State): Values {
  const { name, chain } = experimentOf(state);
  return valuesIn(chain, state.cuts[name]);
}

export function lensOf(state: State): Lens {
  const extent = extentOf(experimentOf(state).detector);
  return { ...state.display, ...extent, magnify: state.display.magnify || extent.magnify };
}
