// The one list of the experiments. Each is a folder with `about.ts`, `experiment.ts` and perhaps `format.ts`.
import type { About } from './experiment.ts';

/** In the order in which they are shown. The app opens on the first, and it wins where several fit a file. */
const NAMES = [
  'trackml',
  'alice-its',
  'alice-tpc',
  'cms',
  'cms-phase1',
  'odd',
  'atlas',
  'lhcb',
  'lhcb-strips',
  'cbm',
  'panda',
  'comet',
  'belle2',
  'telescope',
  'custom',
];

const abouts = import.meta.glob<About>('./*/about.ts', { eager: true, import: 'about' });

export const CATALOGUE: About[] = NAMES.map((name) => abouts[`./${name}/about.ts`]);

export function aboutOf(name: string): About | undefined {
  return CATALOGUE.find((about) => about.name === name);
}

/** In words, for the app, which has not yet fetched the readers. */
export const FILES_READ = [
  'any table of hits',
  'ROOT',
  'Parquet',
  'ACTS',
  'Phoenix',
  ...CATALOGUE.flatMap(({ files }) => files ?? []),
].join(', ');
