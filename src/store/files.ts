// Opening files, from the user's machine or from a server. Whatever fails is reported, and loses nothing that is open.

import { seedingExchangeOf } from '../analysis/seeds.ts';
import { counted } from '../event/counts.ts';
import { InputError, messageOf, quote } from '../event/errors.ts';
import { CATALOGUE } from '../experiments/catalogue.ts';
import { detectorsOf, findExperiment } from '../experiments/registry.ts';
import { experimentOfDetector } from '../families/family.ts';
import type { Choice } from '../formats/hits/columns.ts';
import { LIMITS } from '../formats/limits.ts';
import type { Preset } from '../formats/preset.ts';
import { joinBytes, tooLarge } from '../formats/source.ts';
import { type Listed, questionAbout } from './events.ts';
import type { Report } from './reading.ts';
import { type Core, entryOf, experimentOf } from './state.ts';
import type { Actions } from './workbench.ts';

const MAX_SHOWN = 2;

interface Opening {
  urls?: string[];
  remembered?: Record<string, Choice>;
  /** The event to show, if not the first. */
  eventName?: string;
}

async function download(address: string, base: string, reportProgress: Report): Promise<File> {
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InputError(`The link's event ${quote(address)} is no http or https address`);
  const advice = 'Download the file and drop it here instead.';
  const response = await fetch(url, { credentials: 'omit' }).catch(() => {
    throw new InputError(
      `${url.href}: the server did not answer, or does not let other sites read the file (CORS). ${advice}`,
    );
  });
  if (!response.ok || !response.body)
    throw new InputError(`${url.href}: the server refused, with ${response.status} ${response.statusText}`.trim());
  if (response.headers.get('content-type')?.startsWith('text/html'))
    throw new InputError(`${url.href}: the server sent a web page, and not the file. Link to the raw file.`);
  const total = Number(response.headers.get('content-length'));
  const reader = response.body.getReader();
  const chunks: Uint8Array[] = [];
  for (let length = 0; ; ) {
    const { value } = await reader
      .read()
      .catch((error) => Promise.reject(new InputError(`${url.href}: the download broke off (${messageOf(error)})`)));
    if (!value) break;
    chunks.push(value);
    length += value.length;
    if (Math.max(length, total) > LIMITS.bytes) {
      void reader.cancel();
      throw tooLarge(url.href);
    }
    reportProgress(`Fetching from ${url.host}`, total ? Math.min(1, length / total) : 0);
  }
  return new File([joinBytes(chunks)], url.pathname.replace(/^.*\//, '') || 'event');
}

export function fileActions(core: Core, actions: Actions) {
  const { get, set, notify, loader, page } = core;
  const { dropEntries, fetchEvent, newEntry, openEntry, openSample, whileLoading } = actions;

  async function adoptPreset({ file, experiment, values }: Preset & { file: string }): Promise<void> {
    if ((await actions.restoreCuts(file, experiment, values)) && experiment !== experimentOf(get()).name)
      notify('note', `${file} set the cuts for ${experiment} events, and the open event is not one.`);
  }

  async function adoptSeeding({ file, text }: { file: string; text: string }): Promise<void> {
    try {
      const { parse } = await seedingExchangeOf(experimentOf(get()));
      const values = await parse(file, text, (warning) => notify('warning', warning));
      actions.changeCuts(values);
      set({ tab: 'seeds' });
    } catch (error) {
      notify('error', messageOf(error));
    }
  }

  function tell(kind: 'note' | 'error', texts: string[]): void {
    for (const text of texts.slice(0, MAX_SHOWN)) notify(kind, text);
    if (texts.length > MAX_SHOWN)
      notify(
        kind,
        `And ${counted(texts.length - MAX_SHOWN, 'more files')} ${kind === 'note' ? 'skipped' : 'not read'}.`,
      );
  }

  /** Reads entries in turn until one is sound or unclear. */
  async function firstSound(entries: Listed[], remembered: Record<string, Choice>): Promise<Listed | undefined> {
    // What is unclear of one event is so of its whole file, which may have thousands.
    const doubted = new Set<string | undefined>();
    for (const entry of entries) {
      if (doubted.has(entry.files?.[0]?.name)) continue;
      const { event, unclear } = (await whileLoading('Reading', () => fetchEvent(entry, remembered))) ?? {};
      if (event) return entry;
      if (unclear) doubted.add(unclear.file);
      if (unclear && !get().question) set({ question: questionAbout(entry, unclear) });
      if (unclear && entries.length === 1) entry.error = undefined;
    }
    return undefined;
  }

  /** Another tracker takes the place of pinned cuts as the baseline, on an event that it has tracks for. */
  async function showResults(names: string[], isOpened: boolean): Promise<void> {
    const covered = get().events.filter(({ name, sample }) => !sample && names.includes(name));
    if (covered.length && !covered.some(({ id }) => id === get().event?.id)) await openEntry(covered[0]);
    else if (!isOpened) set({ notices: [] });
    set({ baseline: undefined, ...(!get().event?.isResult && { tab: 'compare' }) });
  }

  /** Whether an event was opened. Only that one is read now, and the others when they are asked for. */
  async function openFiles(
    files: File[],
    { urls, remembered = get().remembered, eventName }: Opening = {},
  ): Promise<boolean> {
    const earlier = entryOf(get())?.files ?? [];
    if (!files.length) return false;
    const listing = await whileLoading('Reading', async () => {
      // A file may be of any experiment.
      const experiments = await Promise.all(CATALOGUE.map(({ name }) => actions.loadExperiment(name)));
      const withHits = get().events.filter(({ sample, isResult }) => !sample && !isResult);
      const open = {
        names: withHits.map(({ name }) => name),
        lone: withHits.find(({ id }) => id === get().event?.id)?.name,
      };
      return loader.list(files, earlier, remembered, detectorsOf(experiments), open);
    });
    if (!listing) return false;
    set({ question: listing.unclear && { ...listing.unclear, files, urls } });
    if (listing.results.length) set({ results: new Set([...(get().results ?? []), ...listing.results]) });
    const byName = new Map([...earlier, ...files].map((file) => [file.name, file]));
    // An entry of an archive is named after the archive.
    const outerOf = (name: string): File[] =>
      byName.has(name) || !name.includes('/') ? [byName.get(name) ?? []].flat() : outerOf(name.replace(/\/[^/]*$/, ''));
    const entries = listing.events.map(({ fileNames, ...entry }) =>
      newEntry({ ...entry, urls, files: [...new Set(fileNames.flatMap(outerOf))] }),
    );
    const allFiles = [...new Set(entries.flatMap((entry) => entry.files ?? []))];
    for (const entry of entries) entry.allFiles = allFiles;
    const rank = ({ name }: Listed): number => Number(name !== eventName);
    const first = await firstSound(
      entries.toSorted((a, b) => rank(a) - rank(b)),
      remembered,
    );
    if (first) {
      // An event takes the place of an open one of the same name.
      const names = new Set(entries.filter(({ error }) => !error).map(({ name }) => name));
      const replaced = get().events.filter(({ name, sample }) => !sample && names.has(name));
      set({ notices: [], remembered, events: [...get().events, ...entries] });
      await openEntry(first);
      dropEntries(replaced);
    } else dropEntries(entries);
    if (listing.results.length) await showResults(listing.results, !!first);
    tell('note', listing.notes);
    tell('error', [...listing.errors, ...entries.flatMap(({ error }) => error ?? [])]);
    for (const text of listing.warnings) notify('warning', text);
    const name = listing.detector && experimentOfDetector(listing.detector);
    if (name)
      await openSample({ experiment: name, recipe: findExperiment(name).samples[0], detector: listing.detector });
    for (const preset of listing.presets) await adoptPreset(preset);
    if (listing.seeding) await adoptSeeding(listing.seeding);
    if (listing.lesson)
      await (await import('./lesson.ts'))
        .lessonActions(core, actions)
        .openLesson(listing.lesson.file, listing.lesson.text);
    return !!first;
  }

  /** The choice is remembered, for every table with these columns, once it has opened an event. */
  async function answerQuestion(choice: Choice): Promise<void> {
    const { question, remembered } = get();
    if (!question) return;
    const isOpened = await openFiles(question.files, {
      urls: question.urls,
      eventName: question.eventName,
      remembered: { ...remembered, [question.signature]: choice },
    });
    if (isOpened || get().question) return;
    const failure = get().notices.at(-1);
    set({
      question: { ...question, choice, doubt: failure?.text },
      notices: get().notices.filter((notice) => notice !== failure),
    });
  }

  function forgetChoice(signature: string): void {
    set({
      question: undefined,
      remembered: Object.fromEntries(Object.entries(get().remembered).filter(([key]) => key !== signature)),
    });
  }

  async function askAboutColumns(): Promise<void> {
    const entry = entryOf(get());
    const preview = await loader.preview(entry?.handle ?? 0, get().remembered);
    if (entry && preview) set({ question: questionAbout(entry, preview) });
    else notify('note', 'This event is not from a table of hits.');
  }

  /** The addresses may be an event and its companions. */
  async function openHosted(urls: string[]): Promise<boolean> {
    const fetchFile = (url: string): Promise<File> => download(url, page.location.href, actions.reportProgress);
    const files = await whileLoading('Fetching', () => Promise.all(urls.map(fetchFile)));
    return !!files && openFiles(files, { urls });
  }

  const dismissQuestion = (): void => set({ question: undefined });

  return { openFiles, answerQuestion, dismissQuestion, forgetChoice, askAboutColumns, openHosted };
}
