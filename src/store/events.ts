// Opening, simulating and stepping through events.
import { proxy, wrap } from 'comlink';
import { extentOf, presetPose } from '../display/projection.ts';
import { defaultLayers } from '../display/settings.ts';
import { messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { findExperiment } from '../experiments/index.ts';
import type { Recipe } from '../simulation/simulate.ts';
import { openPreset } from './cuts.ts';
import type { Loader } from './loader.worker.ts';
import { experimentOf, get, notify, type OpenEvent, set } from './state.ts';

const loader = wrap<Loader>(new Worker(new URL('./loader.worker.ts', import.meta.url), { type: 'module' }));
let pending = 0;

async function whileLoading<Value>(
  label: string,
  load: (report: (label: string, fraction: number) => void) => Promise<Value>,
): Promise<Value | undefined> {
  pending++;
  set({ loading: { label, fraction: 0 } });
  try {
    // Reports come by another channel than the answer, and may arrive after it.
    return await load(proxy((now, fraction) => void (pending && set({ loading: { label: now, fraction } }))));
  } catch (error) {
    notify('error', messageOf(error));
    return undefined;
  } finally {
    if (!--pending) set({ loading: undefined });
  }
}

export function showEvent(event: OpenEvent): void {
  const state = get();
  if (event === state.event) return;
  if (event.experiment !== experimentOf(state).name) {
    const { chain, detector } = findExperiment(event.experiment);
    const pose = presetPose(
      'whole',
      state.display.view,
      extentOf(detector),
      state.viewport.width / state.viewport.height,
    );
    set({ layers: defaultLayers(chain), pose, scan: undefined, tuning: undefined, benchmarks: undefined });
  }
  const cleared = {
    outcome: undefined,
    failure: undefined,
    diagnosis: undefined,
    distributions: undefined,
    story: undefined,
    hover: undefined,
  };
  set({ ...cleared, event, selection: [], history: [], drawn: [], isIdle: false });
}

/** An event takes the place of an open one from the same files. */
function addEvents(added: OpenEvent[]): void {
  const isReplaced = (old: OpenEvent): boolean =>
    !old.recipe && added.some(({ name, recipe }) => !recipe && name === old.name);
  set({ events: [...get().events.filter((old) => !isReplaced(old)), ...added] });
  showEvent(added[0]);
  for (const warning of added.flatMap(({ warnings }) => warnings)) notify('error', warning);
}

export function simulateQuietly(experiment: string, { seed, pileup }: Recipe): Promise<CollisionEvent> {
  return loader.simulate(
    experiment,
    { seed, pileup },
    proxy(() => undefined),
  );
}

export async function openSample(experiment: string, { seed, pileup }: Recipe): Promise<void> {
  const known = get().events.find(
    (event) => event.experiment === experiment && event.recipe?.seed === seed && event.recipe.pileup === pileup,
  );
  if (known) return showEvent(known);
  const event = await whileLoading('Simulating', (report) => loader.simulate(experiment, { seed, pileup }, report));
  if (event) addEvents([{ ...event, recipe: { seed, pileup } }]);
}

/** Whatever fails is reported, and leaves the open events as they were. */
export async function openFiles(all: File[]): Promise<void> {
  const isPreset = ({ name }: File): boolean => /\.json$/i.test(name) && !/^summary/.test(name);
  const files = all.filter((file) => !isPreset(file));
  const earlier = get().event?.files ?? [];
  const opened = files.length
    ? await whileLoading('Reading', (report) => loader.open(files, earlier, report))
    : undefined;
  const events = opened?.events.map(({ event, names }) => ({
    ...event,
    files: names.flatMap((name) => [...files, ...earlier].find((file) => file.name === name) ?? []),
  }));
  if (events?.length) {
    set({ notices: [] });
    addEvents(events);
  }
  for (const note of opened?.notes ?? []) notify('note', note);
  for (const error of opened?.errors ?? []) notify('error', error);
  for (const preset of all.filter(isPreset)) await openPreset(preset);
}

/** Past the last event, a simulated one is followed by the next seed's. */
export async function stepEvent(by: 1 | -1): Promise<void> {
  const { events, event } = get();
  const next = event && events[events.indexOf(event) + by];
  if (next) showEvent(next);
  else if (by > 0 && event?.recipe)
    await openSample(event.experiment, { ...event.recipe, seed: event.recipe.seed + 1 });
}

export function closeEvent(): void {
  const { events, event } = get();
  const left = events.filter((other) => other !== event);
  if (!event || !left.length) return;
  set({ events: left });
  showEvent(left[Math.min(events.indexOf(event), left.length - 1)]);
}
