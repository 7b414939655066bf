// The list of events, which are read or simulated when they are first wanted.
import { extentOf, presetPose } from '../display/projection.ts';
import { defaultLayers, viewsOf } from '../display/settings.ts';
import { type Detector, hasSensor } from '../event/detector.ts';
import { experimentFor } from '../experiments/index.ts';
import type { Recipe } from '../simulation/simulate.ts';
import { loader, silently, whileLoading } from './loader.ts';
import type { Preview } from './loader.worker.ts';
import { entryOf, experimentOf, get, type Listed, notify, type OpenEvent, set } from './state.ts';

/** The events that are kept in memory. Any other is read again. */
const MOST_KEPT = 8;
const kept = new Map<number, OpenEvent>();
let ids = 0;
/** The entry that was asked for last, which a slower, earlier one must not displace. */
let wanted: Listed | undefined;

export function newEntry(entry: Omit<Listed, 'id'>): Listed {
  return { ...entry, id: ++ids };
}

/** Edits to a detector hold for every event with the same layers. */
export function geometryKeyOf(event: OpenEvent): string {
  return (
    event.experiment +
    experimentFor(event)
      .detector.layers.map(({ name, position }) => `${name}@${position}`)
      .join()
  );
}

export function withEdits(event: OpenEvent): OpenEvent {
  const detector = get().edits[geometryKeyOf(event)];
  return detector ? { ...event, detector } : event;
}

export function showEvent(event: OpenEvent): void {
  const state = get();
  const [{ name, chain, detector, rule }, before] = [experimentFor(event), experimentOf(state)];
  const [layers, usual] = [defaultLayers(chain, detector), defaultLayers(before.chain, before.detector)];
  if (name !== before.name || layers.join() !== usual.join()) set({ layers });
  if (name !== before.name) {
    const isChosen = state.display.view !== before.view && state.display.view in viewsOf(detector);
    const view = experimentFor(event).view ?? (isChosen ? state.display.view : '3d');
    const display = { ...state.display, view, magnify: 0, time: 0, timeSpan: 0 } as const;
    set({ display, scan: undefined, tuning: undefined, benchmarks: undefined });
  } else set({ display: { ...state.display, time: 0 } });
  if (rule !== before.rule || (state.rule === 'upstream' && !hasSensor(detector, 'straight')))
    set({ rule: rule ?? 'doubleMajority' });
  const [extent, old] = [extentOf(detector), extentOf(before.detector)];
  if (name !== before.name || Math.abs(Math.log(extent.radius / old.radius)) > 0.2)
    set({ pose: presetPose('whole', get().display.view, extent, state.viewport.width / state.viewport.height) });
  const cleared = {
    outcome: undefined,
    failure: undefined,
    diagnosis: undefined,
    distributions: undefined,
    story: undefined,
    heat: undefined,
    hover: undefined,
  };
  set({ ...cleared, event, selection: [], history: [], drawn: [], isIdle: false });
}

/** What reading taught of an entry is noted on it. */
export async function fetchEvent(
  entry: Listed,
  report = silently() as (label: string, fraction: number) => void,
  remembered = get().remembered,
): Promise<{ event?: OpenEvent; unclear?: Preview }> {
  const { id, sample, handle = 0 } = entry;
  let event = kept.get(id);
  if (!event) {
    const read = sample
      ? { event: await loader.simulate(sample, sample.recipe, report) }
      : await loader.read(handle, remembered, report);
    event = read.event && { ...read.event, id, recipe: sample?.recipe };
    const { hits, tracks } = event?.measurements ?? {};
    Object.assign(entry, {
      error: 'error' in read ? read.error : undefined,
      experiment: event?.experiment,
      size: hits && { hits: hits.count, tracks: tracks?.length },
    });
    set({ events: [...get().events] });
    if (!event) return { unclear: 'unclear' in read ? read.unclear : undefined };
  }
  kept.delete(id);
  kept.set(id, event);
  for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
  return { event };
}

/** Whether it could be read. If not, the open event stays. */
export async function openEntry(entry: Listed): Promise<boolean> {
  wanted = entry;
  const { event, unclear } =
    (await whileLoading(entry.sample ? 'Simulating' : 'Reading', (report) => fetchEvent(entry, report))) ?? {};
  if (wanted !== entry) return true;
  if (unclear) set({ question: { ...unclear, files: entry.files ?? [], urls: entry.urls } });
  else if (entry.error) notify('error', entry.error);
  if (!event) return false;
  if (!get().events.includes(entry)) set({ events: [...get().events, entry] });
  if (event.id !== get().event?.id) for (const warning of event.warnings) notify('error', warning);
  showEvent(withEdits(event));
  return true;
}

export function dropEntries(unwanted: Listed[]): void {
  const gone = new Set(unwanted);
  set({ events: get().events.filter((entry) => !gone.has(entry)) });
  for (const { id } of unwanted) kept.delete(id);
  void loader.forget(unwanted.flatMap(({ handle }) => handle ?? []));
}

export async function openSample(experiment: string, { seed, pileup }: Recipe, detector?: Detector): Promise<void> {
  const known = get().events.find(
    ({ sample }) =>
      sample?.experiment === experiment &&
      sample.recipe.seed === seed &&
      sample.recipe.pileup === pileup &&
      sample.detector === detector,
  );
  if (known && known === entryOf(get())) return;
  await openEntry(
    known ??
      newEntry({
        name: `Simulated, seed ${seed}`,
        hasTruth: true,
        sample: { experiment, detector, recipe: { seed, pileup } },
      }),
  );
}

/** Passes over entries that cannot be read. Past the last event, a simulated one is followed by the next seed's. */
export async function stepEvent(by: 1 | -1): Promise<void> {
  const { events } = get();
  const current = entryOf(get());
  if (!current) return;
  for (let at = events.indexOf(current) + by; events[at]; at += by)
    if (!events[at].error && ((await openEntry(events[at])) || get().question)) return;
  const { sample } = current;
  if (by > 0 && sample && current === events.at(-1))
    await openSample(sample.experiment, { ...sample.recipe, seed: sample.recipe.seed + 1 }, sample.detector);
}

export async function closeEvent(): Promise<void> {
  const current = entryOf(get());
  if (current !== get().events.at(-1)) await stepEvent(1);
  if (current === entryOf(get())) await stepEvent(-1);
  if (current && current !== entryOf(get())) dropEntries([current]);
}
