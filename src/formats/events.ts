// Sorts a heap of files into events, and reads each when it is asked for.

import { InputError, messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { groupBy } from '../event/lists.ts';
import { BadEntry, isArchive, unpack } from './archive.ts';
import { readDetector } from './detector-file.ts';
import { COMPANIONS, type EventFiles, type Format, type Listing } from './format.ts';
import { UnclearTable } from './hits/columns.ts';
import { hitsFormat } from './hits/format.ts';
import { LIMITS } from './limits.ts';
import type { ReadOptions } from './options.ts';
import { baseNameOf, eventKeyOf, folderOf, identify, type Role, stemOf } from './roles.ts';
import type { Source } from './source.ts';
import { UnreadFormat } from './unread.ts';

export type { EventFiles };

type Companion = (typeof COMPANIONS)[number];

export interface Skipped {
  source: Source;
  /** Absent if the file is nothing that we read, and `error` then says why. */
  role?: Role;
  error?: unknown;
  /** True where a file that should hold events is damaged, or past a limit. */
  isFault?: boolean;
  reason: string;
}

export interface Grouping extends ReadOptions {
  /** A lone event also takes companions whose names do not match its own. */
  adopt?: boolean;
  /** Set where the caller runs `adoptFiles` itself, on several groups together. */
  isPart?: boolean;
  /** Companions that belong to every event, wherever they lie. */
  shared?: EventFiles['companions'];
}

/** The companions without which an event is reconstructed just the same. */
const TRUTHS = ['labels', 'particles', 'simulated'] as const;

const isCompanion = (role: Role): role is Companion => (COMPANIONS as readonly Role[]).includes(role);

/** A part's name goes into file names. */
function nameOfPart(stem: string, part: string): string {
  return `${stem}-${part.replace(/[^\p{L}\p{N}.-]+/gu, '_').slice(0, 100)}`;
}

async function eventsIn(main: Source, format: Format, options: ReadOptions): Promise<EventFiles[]> {
  const listing: Listing = (await format.list?.(main, options).catch(() => undefined)) ?? {};
  const {
    name = baseNameOf(main).replace(/(?<=.)-(hits|clusters|measurements)$/i, ''),
    parts = [],
    isNumbered = false,
    hasTruth = false,
  } = listing;
  const whole: EventFiles = { name, main, format, companions: {}, hasTruth };
  if (parts.length > LIMITS.entries)
    throw new InputError(`${main.name}: it has over ${LIMITS.entries} events, which is the limit`);
  if (parts.length < (isNumbered ? 1 : 2)) return [{ ...whole, part: parts[0] }];
  const names = new Set<string>();
  return parts.map((part, i) => {
    const own = names.has(nameOfPart(name, part)) ? `${nameOfPart(name, part)}-${i + 1}` : nameOfPart(name, part);
    names.add(own);
    return { ...whole, name: own, part };
  });
}

function attach(events: EventFiles[], companions: [Source, Companion][], { adopt }: Grouping): Skipped[] {
  const byKey = groupBy(events, ({ main }) => eventKeyOf(main));
  // Full truth comes before labels, labels before partial ones, and an event's own detector before its folder's.
  // ACTS's simulated particles include the secondaries, which its generated ones lack.
  const rank = ([source]: [Source, Role]): number =>
    ['-detector', '-truth', '-labels', '-pixel-labels', '_simulated', '_initial'].findLastIndex((end) =>
      stemOf(source).endsWith(end),
    ) >>> 0;
  return companions
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap(([source, role]) => {
      const isGeometry = role === 'modules' || role === 'detector';
      const isForFolder = role === 'modules' || (role === 'detector' && baseNameOf(source) === 'detector');
      let owners = isForFolder
        ? events.filter(({ main }) => main.name.startsWith(folderOf(source)))
        : (byKey.get(eventKeyOf(source)) ?? []);
      if (adopt && !owners.length && (isGeometry || (events.length === 1 && !/\d{3}/.test(baseNameOf(source)))))
        owners = events;
      // One file of truth cannot be shared among the events of a table.
      if (!isGeometry && owners.some(({ main }, i) => i && main === owners[i - 1].main)) owners = [];
      for (const event of owners) {
        event.companions[role] ??= source;
        event.hasTruth ||= role === 'labels';
      }
      return owners.length
        ? []
        : {
            source,
            role,
            reason: isGeometry
              ? 'it describes a detector, and no hits came with it'
              : /\.parquet$/i.test(source.name)
                ? 'no hits of its events came with it'
                : 'it belongs with a hits file of the same name',
          };
    });
}

const REASONS: Partial<Record<Role, string>> = {
  preset: 'it is a preset',
  lesson: 'it is a lesson',
  seeds: 'it lists seeds',
  seeding: "it holds settings for ACTS's seeding, which --acts-seeding takes",
  results: 'it holds results',
  assignment: 'it holds results',
  tracks: 'it holds tracks, and the hits that they are of did not come with it',
  particleTree: "it holds ACTS's particles, and the hits that they are of did not come with it",
  fittedVertices: 'it holds fitted vertices',
  reference: 'it lists momenta, and has neither hits nor track parameters',
};

/** Sets each event's `pool`. */
export function poolEvents(events: EventFiles[]): EventFiles[] {
  for (const group of groupBy(events, ({ main, format }) => `${format.title}/${folderOf(main)}`).values()) {
    const pool = [...new Set(group.map(({ main }) => main))].sort((a, b) => (a.name < b.name ? -1 : 1));
    const poolCompanions = new Map(group.map(({ main, companions }) => [main, companions]));
    for (const event of group) Object.assign(event, { pool, poolCompanions });
  }
  return events;
}

/** Lets each format find its events' companions by their content. Gives the files that no event took. */
export async function adoptFiles(
  events: EventFiles[],
  skipped: Skipped[],
  options: ReadOptions,
  beside: Source[] = [],
): Promise<Skipped[]> {
  const others = [...skipped.flatMap(({ source, role }) => (role ? source : [])), ...beside];
  for (const [format, own] of groupBy(events, ({ format }) => format)) await format.adopt?.(own, others, options);
  const taken = new Set(
    events.flatMap(({ format, companions, beside = [] }) =>
      format.adopt ? [...Object.values(companions), ...beside] : [],
    ),
  );
  return skipped.filter(({ source }) => !taken.has(source));
}

export async function groupFiles(
  given: Source[],
  options: Grouping,
): Promise<{ events: EventFiles[]; skipped: Skipped[] }> {
  const found: EventFiles[][] = [];
  const skipped: Skipped[] = [];
  const companions: Parameters<typeof attach>[1] = [];
  const skip = (source: Source, error: unknown, isFault: boolean): [] => {
    skipped.push({
      source,
      error,
      isFault,
      reason: messageOf(error)
        .replace(source.name, '')
        .replace(/^[:,] /, ''),
    });
    return [];
  };
  for (const outer of given) {
    const isZip = await isArchive(outer).catch(() => false);
    for (const source of isZip
      ? await unpack(outer).catch((error) => skip(outer, error, !(error instanceof UnreadFormat)))
      : [outer]) {
      try {
        const role = await identify(source, options);
        if (typeof role !== 'string') found.push(await eventsIn(source, role, options));
        else if (isCompanion(role)) companions.push([source, role]);
        else skipped.push({ source, role, reason: REASONS[role] as string });
      } catch (error) {
        // An archive's own header says nothing.
        if (!isZip || baseNameOf(source) !== 'Header')
          skip(source, error, /which is the limit|is damaged/.test(messageOf(error)));
      }
    }
  }

  const measured = new Map(
    found.flat().flatMap((event) => (event.format.takesHits ? [[eventKeyOf(event.main), event]] : [])),
  );
  const mapped = new Set(companions.flatMap(([source, role]) => (role === 'map' ? eventKeyOf(source) : [])));
  const borrowers = groupBy(
    found.flat().filter(({ format, main }) => format.borrowsHits && mapped.has(eventKeyOf(main))),
    ({ main }) => eventKeyOf(main),
  );
  const events = found.flat().filter(({ format, main, hasTruth }) => {
    if (format !== hitsFormat || !/hits$/i.test(stemOf(main))) return true;
    const owner = measured.get(eventKeyOf(main));
    for (const user of [...(owner ? [owner] : []), ...(borrowers.get(eventKeyOf(main)) ?? [])])
      Object.assign(user, { hasTruth, companions: { simulated: main } });
    return !owner;
  });
  for (const event of events) event.companions = { ...event.companions, ...options.shared };
  skipped.push(...attach(events, companions, options));
  return { events: poolEvents(events), skipped: options.isPart ? skipped : await adoptFiles(events, skipped, options) };
}

/** An event opens without its truth, if that is in a bad entry of an archive. */
async function readSparing(files: EventFiles, options: ReadOptions): Promise<CollisionEvent> {
  try {
    return await files.format.read(files, options);
  } catch (error) {
    const lost = error instanceof BadEntry && TRUTHS.find((role) => files.companions[role]?.name === error.entry);
    if (!lost) throw error;
    const event = await readSparing({ ...files, companions: { ...files.companions, [lost]: undefined } }, options);
    return { ...event, warnings: [`${error.message}; the entry is left out`, ...event.warnings] };
  }
}

export async function readEvent(files: EventFiles, given: ReadOptions): Promise<CollisionEvent> {
  const beside = !given.detector && !given.detectors[given.experiment ?? ''] && files.companions.detector;
  const warnings: string[] = [];
  const options = beside ? { ...given, detector: await readDetector(beside, (text) => warnings.push(text)) } : given;
  const event = await readSparing(files, options);
  return warnings.length ? { ...event, warnings: [...warnings, ...event.warnings] } : event;
}

export function noEventError({ source, reason, error, isFault }: Skipped): unknown {
  return isFault || error instanceof UnclearTable ? error : new InputError(`${source.name} is no event: ${reason}`);
}
