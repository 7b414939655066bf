// The list of events, which are read or simulated when they are first wanted.

import { proxy } from 'comlink';
import { hasLabels } from '../analysis/quality.ts';
import { MATCHING_RULES, USUAL_RULE } from '../analysis/rules.ts';
import { isSameValues, type Values } from '../engine/parameter.ts';
import type { Detector } from '../event/detector.ts';
import { messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import type { Roi } from '../event/roi.ts';
import { CATALOGUE } from '../experiments/catalogue.ts';
import { experimentFor } from '../experiments/registry.ts';
import { settingOf } from '../experiments/simulation.ts';
import { hasSecondTracker } from '../families/family.ts';
import type { Choice } from '../formats/hits/columns.ts';
import { CUSTOM } from '../formats/options.ts';
import type { Recipe } from '../simulation/simulate.ts';
import type { CutActions } from './cuts.ts';
import type { Preview } from './reading.ts';
import { NO_EVENT_RESULTS } from './run.ts';
import { type Activity, type Core, entryOf, experimentOf, type State } from './state.ts';
import { viewFor } from './view.ts';

export interface OpenEvent extends CollisionEvent {
  /** That of its entry in the list. */
  id: number;
  /** How it was simulated. */
  recipe?: Recipe;
  /** Where its detector has been edited, or it has been cut: the event as it was read. */
  source?: OpenEvent;
  /** Where it has been cut to the region of interest: the event before that. */
  whole?: OpenEvent;
}

/** How an event is simulated. */
export interface Simulated {
  experiment: string;
  recipe: Recipe;
  /** The user's own. */
  detector?: Detector;
  /** See `src/experiments/simulation.ts`. */
  changes?: Values;
}

/** An event in the list, which may not have been read yet. */
export interface Listed {
  id: number;
  name: string;
  hasTruth: boolean;
  /** A simulated event has this, and any other the loader's `handle` and the files that it needs. */
  sample?: Simulated;
  handle?: number;
  files?: File[];
  /** The files of all the events that were opened with it, from which one detector may be found. */
  allFiles?: File[];
  /** Where those were fetched from. */
  urls?: string[];
  /** Set where only its result was opened. */
  isResult?: boolean;
  /** These are known once it has been read. */
  experiment?: string;
  detector?: Detector;
  /** Whose tracks stand in for its truth. */
  reference?: string;
  size?: { hits: number; tracks?: number };
  error?: string;
}

export interface EventsState {
  events: Listed[];
  event?: OpenEvent;
  /** The region of interest, to which `tasks.ts` cuts whichever event is open. */
  roi?: Roi;
  /** A table that waits for the user to say what it holds. */
  question?: Preview & Pick<Listed, 'urls'> & { files: File[]; eventName?: string };
  /** The answers so far, by the tables' columns. */
  remembered: Record<string, Choice>;
  /** By `geometryKeyOf`. */
  edits: Record<string, Detector>;
  /** What the detector that was edited last has been, and has been undone from. Nothing stands for no edit. */
  editHistory?: { key: string; past: (Detector | undefined)[]; future: (Detector | undefined)[] };
  isEditingDetector?: boolean;
  /** Where the simulation's sliders stand, while the event has yet to catch up. */
  simulating?: Simulated;
  loading?: Activity;
}

export const INITIAL_EVENTS: EventsState = { events: [], remembered: {}, edits: {} };

/** The events that are kept in memory. Any other is read again. */
const MAX_KEPT = 8;

type Setup = Pick<OpenEvent, 'experiment' | 'detector' | 'source'>;

/** Edits to a detector hold for every event that was read with the same layers, and if those were found, field. */
export function geometryKeyOf(event: Setup): string {
  const { layers, field, isFound } = experimentFor(event.source ?? event).detector;
  const found = isFound ? ` found in ${field.strength} T ` : '';
  return event.experiment + found + layers.map(({ name, position }) => `${name}@${position}`).join();
}

/** Whether an event is in a detector of the user's own, and not in a built-in one. */
export function isOwnDetector({ sample }: Listed, event: Setup): boolean {
  return !!(sample ?? event.source ?? event).detector || event.experiment === CUSTOM;
}

export async function withEdits(state: State, event: OpenEvent): Promise<OpenEvent> {
  const { source = event } = event;
  const detector = state.edits[geometryKeyOf(source)];
  return detector ? (await import('./edited.ts')).editedEvent(state, source, detector) : source;
}

/** The answer opens all the files again, as the layers are found from all of them. */
export function questionAbout({ name, allFiles = [], urls }: Listed, preview: Preview): EventsState['question'] {
  return { ...preview, files: allFiles, urls, eventName: name };
}

export function isSameChanges(a: Values = {}, b: Values = {}): boolean {
  return isSameValues(a, b) && isSameValues(b, a);
}

function isSameSample(a: Simulated, b: Simulated): boolean {
  const [own, other] = [a, b].map(({ experiment, recipe: { seed, pileup }, changes }) => ({
    experiment,
    seed,
    pileup,
    ...changes,
  }));
  return a.detector === b.detector && isSameChanges(own, other);
}

export type EventActions = ReturnType<typeof eventActions>;

export function eventActions(core: Core, { loadExperiment }: CutActions) {
  const { get, set, notify, loader } = core;
  const kept = new Map<number, OpenEvent>();
  let ids = 0;
  /** The entry that was asked for last, which a slower, earlier one must not displace. */
  let wanted: Listed | undefined;
  let pending = 0;

  /** Reports come by another channel than the answer, and may arrive after it. */
  function reportProgress(label: string, fraction: number): void {
    if (pending) set({ loading: { label, fraction } });
  }

  /** Shows progress, and reports any error. */
  async function whileLoading<Value>(label: string, load: () => Promise<Value>): Promise<Value | undefined> {
    pending++;
    reportProgress(label, 0);
    try {
      return await load();
    } catch (error) {
      notify('error', messageOf(error));
      return undefined;
    } finally {
      if (!--pending) set({ loading: undefined });
    }
  }

  // Each proxy holds a channel open, so one serves every call.
  void loader.reportTo(proxy(reportProgress));

  function showEvent(event: OpenEvent): void {
    const state = get();
    const [{ name, detector, rule }, before] = [experimentFor(event), experimentOf(state)];
    if (name !== before.name) {
      // Its result would be shown, and could be adopted, as this experiment's.
      state.job?.cancel();
      set({ scan: undefined, tuning: undefined, benchmarks: undefined });
    }
    if (rule !== before.rule || (MATCHING_RULES[state.rule].needsSecondTracker && !hasSecondTracker(detector)))
      set({ rule: rule ?? USUAL_RULE });
    set({ ...viewFor(state, event), ...NO_EVENT_RESULTS, event });
  }

  async function simulate(sample: Simulated): Promise<CollisionEvent> {
    const { detector: builtIn } = await loadExperiment(sample.experiment);
    const setting = settingOf(experimentFor(sample), sample.changes);
    const event = await loader.simulate(setting, sample.recipe);
    return { ...event, detector: setting.detector === builtIn ? undefined : setting.detector };
  }

  /** What reading taught of an entry is noted on it. */
  async function fetchEvent(
    entry: Listed,
    remembered = get().remembered,
  ): Promise<{ event?: OpenEvent; unclear?: Preview }> {
    const { id, sample, handle = 0 } = entry;
    let event = kept.get(id);
    if (!event) {
      const read = sample ? { event: await simulate(sample) } : await loader.read(handle, remembered);
      event = read.event && { ...read.event, id, recipe: sample?.recipe };
      const { hits, tracks } = event?.measurements ?? {};
      Object.assign(entry, {
        error: 'error' in read ? read.error : undefined,
        experiment: event?.experiment,
        detector: event?.detector,
        reference: event?.truth?.reference?.name,
        hasTruth: event ? hasLabels(event) : entry.hasTruth,
        size: hits && { hits: hits.count, tracks: tracks?.length },
      });
      set({ events: [...get().events] });
      if (!event) return { unclear: 'unclear' in read ? read.unclear : undefined };
    }
    kept.delete(id);
    kept.set(id, event);
    for (const old of [...kept.keys()].slice(0, -MAX_KEPT)) kept.delete(old);
    return { event };
  }

  /** With the edits to its detector, which for a user's own may be those of an earlier visit. */
  async function fetchEdited(entry: Listed): ReturnType<typeof fetchEvent> {
    const { event, unclear } = await fetchEvent(entry);
    if (event && isOwnDetector(entry, event))
      (await import('./saved-detectors.ts')).restoreEdit(core, entry, event, geometryKeyOf(event));
    return { event: event && (await withEdits(get(), event)), unclear };
  }

  /** Whether it could be read. If not, the open event stays. */
  async function openEntry(entry: Listed): Promise<boolean> {
    wanted = entry;
    const { event, unclear } =
      (await whileLoading(entry.sample ? 'Simulating' : 'Reading', () => fetchEdited(entry))) ?? {};
    if (wanted !== entry) return true;
    if (unclear) set({ question: questionAbout(entry, unclear) });
    else if (entry.error) notify('error', entry.error);
    if (!event) return false;
    if (!get().events.includes(entry)) set({ events: [...get().events, entry] });
    if (event.id !== get().event?.id) for (const warning of event.warnings) notify('error', warning);
    showEvent(event);
    return true;
  }

  function dropEntries(unwanted: Listed[]): void {
    const gone = new Set(unwanted);
    set({ events: get().events.filter((entry) => !gone.has(entry)) });
    for (const { id } of unwanted) kept.delete(id);
    const handles = unwanted.flatMap(({ handle }) => handle ?? []);
    if (handles.length) void loader.forget(handles);
  }

  async function openSample({ recipe: { seed, pileup }, ...rest }: Simulated): Promise<void> {
    const sample = { ...rest, recipe: { seed, pileup } };
    const known = get().events.find((entry) => entry.sample && isSameSample(entry.sample, sample));
    if (known && known === entryOf(get())) return keepOpenEvent();
    const { title } = CATALOGUE.find(({ name }) => name === sample.experiment) ?? {};
    await openEntry(known ?? newEntry({ name: `${title}, seed ${seed}`, hasTruth: true, sample }));
  }

  /** Passes over entries that cannot be read. Past the last event, a simulated one is followed by the next seed's. */
  async function stepEvent(by: 1 | -1): Promise<void> {
    const { events } = get();
    const current = entryOf(get());
    if (!current) return;
    for (let at = events.indexOf(current) + by; events[at]; at += by)
      if (!events[at].error && ((await openEntry(events[at])) || get().question)) return;
    const { sample } = current;
    if (by > 0 && sample && current === events.at(-1))
      await openSample({ ...sample, recipe: { ...sample.recipe, seed: sample.recipe.seed + 1 } });
  }

  async function closeEvent(): Promise<void> {
    const current = entryOf(get());
    if (current !== get().events.at(-1)) await stepEvent(1);
    if (current === entryOf(get())) await stepEvent(-1);
    if (current && current !== entryOf(get())) dropEntries([current]);
  }

  /** Keeps an event that is still being read or simulated from taking the open one's place. */
  function keepOpenEvent(): void {
    wanted = entryOf(get());
  }

  function newEntry(entry: Omit<Listed, 'id'>): Listed {
    return { ...entry, id: ++ids };
  }

  return {
    reportProgress,
    whileLoading,
    newEntry,
    showEvent,
    simulate,
    fetchEvent,
    openEntry,
    dropEntries,
    keepOpenEvent,
    openSample,
    stepEvent,
    closeEvent,
    setEditingDetector: (isEditingDetector: boolean): void => set({ isEditingDetector }),
  };
}
