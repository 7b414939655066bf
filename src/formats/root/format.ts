// ROOT files. Only this file is loaded before one is met.
import type { Format } from '../format.ts';

export const format: Format = {
  title: 'ROOT',
  // The version follows the mark, and its first byte is zero.
  recognise: ({ head }) => head.startsWith('root\0'),
  async list(source, options) {
    const [file, layout] = await (await import('./layouts.ts')).openWithLayout(source, options);
    return layout.list(file, options);
  },
  async read(files, options) {
    const [file, layout] = await (await import('./layouts.ts')).openWithLayout(files.main, options);
    return layout.read(file, files, options);
  },
};
