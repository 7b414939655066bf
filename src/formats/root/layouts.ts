// The one list of the layouts of ROOT files. A file is of the first that recognises it.
import { InputError } from '../../event/errors.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { openRoot, type RootFile } from './file.ts';
import type { RootLayout } from './layout.ts';

/** Each exports a `layout`. They are asked in the order of their paths, so no two should claim the same file. */
const particular = import.meta.glob<RootLayout>(
  [
    // An experiment's own layout needs no line here.
    '../../experiments/*/root-layout.ts',
    '../edm/root-layout.ts',
  ],
  { eager: true, import: 'layout' },
);

export async function openWithLayout(source: Source, options: ReadOptions): Promise<[RootFile, RootLayout]> {
  const file = await openRoot(source);
  for (const layout of Object.values(particular)) if (await layout.recognise(file, options)) return [file, layout];
  throw new InputError(`${source.name}: it is a ROOT file with no events that Sagitta knows`);
}
