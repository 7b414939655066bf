// Browser storage keeps the cuts across visits, and the address bar always holds a link to what is on screen.

import { z } from 'zod';
import { MATCHING_RULES, type MatchingRule } from '../analysis/quality.ts';
import { DEFAULT_DISPLAY } from '../display/settings.ts';
import { defaultsOf } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import { messageOf } from '../event/errors.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { EXPERIMENTS } from '../experiments/index.ts';
import { MEANINGS } from '../formats/columns.ts';
import { parseJson } from '../formats/json.ts';
import { restoreCuts } from './cuts.ts';
import { openSample } from './events.ts';
import { openHosted } from './files.ts';
import { readLink, writeLink } from './link.ts';
import { entryOf, experimentOf, get, notify, type State, set, store } from './state.ts';
import { flyToPreset, parseDisplay } from './view.ts';

const KEY = 'sagitta';
const STORAGE_VERSION = 1;
const schema = z.object({
  version: z.literal(STORAGE_VERSION),
  theme: z.enum(['dark', 'light']),
  rule: z.enum(Object.keys(MATCHING_RULES) as MatchingRule[]),
  cuts: z.record(z.string(), z.record(z.string(), z.unknown())),
  tables: z
    .record(
      z.string(),
      z.object({
        columns: z.partialRecord(z.enum(MEANINGS), z.string()).optional(),
        lengthUnit: z.enum(['mm', 'cm', 'm']).optional(),
        field: z.number().optional(),
        experiment: z.string().optional(),
      }),
    )
    .default({}),
});

function changedCuts({ cuts }: State, { name, chain }: Experiment): Values {
  const defaults = defaultsOf(chain);
  return Object.fromEntries(Object.entries(cuts[name]).filter(([key, value]) => value !== defaults[key]));
}

function load(): void {
  let text: string | null = null;
  try {
    text = localStorage.getItem(KEY);
    if (!text) return;
    const { theme, rule, cuts, tables } = parseJson(
      "This browser's saved settings",
      text,
      schema,
      `version ${STORAGE_VERSION}`,
    );
    for (const [experiment, values] of Object.entries(cuts)) restoreCuts('Saved cuts', experiment, values);
    set({ theme, rule, remembered: tables, past: [] });
  } catch (error) {
    // Storage may be switched off. What cannot be read is put aside, since the next change would overwrite it.
    if (!text) return;
    localStorage.setItem(`${KEY}-unread`, text);
    notify('error', `${messageOf(error)}. They are kept under the key ${KEY}-unread.`);
  }
}

function save(): void {
  const { theme, remembered: tables } = get();
  // An experiment's own rule comes and goes with its events.
  const rule = [experimentOf(get()).rule, 'upstream'].includes(get().rule) ? 'doubleMajority' : get().rule;
  const cuts = Object.fromEntries(EXPERIMENTS.map((experiment) => [experiment.name, changedCuts(get(), experiment)]));
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: STORAGE_VERSION, theme, rule, cuts, tables }));
  } catch {
    // The address bar still holds the cuts.
  }
}

export function currentLink(): string {
  const state = get();
  const { display, layers, pose, selection } = state;
  const entry = entryOf(state);
  const experiment = experimentOf(state);
  const hash = writeLink({
    experiment: experiment.name,
    recipe: entry?.sample?.detector ? undefined : entry?.sample?.recipe,
    cuts: changedCuts(state, experiment),
    display,
    layers,
    pose,
    selection,
  });
  const query = new URLSearchParams(location.search);
  query.delete('event');
  for (const url of entry?.urls ?? state.question?.urls ?? []) query.append('event', url);
  return `${location.href.split(/[?#]/)[0]}${query.size ? `?${query}` : ''}#${hash}`;
}

/** Opens what the address names, or else the first sample. */
async function followLink(): Promise<void> {
  const { link, problems } = readLink(location.hash);
  const experiment = EXPERIMENTS.find(({ name }) => name === link?.experiment) ?? EXPERIMENTS[0];
  const display = { ...DEFAULT_DISPLAY };
  for (const [name, given] of Object.entries(link?.display ?? {})) {
    try {
      Object.assign(display, parseDisplay(name, given));
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  if (problems.length) notify('error', `The link: ${problems.join('; ')}.`);
  if (link) restoreCuts('The link', link.experiment, link.cuts);
  const urls = new URLSearchParams(location.search).getAll('event');
  if (urls.length && !link?.recipe && !get().event) await openHosted(urls);
  if (link?.recipe || !get().event) await openSample(experiment.name, link?.recipe ?? experiment.samples[0]);
  if (!link) return;

  const { event, gpuStatus, outcome } = get();
  const counts = {
    hit: event?.measurements.hits.count,
    particle: event?.truth?.particles.length,
    track: outcome?.result.tracks.length,
    vertex: outcome?.result.vertices.length,
    item: undefined,
  };
  const layers = [...(link.layers ?? get().layers), ...(gpuStatus === 'absent' ? ['truth'] : [])];
  set({
    display,
    layers,
    selection: link.selection.filter(({ kind, index }) => index < (counts[kind] ?? Number.POSITIVE_INFINITY)),
  });
  if (link.pose) set({ pose: link.pose });
  else flyToPreset('whole');
}

export async function startPersistence(): Promise<void> {
  if (matchMedia('(prefers-color-scheme: light)').matches) set({ theme: 'light' });
  load();
  await followLink();
  addEventListener('hashchange', followLink);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const updateAddress = (): void => history.replaceState(null, '', currentLink());
  store.subscribe((state, previous) => {
    const changed = (...keys: (keyof State)[]): boolean => keys.some((key) => state[key] !== previous[key]);
    if (changed('cuts', 'theme', 'rule', 'remembered')) save();
    if (!changed('cuts', 'event', 'display', 'layers', 'pose', 'selection')) return;
    // Browsers limit how often the address may change. Until it does, a stale link must not outrank the saved cuts.
    if (changed('cuts') && location.hash) history.replaceState(null, '', location.href.split('#')[0]);
    clearTimeout(timer);
    timer = setTimeout(updateAddress, 300);
  });
}
