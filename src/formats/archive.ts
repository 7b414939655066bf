// Zip archives, whose entries are unpacked only when they are read.
import type { FileEntry } from '@zip.js/zip.js';
import { InputError, messageOf } from '../event/errors.ts';
import { inMib, LIMITS } from './limits.ts';
import { joinBytes, readBytes, type Source, sourceOfBytes } from './source.ts';
import { refuseUnreadArchive } from './unread.ts';

/** What an archive and those inside it may still hold. */
interface Budget {
  entries: number;
  bytes: number;
}

const OUTSIDE = /^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i;
/** The Finder's own files. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

/** One entry cannot be had, and the rest of its archive may be sound. */
export class BadEntry extends InputError {
  constructor(
    readonly entry: string,
    cause: string,
  ) {
    super(`${entry}: ${cause}`);
  }
}

export async function isArchive(source: Source): Promise<boolean> {
  const [p, k, kind] = await source.read(0, 4);
  return p === 0x50 && k === 0x4b && (kind === 3 || kind === 5);
}

function sourceOfEntry(name: string, entry: FileEntry): Source {
  const size = entry.uncompressedSize;
  return {
    name,
    size: async () => size,
    isPacked: true,
    async read(start, end) {
      if (entry.encrypted) throw new BadEntry(name, 'the entry has a password');
      if (OUTSIDE.test(entry.filename)) throw new BadEntry(name, "the entry's path leads out of the archive");
      const chunks: Uint8Array[] = [];
      let length = 0;
      const isPart = end < size;
      const write = (chunk: Uint8Array): void => {
        chunks.push(chunk);
        length += chunk.length;
        if (length > size || (isPart && length >= end)) throw new Error('it is longer than the archive says');
      };
      await entry.getData(new WritableStream({ write }), { checkSignature: true }).catch((error) => {
        if (!isPart || length < end) throw new BadEntry(name, `the entry is damaged (${messageOf(error)})`);
      });
      return joinBytes(chunks).subarray(start, end);
    },
  };
}

async function listEntries(source: Source, budget: Budget): Promise<Source[]> {
  const { configure, Reader, ZipReader } = await import('@zip.js/zip.js/lib/zip-core-native.js');
  configure({ useWebWorkers: false, chunkSize: 16_384 });
  const reader = Object.assign(new Reader(source), {
    size: await source.size(),
    readUint8Array: async (start: number, length: number) => Uint8Array.from(await source.read(start, start + length)),
  });
  const sources: Source[] = [];
  try {
    // The library would refuse the whole archive for one entry's name.
    for await (const entry of new ZipReader(reader).getEntriesGenerator({ filenameValidation: 'tolerant' })) {
      budget.bytes -= entry.uncompressedSize;
      if (--budget.entries < 0 || budget.bytes < 0) break;
      if (!entry.directory && !LITTER.test(entry.filename))
        sources.push(sourceOfEntry(`${source.name}/${entry.filename}`, entry));
    }
  } catch (error) {
    throw new InputError(`${source.name}: the zip archive is damaged or cut short (${messageOf(error)})`);
  }
  if (budget.entries < 0)
    throw new InputError(`${source.name}: the archive has over ${LIMITS.entries} entries, which is the limit`);
  if (budget.bytes < 0) {
    throw new InputError(
      `${source.name}: the archive unpacks to over ${LIMITS.archiveRatio} times its size and ${inMib(LIMITS.archiveAllowance)} more, which is the limit`,
    );
  }
  refuseUnreadArchive(
    source.name,
    sources.map(({ name }) => name.slice(source.name.length + 1)),
  );
  return sources.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** The files in an archive. An inner archive that cannot be opened comes as a file whose reading fails. */
export async function unpack(source: Source, depth = 1, outer?: Budget): Promise<Source[]> {
  const budget = outer ?? {
    entries: LIMITS.entries,
    bytes: LIMITS.archiveRatio * (await source.size()) + LIMITS.archiveAllowance,
  };
  const open = async (inner: Source): Promise<Source[]> => {
    if (depth >= LIMITS.archiveDepth)
      throw new InputError(`${inner.name}: archives are nested over ${LIMITS.archiveDepth} deep, which is the limit`);
    return unpack(sourceOfBytes(inner.name, await readBytes(inner)), depth + 1, budget);
  };
  const files: Source[][] = [];
  for (const entry of await listEntries(source, budget)) {
    try {
      files.push(/\.(zip|ig)$/i.test(entry.name) ? await open(entry) : [entry]);
    } catch (error) {
      if (budget.entries < 0 || budget.bytes < 0) throw error;
      files.push([{ name: entry.name, size: () => Promise.reject(error), read: () => Promise.reject(error) }]);
    }
  }
  return files.flat();
}
