import { open, readdir, readFile, stat } from 'node:fs/promises';
import { dirname, join, normalize } from 'node:path';
import { InputError, messageOf } from '../event/errors.ts';
import { type EventFiles, familyOf, groupFiles, noEventError } from '../formats/events.ts';
import type { Source } from '../formats/source.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file of that name is in the way',
};

/** For `catch`: turns a file-system error into a line that names the path. */
export function faultAt(path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw new InputError(`${path}: ${CAUSES[error.code ?? ''] ?? messageOf(error)}`);
  };
}

async function readStart(path: string, limit: number): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(new Uint8Array(limit), 0, limit, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export function fileSource(path: string): Source {
  return { name: path, read: (limit) => (limit ? readStart(path, limit) : readFile(path)).catch(faultAt(path)) };
}

async function sourcesIn(folder: string): Promise<Source[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(faultAt(folder));
  const names = entries.filter((entry) => entry.isFile() || entry.isSymbolicLink()).map(({ name }) => name);
  return names.sort().map((name) => fileSource(join(folder, name)));
}

async function eventsAt(path: string, say: (note: string) => void): Promise<EventFiles[]> {
  if ((await stat(path).catch(faultAt(path))).isDirectory()) {
    const { events, skipped } = await groupFiles(await sourcesIn(path));
    if (!events.length) throw new InputError(`${path}: the folder holds no event`);
    for (const { source, reason } of skipped) say(`Skipped ${source.name}: ${reason}.`);
    return events;
  }
  const source = fileSource(normalize(path));
  const family = (await sourcesIn(dirname(path))).filter((other) => familyOf(other) === familyOf(source));
  const { events, skipped } = await groupFiles([source, ...family.filter(({ name }) => name !== source.name)]);
  const own = events.filter(({ main }) => main === source);
  // A companion stands for its event, so that a shell pattern may name all the files.
  if (events.length) return own.length ? own : events;
  throw noEventError(skipped.find((entry) => entry.source === source) ?? skipped[0]);
}

/** The events that the paths name, each once. */
export async function findEvents(paths: string[], say: (note: string) => void): Promise<EventFiles[]> {
  const byName = new Map<string, EventFiles>();
  for (const path of paths) {
    for (const event of await eventsAt(path, say)) {
      const twin = byName.get(event.name)?.main;
      if (!twin) byName.set(event.name, event);
      else if (familyOf(twin) !== familyOf(event.main)) {
        throw new InputError(
          `${twin.name} and ${event.main.name} are both the event ${event.name}, and their results would collide`,
        );
      } else if (twin.name !== event.main.name) say(`Skipped ${event.main.name}: ${twin.name} is the same event.`);
    }
  }
  return [...byName.values()];
}
