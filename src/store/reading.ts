// The reading of files, in the loader's worker.

import type { Detector } from '../event/detector.ts';
import { InputError, messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { readDetector } from '../formats/detector-file.ts';
import { type EventFiles, groupFiles, noEventError, readEvent } from '../formats/events.ts';
import type { Preview } from '../formats/format.ts';
import { type Choice, findHitHeader, MEANINGS, placesOf, signatureOf, UnclearTable } from '../formats/hits/columns.ts';
import { hitsFormat } from '../formats/hits/format.ts';
import { LIMITS } from '../formats/limits.ts';
import { type Preset, readPreset } from '../formats/preset.ts';
import type { GivenResult } from '../formats/results/given.ts';
import { Results } from '../formats/results/index.ts';
import { readHead, readText, type Source } from '../formats/source.ts';
import { firstRows } from '../formats/table/header.ts';

export type Report = (label: string, fraction: number) => void;
export type Remembered = Record<string, Choice>;

export type { Preview };

interface Listing {
  /** Each with the names of the files that it needs. */
  events: { handle: number; name: string; hasTruth: boolean; isResult: boolean; fileNames: string[] }[];
  /** The names of the events, new or open, that the files hold another tracker's result for. */
  results: string[];
  presets: (Preset & { file: string })[];
  lesson?: { file: string; text: string };
  seeding?: { file: string; text: string };
  /** One that came with no hits. */
  detector?: Detector;
  unclear?: Preview;
  errors: string[];
  /** About settings that were read all the same. */
  warnings: string[];
  notes: string[];
}

type Found = Awaited<ReturnType<typeof groupFiles>>;

/** The names of the listed events that have hits from files, and among them that of the one on screen. */
interface Open {
  names: string[];
  lone?: string;
}

const PREVIEW_ROWS = 6;

function sourceOf(file: File): Source {
  return {
    name: file.name,
    size: async () => file.size,
    async read(start, end) {
      try {
        return new Uint8Array(await file.slice(start, end).arrayBuffer());
      } catch (error) {
        throw new InputError(`${file.name}: the browser cannot read it (${messageOf(error)})`);
      }
    },
  };
}

async function previewOf(source: Source, remembered: Remembered, error?: UnclearTable): Promise<Preview | undefined> {
  const head = await readHead(source);
  const header = findHitHeader(head);
  if (!header) return undefined;
  const signature = signatureOf(header);
  const earlier = Object.hasOwn(remembered, signature) ? remembered[signature] : {};
  const places = placesOf(source.name, header, earlier.columns);
  const columns = Object.fromEntries(MEANINGS.map((meaning) => [meaning, header.columns[places[meaning] ?? -1] ?? '']));
  const rows = firstRows(head, header, PREVIEW_ROWS);
  return {
    file: source.name,
    signature,
    columns: header.columns,
    rows,
    choice: { ...earlier, columns, ...error?.suggestion },
    doubt: error?.doubt,
  };
}

async function previewOfEvent(
  { main, format }: EventFiles,
  remembered: Remembered,
  error?: UnclearTable,
): Promise<Preview | undefined> {
  if (format === hitsFormat) return previewOf(main, remembered, error);
  return format.preview?.(main, { detectors: {}, remembered }, error).catch(() => undefined);
}

export function createReader() {
  const listed = new Map<number, EventFiles>();
  /** By the event's name. */
  const dropped = new Map<string, () => Promise<GivenResult>>();
  let handles = 0;
  /** The built-in ones, as the page last sent them. */
  let detectors: Record<string, Detector> = {};

  /** The names of those events that the results are for. A lone table that names no event is for `lone`. */
  async function adoptResults(results: Results, names: string[], lone?: string): Promise<string[]> {
    const covered: string[] = [];
    for (const name of names) if (await results.has(name, name === lone)) covered.push(name);
    for (const name of covered) dropped.set(name, () => results.read(name, name === lone));
    return covered;
  }

  /** Results are for the events that came with them, or else for those that are open, or else are shown alone. */
  async function takeResults(found: Found, open: Open, listing: Listing): Promise<Found & { isBare?: boolean }> {
    const sources = found.skipped.flatMap(({ source, role }) =>
      ['assignment', 'results', 'detector'].includes(role ?? '') ? source : [],
    );
    const results = await Results.among([
      ...sources,
      ...found.events.flatMap(({ companions }) => companions.detector ?? []),
    ]);
    if (!results) return found;
    const events = found.events.filter(({ main }) => !results.owns(main));
    const skipped = found.skipped.filter(({ source }) => !results.owns(source));
    const given = events.map(({ name }) => name);
    const { names, lone } = events.length ? { names: given, lone: given[1] ? undefined : given[0] } : open;
    listing.results = await adoptResults(results, names, lone);
    const bare = events.length || listing.results.length ? [] : await results.events();
    if (bare.length) {
      listing.results = await adoptResults(
        results,
        bare.map(({ name }) => name),
      );
      return { events: bare, skipped, isBare: true };
    }
    if (!listing.results.length)
      listing.errors.push(
        names.length
          ? `${await results.describe()}, and not for ${lone ?? names[0]}${names[1] ? ' or the other events' : ''}`
          : `${await results.describe()}: open the hits first, or drop both together`,
      );
    return { events, skipped };
  }

  /** @param earlier the files of the open event, which truth or cells that come alone are taken to belong to. */
  async function list(
    files: File[],
    earlier: File[],
    remembered: Remembered,
    builtIn: typeof detectors,
    open: Open,
  ): Promise<Listing> {
    detectors = builtIn;
    const group = (some: File[]): ReturnType<typeof groupFiles> =>
      groupFiles(some.map(sourceOf), { detectors, remembered, adopt: true });
    let { events, skipped } = await group(files);
    if (
      !events.length &&
      skipped.some(
        ({ role }) =>
          role && ['labels', 'particles', 'beamSpot', 'cells', 'samples', 'modules', 'tracks'].includes(role),
      )
    )
      ({ events, skipped } = await group([
        ...files,
        ...earlier.filter(({ name }) => !files.some((file) => file.name === name)),
      ]));
    const listing: Listing = { events: [], results: [], presets: [], errors: [], warnings: [], notes: [] };
    const rest = await takeResults({ events, skipped }, open, listing).catch((error) => {
      listing.errors.push(messageOf(error));
      return {
        events,
        skipped: skipped.filter(({ role }) => role !== 'assignment' && role !== 'results'),
        isBare: false,
      };
    });
    ({ events, skipped } = rest);
    const warn = (text: string): void => void listing.warnings.push(`${text}.`);
    for (const event of events) {
      listed.set(++handles, event);
      const fileNames = [event.main, ...Object.values(event.companions)].map(({ name }) => name);
      listing.events.push({
        handle: handles,
        name: event.name,
        hasTruth: event.hasTruth,
        isResult: !!rest.isBare,
        fileNames,
      });
    }
    for (const entry of skipped) {
      const { source, role, error, isFault } = entry;
      try {
        if (role === 'preset') listing.presets.push({ ...(await readPreset(source, warn)), file: source.name });
        else if (role === 'lesson' || role === 'seeding')
          listing[role] = { file: source.name, text: await readText(source, LIMITS.jsonBytes) };
        else if (role === 'detector' && !events.length) listing.detector = await readDetector(source, warn);
        else if (error instanceof UnclearTable && !events.length)
          listing.unclear ??= await previewOf(source, remembered, error);
        else if (events.length && !isFault && role !== 'labels' && role !== 'particles')
          listing.notes.push(`Skipped ${source.name}: ${entry.reason}.`);
        else throw noEventError(entry);
      } catch (fault) {
        listing.errors.push(messageOf(fault));
      }
    }
    return listing;
  }

  async function read(
    handle: number,
    remembered: Remembered,
    report: Report,
  ): Promise<{ event?: CollisionEvent; unclear?: Preview; error?: string }> {
    const files = listed.get(handle) as EventFiles;
    const onProgress = (file: string, fraction: number): void => report(`Reading ${file}`, fraction);
    onProgress(files.main.name, 0);
    try {
      return { event: await readEvent(files, { detectors, remembered, onProgress }) };
    } catch (error) {
      return {
        error: messageOf(error),
        unclear: error instanceof UnclearTable ? await previewOfEvent(files, remembered, error) : undefined,
      };
    }
  }

  async function preview(handle: number, remembered: Remembered): Promise<Preview | undefined> {
    const files = listed.get(handle);
    return files && previewOfEvent(files, remembered);
  }

  function forget(unwanted: number[]): void {
    for (const handle of unwanted) listed.delete(handle);
  }

  function readResult(name: string): Promise<GivenResult> {
    return (dropped.get(name) as () => Promise<GivenResult>)();
  }

  return { list, read, readResult, preview, forget };
}
