import { open, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, normalize } from 'node:path';
import { InputError, messageOf } from '../event/errors.ts';
import {
  adoptFiles,
  type EventFiles,
  type Grouping,
  groupFiles,
  noEventError,
  poolEvents,
  type Skipped,
} from '../formats/events.ts';
import { UnclearTable } from '../formats/hits/columns.ts';
import { baseNameOf, eventKeyOf, identify } from '../formats/roles.ts';
import type { Source } from '../formats/source.ts';

type Found = Awaited<ReturnType<typeof groupFiles>>;

/** Lies in a folder while `simulate` writes to it. */
export const UNFINISHED_SIMULATION = 'simulation-unfinished.txt';
const FOLDER_DEPTH = 3;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file of that name is in the way',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

/** For `catch`: turns a file-system error into a line that names the path. */
export function faultAt(path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw new InputError(`${path}: ${CAUSES[error.code ?? ''] ?? messageOf(error)}`);
  };
}

async function readRange(path: string, start: number, end: number): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export function fileSource(path: string): Source {
  return {
    name: path,
    size: () => stat(path).then(({ size }) => size, faultAt(path)),
    read: (start, end) => readRange(path, start, end).catch(faultAt(path)),
  };
}

async function entriesOf(folder: string): Promise<{ sources: Source[]; folders: string[] }> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(faultAt(folder));
  const paths = (isFolder: boolean): string[] =>
    entries
      .filter((entry) =>
        isFolder ? entry.isDirectory() && entry.name[0] !== '.' : entry.isFile() || entry.isSymbolicLink(),
      )
      .map(({ name }) => join(folder, name))
      .sort();
  return { sources: paths(false).map(fileSource), folders: paths(true) };
}

/** A folder's own events, or if it has none, those of the folders in it. */
async function eventsInFolder(path: string, options: Grouping, depth = 0): Promise<Found> {
  const { sources, folders } = await entriesOf(path);
  const found = await groupFiles(sources, options);
  const mark = found.skipped.find(({ source }) => basename(source.name) === UNFINISHED_SIMULATION);
  if (mark) mark.reason = 'it says that the simulation into this folder has not finished, so events may be missing';
  // What lies deeper in such a folder is the earlier simulation, set aside.
  for (const folder of found.events.length || mark || depth === FOLDER_DEPTH ? [] : folders) {
    const { events, skipped } = await eventsInFolder(folder, options, depth + 1);
    [found.events, found.skipped] = [found.events.concat(events), found.skipped.concat(skipped)];
  }
  return found;
}

/** Companions beside a file are picked up, and stand for their event, so that a shell pattern may name all the files. */
async function eventsOfFile(path: string, options: Grouping): Promise<Found> {
  const source = fileSource(normalize(path));
  const isOwn = ({ name }: Source): boolean => name === source.name || name.startsWith(`${source.name}/`);
  const beside = (await entriesOf(dirname(path))).sources.filter(
    (other) => !isOwn(other) && (eventKeyOf(other) === eventKeyOf(source) || /^detectors?$/.test(baseNameOf(other))),
  );
  const { events, skipped } = await groupFiles([source, ...beside], options);
  const own = events.filter(({ main }) => isOwn(main));
  const isCompanion = events.some(({ companions }) => Object.values(companions).includes(source));
  return { events: own.length || !isCompanion ? own : events, skipped: skipped.filter((entry) => isOwn(entry.source)) };
}

/** A detector or a detectors.csv among the inputs is for all the events. */
async function sharedAmong(paths: string[], options: Grouping): Promise<EventFiles['companions']> {
  const shared: EventFiles['companions'] = {};
  for (const source of paths.filter((path) => /detector[^/\\]*$|\.json$/i.test(path)).map(fileSource)) {
    const role = await identify(source, options).catch(() => undefined);
    if (role === 'modules' || (role === 'detector' && !source.name.endsWith('-detector.json'))) shared[role] = source;
  }
  return shared;
}

/** Companions that are known by their content may be among any of the inputs, or beside a file that is one. */
async function adoptAmong(
  all: (Found & { path: string; isFolder: boolean })[],
  options: Grouping,
): Promise<Set<Skipped>> {
  const given = new Set(all.map(({ path }) => normalize(path)));
  const lone = all.filter(({ isFolder, events }) => !isFolder && events[0]?.format.adopt);
  const beside: Source[] = [];
  for (const folder of new Set(lone.map(({ path }) => dirname(path))))
    beside.push(...(await entriesOf(folder)).sources.filter(({ name }) => !given.has(name)));
  const [events, skipped] = [all.flatMap((found) => found.events), all.flatMap((found) => found.skipped)];
  return new Set(await adoptFiles(events, skipped, options, beside));
}

/** The events that the paths name, each once. A damaged archive counts as an event that cannot be read. */
export async function findEvents(
  paths: string[],
  options: Grouping,
  say: (note: string) => void,
  onFault?: (error: unknown) => void,
): Promise<EventFiles[]> {
  const shared = paths.length > 1 ? await sharedAmong(paths, options) : {};
  if (paths.length > 1 && Object.keys(shared).length === paths.length)
    throw new InputError(`${paths.join(', ')}: these describe a detector, and no hits came with them`);
  const byName = new Map<string, EventFiles>();
  const all: (Found & { path: string; isFolder: boolean })[] = [];
  for (const path of paths.filter((given) => !Object.values(shared).some(({ name }) => name === given))) {
    const isFolder = (await stat(path).catch(faultAt(path))).isDirectory();
    const found = await (isFolder ? eventsInFolder : eventsOfFile)(path, { ...options, shared, isPart: true });
    all.push({ ...found, path, isFolder });
  }
  const left = await adoptAmong(all, options);
  for (const { path, isFolder, events, skipped: given } of all) {
    const skipped = given.filter((entry) => left.has(entry));
    if (!events.length && skipped.length < given.length) continue;
    const cause =
      skipped.find(({ isFault, error }) => isFault || error instanceof UnclearTable) ??
      (!isFolder && skipped.length === 1 ? skipped[0] : undefined);
    if (!events.length && !(onFault && paths.length > 1 && cause?.isFault))
      throw cause ? noEventError(cause) : new InputError(`${path}: the ${isFolder ? 'folder' : 'file'} holds no event`);
    for (const { source, reason, isFault, error } of skipped) {
      if (isFault && onFault) onFault(error);
      else say(`Skipped ${source.name}: ${reason}.`);
    }
    for (const event of events) {
      const twin = byName.get(event.name)?.main;
      if (!twin) byName.set(event.name, event);
      else if (eventKeyOf(twin) !== eventKeyOf(event.main) && !event.format.hasUniqueNames)
        throw new InputError(
          `${twin.name} and ${event.main.name} are both the event ${event.name}, and their results would collide`,
        );
      else if (twin.name !== event.main.name) say(`Skipped ${event.main.name}: ${twin.name} is the same event.`);
    }
  }
  return poolEvents([...byName.values()]);
}
