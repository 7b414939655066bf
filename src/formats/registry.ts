// The one list of the formats of events. A file is of the first that recognises it.
import '../families/index.ts';
import type { Format } from './format.ts';
import { hitsFormat } from './hits/format.ts';

/** Each exports a `format`. They are asked in the order of their paths, so no two should claim the same file. */
const particular = import.meta.glob<Format>(
  [
    // An experiment's own reader needs no line here.
    '../experiments/*/format.ts',
    './acts/measurements.ts',
    './acts/space-points.ts',
    './acts/tracks.ts',
    './edm/format.ts',
    './parquet/format.ts',
    './phoenix.ts',
    './root/format.ts',
  ],
  { eager: true, import: 'format' },
);

/** A table of hits comes last, as it takes any table with positions. */
export const FORMATS: Format[] = [...Object.values(particular), hitsFormat];
