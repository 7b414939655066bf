// Browser storage keeps the cuts across visits, and the address bar always holds a link to what is on screen.

import { MATCHING_RULES, USUAL_RULE } from '../analysis/rules.ts';
import { messageOf, quote } from '../event/errors.ts';
import { FIRST } from '../experiments/lazy.ts';
import { readLink } from './link.ts';
import { type Core, experimentOf, type State } from './state.ts';
import type { Stored } from './storage-format.ts';
import { MODES } from './view.ts';
import type { Actions } from './workbench.ts';

const KEY = 'sagitta';
const VIEWED = ['display', 'layers', 'pose', 'selection', 'mode', 'sliders'] as const;

export async function startPersistence(core: Core, actions: Actions): Promise<void> {
  const { get, set, subscribe, notify, page } = core;
  const { location, history } = page;
  const { currentLink, showLink, returnToSavedCuts, openSample } = actions;
  /** An embedded page shows what its author chose, and neither reads nor changes its visitor's own settings. */
  let isStoring = readLink(location.hash).link?.mode !== 'embed';

  async function load(): Promise<void> {
    let text: string | null = null;
    try {
      text = page.localStorage.getItem(KEY);
      if (!text) return;
      const { theme, rule, cuts, tables } = (await import('./storage-format.ts')).parseStored(text);
      set({ theme, rule, remembered: tables, savedCuts: cuts });
      returnToSavedCuts();
    } catch (error) {
      // Storage may be switched off. What cannot be read is put aside, since the next change would overwrite it.
      if (!text) return;
      page.localStorage.setItem(`${KEY}-unread`, text);
      notify('error', `${messageOf(error)}. They are kept under the key ${KEY}-unread.`);
    }
  }

  function save(): void {
    const { theme, remembered: tables, lesson, cuts } = get();
    // A lesson's cuts are its own.
    if (!lesson) set({ savedCuts: { ...get().savedCuts, ...cuts } });
    if (!isStoring) return;
    // An experiment's own rule comes and goes with its events.
    const isOwn = get().rule === experimentOf(get()).rule || MATCHING_RULES[get().rule].needsSecondTracker;
    const rule = isOwn ? USUAL_RULE : get().rule;
    const stored: Stored = { version: 1, theme, rule, cuts: get().savedCuts, tables };
    try {
      page.localStorage.setItem(KEY, JSON.stringify(stored));
    } catch {
      // The address bar still holds the cuts.
    }
  }

  /** Opens what the address names, or else the first sample. */
  async function followAddress(address: string): Promise<void> {
    const { link, problems } = readLink(new URL(address).hash);
    const urls = new URLSearchParams(location.search).getAll('event');
    const openHosted = async (): Promise<boolean> =>
      urls.length > 0 && !get().event && (await import('./files.ts')).fileActions(core, actions).openHosted(urls);
    const mode = MODES.find((known) => known === (link?.mode ?? 'work'));
    if (!mode) problems.push(`mode must be one of ${MODES.join(', ')}, not ${quote(link?.mode ?? '')}`);
    isStoring &&= mode !== 'embed';
    if (link) set({ mode: mode ?? 'work', sliders: link.sliders });
    if (link?.theme === 'dark' || link?.theme === 'light') set({ theme: link.theme });

    const lessons = async () => (await import('./lesson.ts')).lessonActions(core, actions);
    if (link?.lesson) await (await lessons()).openBuiltInLesson(link.lesson.name, link.lesson.step - 1);
    else if (link) {
      if (get().lesson) (await lessons()).dropLesson();
      await showLink(link, openHosted);
    } else await openHosted();
    // Only now, as opening a file clears the notices.
    if (problems.length) notify('error', `The link: ${problems.join('; ')}.`);
    if (!get().event && !get().loading) await openSample({ experiment: FIRST.name, recipe: FIRST.samples[0] });
  }

  if (page.matchMedia('(prefers-color-scheme: light)').matches) set({ theme: 'light' });
  if (isStoring) await load();
  // By the time that this is heard, the address may have been rewritten for the screen as it was.
  page.addEventListener('hashchange', ({ newURL }) => followAddress(newURL));
  await followAddress(location.href);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const updateAddress = (): void => history.replaceState(null, '', currentLink());
  subscribe((state, previous) => {
    const changed = (...keys: (keyof State)[]): boolean => keys.some((key) => state[key] !== previous[key]);
    if (changed('cuts', 'theme', 'rule', 'remembered')) save();
    if (!changed('cuts', 'reconstructible', 'roi', 'event', 'lesson', ...VIEWED)) return;
    // Browsers limit how often the address may change. Until it does, a stale link must not outrank the saved cuts.
    if (changed('cuts') && location.hash) history.replaceState(null, '', location.href.split('#')[0]);
    clearTimeout(timer);
    timer = setTimeout(updateAddress, 300);
  });
}
