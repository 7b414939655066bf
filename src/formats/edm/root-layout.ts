// EDM4hep and EDM4eic in a ROOT file.
import { InputError } from '../../event/errors.ts';
import { openRoot, type RootFile } from '../root/file.ts';
import type { RootLayout } from '../root/layout.ts';
import type { StoredTable } from '../stored-table.ts';
import { edmEvents } from './events.ts';
import { storeOfTables } from './podio.ts';
import type { Store } from './store.ts';

const METADATA = ['podio_metadata', 'metadata', 'runs'];

async function storeOf(file: RootFile): Promise<Store> {
  const tables: StoredTable[] = [await file.table('events')];
  // The events can be read without their metadata.
  for (const name of METADATA.filter((own) => file.trees.includes(own)))
    try {
      tables.push(await file.table(name));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  return storeOfTables(file.source.name, tables);
}

const stores = new WeakMap<RootFile, Promise<Store>>();

const events = edmEvents(async (source) => {
  const file = await openRoot(source);
  if (!stores.has(file)) stores.set(file, storeOf(file));
  return stores.get(file) as Promise<Store>;
});

export const layout: RootLayout = {
  async recognise(file, { columns }) {
    // Someone who names the columns wants them read as a plain tree of hits.
    if (!file.trees.includes('events') || columns?.x) return false;
    const { types, columns: all } = await file.table('events');
    // A copy that another program wrote has the branches' names, and not their types.
    const isCopy = all.some(({ name }) => /^_.+_(particle|MCParticle|trackerHits|rawHit)\.collectionID$/.test(name));
    return isCopy || [...types.values()].some((type) => /\bedm4(hep|eic)::/.test(type));
  },
  list: ({ source }, options) => events.list(source, options),
  preview: events.preview,
  read: (_, files, options) => events.read(files, options),
};
