// ROOT files. Only this file and the mark are loaded before one is met.
import type { Format } from '../format.ts';
import { isRoot } from './mark.ts';

const loaded = (): Promise<typeof import('./layouts.ts')> => import('./layouts.ts');

export const format: Format = {
  title: 'ROOT',
  recognise: async ({ head, source }, options) => isRoot(head) && (await loaded()).recognise(source, options),
  list: async (source, options) => (await loaded()).list(source, options),
  read: async (files, options) => (await loaded()).read(files, options),
  preview: async (source, options, error) => (await loaded()).preview(source, options, error),
  adopt: async (events, others) => (await import('./acts/layout.ts')).pairFiles(events, others),
};
