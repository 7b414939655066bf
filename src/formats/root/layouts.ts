// The one list of the layouts of ROOT files. A file is of the first that recognises it.
import type { CollisionEvent } from '../../event/event.ts';
import type { EventFiles, Listing, Preview } from '../format.ts';
import type { UnclearTable } from '../hits/columns.ts';
import type { ReadOptions } from '../options.ts';
import type { Role } from '../roles.ts';
import type { Source } from '../source.ts';
import { anyTree, hits } from './any-tree.ts';
import { openRoot, type RootFile } from './file.ts';
import type { RootLayout } from './layout.ts';

/** Each exports a `layout`. They are asked in the order of their paths, so no two should claim the same file. */
const particular = import.meta.glob<RootLayout>(
  [
    // An experiment's own layout needs no line here.
    '../../experiments/*/root-layout.ts',
    '../edm/root-layout.ts',
    './acts/layout.ts',
  ],
  { eager: true, import: 'layout' },
);

async function open(
  source: Source,
  options: ReadOptions,
): Promise<{ file: RootFile; layout: RootLayout; role?: Role }> {
  const file = await openRoot(source);
  for (const layout of Object.values(particular)) {
    const found = await layout.recognise(file, options);
    if (found) return { file, layout, role: found === true ? undefined : found };
  }
  await anyTree.recognise(file, options);
  return { file, layout: anyTree };
}

/** Throws with the reason, for a file that can hold no events. */
export async function recognise(source: Source, options: ReadOptions): Promise<true | Role> {
  return (await open(source, options)).role ?? true;
}

export async function list(source: Source, options: ReadOptions): Promise<Listing> {
  const { file, layout } = await open(source, options);
  return layout.list(file, options);
}

export async function read(files: EventFiles, options: ReadOptions): Promise<CollisionEvent> {
  const { file, layout } = await open(files.main, options);
  return layout.read(file, files, options);
}

export async function preview(
  source: Source,
  options: ReadOptions,
  error?: UnclearTable,
): Promise<Preview | undefined> {
  const { layout } = await open(source, options);
  return (layout === anyTree ? hits : layout).preview?.(source, options, error);
}
