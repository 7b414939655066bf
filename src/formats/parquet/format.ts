// Parquet files. Only this file is loaded before one is met.
import type { Format } from '../format.ts';
import { isParquet } from './mark.ts';

const loaded = (): Promise<typeof import('./events.ts')> => import('./events.ts');

export const format: Format = {
  title: 'Parquet',
  recognise: async ({ head, source }) => isParquet(head) && (await loaded()).recognise(source),
  list: async (source, options) => (await loaded()).hits.list(source, options),
  read: async (files, options) => (await loaded()).read(files, options),
  preview: async (source, options, error) => (await loaded()).hits.preview(source, options, error),
  adopt: async (events, others, options) => (await import('./pairing.ts')).pairFiles(events, others, options),
};
