// Opens a ROOT file with jsroot, which sees only the ranges that it asks a `Source` for.
import { type Directory, type File, FileProxy, type Key, openFile, setUnzip, TDirectory } from 'jsroot/io';
import { InputError } from '../../event/errors.ts';
import { LIMITS } from '../limits.ts';
import { type Source, seekable } from '../source.ts';
import { decoding, Records } from './records.ts';
import { contentsOfRNTuple } from './rntuple.ts';
import { type RootTable, tableOf } from './table.ts';
import { contentsOfTree } from './tree.ts';
import { bytesOf, unpack, viewOf } from './unpack.ts';

export interface RootFile {
  source: Source;
  /** The paths of its TTrees and RNTuples, such as `events` and `Event0108/Clusters`, in the file's order. */
  trees: string[];
  /** The classes of whatever else it holds. */
  others: string[];
  table(path: string): Promise<RootTable>;
}

const TREE = /^(TTree|TNtuple|TNtupleD|ROOT::(Experimental::)?RNTuple)$/;
const MAX_DEPTH = 16;
/** How many files stay open, as one event may be in several, and how many trees of each. */
const KEPT = { files: 6, trees: 8 };

setUnzip(async (packed, length) => viewOf(unpack(bytesOf(packed), length)));

/** Keeps the latest few answers of `make`, but no failure. */
function remembering<Asked, Value>(
  count: number,
  make: (asked: Asked) => Promise<Value>,
): (asked: Asked) => Promise<Value> {
  const kept = new Map<Asked, Promise<Value>>();
  return (asked) => {
    const value = kept.get(asked) ?? make(asked);
    kept.delete(asked);
    kept.set(asked, value);
    if (kept.size > count) kept.delete([...kept.keys()][0]);
    value.catch(() => kept.delete(asked));
    return value;
  };
}

/** The header says where the file ends and where its classes are described. Both are written when it is closed. */
async function recordsOf(given: Source): Promise<Records> {
  const source = await seekable(given);
  const [size, header] = [await source.size(), viewOf(await source.read(0, 64))];
  if (size < 64)
    throw new InputError(`${source.name}: the ROOT file is damaged or cut short: it has only ${size} bytes`);
  const isLarge = header.getUint32(4) >= 1_000_000;
  const [end, classes] = isLarge
    ? [12, 45].map((at) => Number(header.getBigUint64(at)))
    : [12, 37].map((at) => header.getUint32(at));
  if (size < end)
    throw new InputError(`${source.name}: the ROOT file is damaged or cut short: it has ${size} of its ${end} bytes`);
  if (!classes)
    throw new InputError(
      `${source.name}: the ROOT file is damaged, as it was never closed: recover it with ROOT's hadd`,
    );
  return new Records(source, size);
}

/** By its key, as jsroot's look-up by path stumbles over a name with a semicolon, and slows with each directory. */
async function directoryAt(file: File, key: Key): Promise<Directory> {
  return new TDirectory(file).readKeys(await file.readObjBuffer(key));
}

/** The latest cycle of every object, by its path. */
async function keysOf(file: File, name: string): Promise<Map<string, Key>> {
  const keys = new Map<string, Key>();
  const seen = new Set<number>();
  const visit = async ({ fKeys, fSeekKeys }: Directory, folder: string, depth: number): Promise<void> => {
    if (seen.has(fSeekKeys) || depth > MAX_DEPTH) return;
    seen.add(fSeekKeys);
    if (seen.size > LIMITS.entries)
      throw new InputError(`${name}: it has over ${LIMITS.entries} directories, which is the limit`);
    for (const key of fKeys) {
      const path = folder + key.fName;
      if (key.fClassName.startsWith('TDirectory')) await visit(await directoryAt(file, key), `${path}/`, depth + 1);
      else if (key.fCycle >= (keys.get(path)?.fCycle ?? key.fCycle)) keys.set(path, key);
    }
  };
  await visit(file, '', 0);
  keys.delete('StreamerInfo');
  return keys;
}

async function open(source: Source): Promise<RootFile> {
  const records = await recordsOf(source);
  const proxy = Object.assign(new FileProxy(), {
    openFile: async () => true,
    readBuffer: async (start: number, length: number) => viewOf(await records.read(start, length)),
  });
  const file = await openFile(proxy);
  const keys = await keysOf(file, source.name);
  const classes = [...keys.values()].map(({ fClassName }) => fClassName);
  const table = async (path: string): Promise<RootTable> => {
    const key = keys.get(path);
    if (!key) throw new InputError(`${source.name}: it has no tree ${path}`);
    if (key.fClassName.includes('Experimental'))
      throw new InputError(
        `${source.name}: ${path} is a ROOT::Experimental::RNTuple, from before the format was settled: read it with the ROOT that wrote it, and write a TTree, or an RNTuple with ROOT 6.34 or later`,
      );
    const isRNTuple = key.fClassName.endsWith('RNTuple');
    const place = `${source.name}, ${isRNTuple ? 'RNTuple' : 'tree'} ${path}`;
    return decoding(place, async () => {
      const buffer = await file.readObjBuffer(key);
      return isRNTuple
        ? tableOf(place, path, await contentsOfRNTuple(buffer, file, records))
        : tableOf(place, path, contentsOfTree(buffer, key.fClassName, file, records));
    });
  };
  return {
    source,
    trees: [...keys.keys()].filter((_, i) => TREE.test(classes[i])),
    others: [...new Set(classes.filter((name) => !TREE.test(name)))],
    table: remembering(KEPT.trees, table),
  };
}

export const openRoot = remembering(KEPT.files, (source: Source) => decoding(source.name, () => open(source)));
