// Digests of what shapes a result, by which `merge` tells that shards are of one run.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { groupBy } from '../event/lists.ts';
import type { EventFiles } from '../formats/events.ts';
import { LIMITS } from '../formats/limits.ts';
import type { Source } from '../formats/source.ts';

/** Every shard digests the inputs of all, which must not cost each a reading of a whole data set. */
const WHOLE_UP_TO = 2 ** 30;
const HEAD_BYTES = 2 ** 16;

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function digestOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of createReadStream(path)) hash.update(bytes);
  return hash.digest('hex');
}

export function sourcesOf({ main, companions }: EventFiles): Source[] {
  return [main, ...Object.values(companions)];
}

/** A file that cannot be read is reported by the shard whose event it is. */
const sizeOf = (source: Source): Promise<number> => source.size().catch(() => 0);

/**
 * By contents and not by paths, which may differ from machine to machine.
 * @param isShared whether several shards read each event. A file that several read is always digested whole.
 */
export async function digestInputs(events: EventFiles[], isShared: boolean): Promise<Record<string, string>> {
  const uses = groupBy(events.flatMap(sourcesOf), ({ name }) => name);
  let total = 0;
  for (const [source] of uses.values()) total += await sizeOf(source);
  const digests = new Map<string, string>();
  for (const [name, [source, again]] of uses) {
    const size = await sizeOf(source);
    const isWhole = (isShared || again || total <= WHOLE_UP_TO) && size <= LIMITS.bytes;
    const bytes = await source.read(0, isWhole ? size : Math.min(size, HEAD_BYTES)).catch(() => '');
    digests.set(name, `${size} ${digestOf(bytes)}`);
  }
  const digestOfEach = (pick: (event: EventFiles) => (Source | undefined)[]): string =>
    digestOf(JSON.stringify(events.map((event) => pick(event).map((source) => source && digests.get(source.name)))));
  return {
    geometry: digestOfEach(({ companions }) => [companions.detector, companions.modules]),
    events: digestOfEach(({ main, companions: { detector, modules, ...own } }) => [
      main,
      ...Object.entries(own)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, source]) => source),
    ]),
  };
}
