// The one source of UI state. The other files here change it; components only read it and call them.

import { subscribeWithSelector } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import type { Benchmark } from '../analysis/benchmark.ts';
import type { Diagnosis } from '../analysis/losses.ts';
import type { Tuning } from '../analysis/optimiser.ts';
import type { Entries, Miss } from '../analysis/profiles.ts';
import type { Matching, MatchingRule, Quality } from '../analysis/quality.ts';
import type { ScanAxis } from '../analysis/scan.ts';
import type { Trial } from '../analysis/trials.ts';
import type { Story } from '../display/highlights.ts';
import type { Theme } from '../display/palette.ts';
import type { Picked } from '../display/picking.ts';
import { extentOf, type Lens, type Pose, presetPose } from '../display/projection.ts';
import { DEFAULT_DISPLAY, type Display, defaultLayers } from '../display/settings.ts';
import type { DrawnLayer, Ref } from '../display/strokes.ts';
import { defaultsOf } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import type { Distribution } from '../engine/probe.ts';
import type { Result, StageTotal } from '../engine/result.ts';
import type { HeatMap } from '../engine/stage.ts';
import type { Detector } from '../event/detector.ts';
import type { CollisionEvent } from '../event/event.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { EXPERIMENTS, experimentFor } from '../experiments/index.ts';
import type { Choice } from '../formats/columns.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Recipe } from '../simulation/simulate.ts';
import type { Preview } from './loader.worker.ts';

export interface OpenEvent extends CollisionEvent {
  /** That of its entry in the list. */
  id: number;
  /** How it was simulated. */
  recipe?: Recipe;
}

/** An event in the list, which may not have been read yet. */
export interface Listed {
  id: number;
  name: string;
  hasTruth: boolean;
  /** A simulated event has this, and any other the loader's `handle` and the files that it needs. */
  sample?: { experiment: string; recipe: Recipe; detector?: Detector };
  handle?: number;
  files?: File[];
  /** Where those were fetched from. */
  urls?: string[];
  /** These are known once it has been read. */
  experiment?: string;
  size?: { hits: number; tracks?: number };
  error?: string;
}

export interface Outcome {
  event: OpenEvent;
  values: Values;
  result: Result;
  /** Present where the event has labels. */
  matching?: Matching;
  quality?: Quality;
}

export interface Activity {
  label: string;
  fraction: number;
}

export interface Notice {
  id: number;
  kind: 'error' | 'note';
  text: string;
}

/** All the cuts of all experiments, by experiment name. */
export type Cuts = Record<string, Values>;

export interface Summed {
  events: Listed[];
  values: Values;
  rule: MatchingRule;
  entries: Entries;
  misses: Miss[];
}

export interface State {
  gpu?: Gpu;
  gpuStatus: 'starting' | 'ready' | 'lost' | 'absent';
  events: Listed[];
  event?: OpenEvent;
  /** A table that waits for the user to say what it holds. */
  question?: Preview & Pick<Listed, 'urls'> & { files: File[] };
  /** The answers so far, by the tables' columns. */
  remembered: Record<string, Choice>;
  /** By `geometryKeyOf`. */
  edits: Record<string, Detector>;
  loading?: Activity;
  notices: Notice[];

  cuts: Cuts;
  past: Cuts[];
  future: Cuts[];
  rule: MatchingRule;

  running?: Activity;
  /** Why the present cuts gave no outcome. */
  failure?: string;
  outcome?: Outcome;
  hasShownTracks?: boolean;
  /** True once the whole chain has been compiled and tried. */
  isWarm?: boolean;
  /** Recent runs on this event, so that methods can be shown side by side. */
  history: { values: Values; totals: StageTotal[]; quality?: Quality }[];
  /** The pinned cuts, and what they give on the event `shownWith`, whose hits they may have made differently. */
  baseline?: { experiment: string; values: Values; outcome?: Outcome; shownWith?: OpenEvent };
  /** These belong to `outcome`, and follow it when the GPU is idle. Distributions linger until they are replaced. */
  diagnosis?: Diagnosis;
  distributions?: Record<string, Distribution>;
  isIdle: boolean;

  theme: Theme;
  display: Display;
  /** The names of the visible layers. */
  layers: string[];
  drawn: DrawnLayer[];
  pose: Pose;
  viewport: { width: number; height: number };
  selection: Ref[];
  story?: Story;
  heat?: { outcome: Outcome; hit?: number; time?: number; map?: HeatMap };
  hover?: Picked;
  tab: string;
  /** The stage that the tour is showing. */
  touring?: string;

  job?: Activity & { cancel: () => void };
  scan?: { axes: ScanAxis[]; trials: Trial[]; events: number };
  tuning?: Partial<Tuning> & { trials: Trial[]; note: string };
  summed?: Summed;
  benchmarks?: (Benchmark & { experiment: string; preset: string; pileup: number })[];
}

const [FIRST] = EXPERIMENTS;

export const store = createStore<State>()(
  subscribeWithSelector(
    (): State => ({
      gpuStatus: 'starting',
      events: [],
      remembered: {},
      edits: {},
      notices: [],
      cuts: Object.fromEntries(EXPERIMENTS.map(({ name, chain }) => [name, defaultsOf(chain)])),
      past: [],
      future: [],
      rule: 'doubleMajority',
      history: [],
      isIdle: false,
      theme: 'dark',
      display: DEFAULT_DISPLAY,
      layers: defaultLayers(FIRST.chain, FIRST.detector),
      drawn: [],
      pose: presetPose('whole', '3d', extentOf(FIRST.detector), 1),
      viewport: { width: 1, height: 1 },
      selection: [],
      tab: 'inspect',
    }),
  ),
);

export const { getState: get, setState: set } = store;

export function experimentOf({ event }: State): Experiment {
  return event ? experimentFor(event) : FIRST;
}

export function entryOf({ events, event }: State): Listed | undefined {
  return events.find(({ id }) => id === event?.id);
}

export function valuesOf(state: State): Values {
  return state.cuts[experimentOf(state).name];
}

export function lensOf(state: State): Lens {
  const extent = extentOf(experimentOf(state).detector);
  return { ...state.display, ...extent, magnify: state.display.magnify || extent.magnify };
}

let notices = 0;

export function notify(kind: Notice['kind'], text: string): void {
  const notice = { id: ++notices, kind, text };
  set({
    notices: [
      ...get()
        .notices.filter((other) => other.text !== text)
        .slice(-3),
      notice,
    ],
  });
  if (kind === 'note') setTimeout(() => dismiss(notice.id), 4000 + 40 * text.length);
}

export function dismiss(id: number): void {
  set({ notices: get().notices.filter((notice) => notice.id !== id) });
}
