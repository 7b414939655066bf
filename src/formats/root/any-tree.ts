// Any TTree or RNTuple of hits.
import { InputError, quote } from '../../event/errors.ts';
import { LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { storedHits } from '../stored/hits.ts';
import type { StoredTable } from '../stored-table.ts';
import { openRoot, type RootFile } from './file.ts';
import type { RootLayout } from './layout.ts';

const opened = new WeakMap<RootFile, Promise<StoredTable[]>>();

/** A tree that cannot be read may be the one of the hits, so it is not passed over. */
async function openAll({ source, trees, others, table }: RootFile): Promise<StoredTable[]> {
  if (!trees.length)
    throw new InputError(
      `${source.name}: it is a ROOT file with no TTree or RNTuple${others.length ? `, only ${others.slice(0, 5).map(quote).join(', ')}` : ''}`,
    );
  if (trees.length > LIMITS.entries)
    throw new InputError(`${source.name}: it has over ${LIMITS.entries} trees, which is the limit`);
  const tables: StoredTable[] = [];
  for (const path of trees) tables.push(await table(path));
  return tables;
}

async function tablesOf(source: Source): Promise<StoredTable[]> {
  const file = await openRoot(source);
  if (!opened.has(file)) opened.set(file, openAll(file));
  return opened.get(file) as Promise<StoredTable[]>;
}

export const hits = storedHits(tablesOf);

/** It takes every file that has a tree, as the user can still say which branches are the hits'. */
export const anyTree: RootLayout = {
  recognise: async ({ source }) => (await tablesOf(source)).length > 0,
  list: ({ source }, options) => hits.list(source, options),
  read: (_, files, options) => hits.read(files, options),
};
