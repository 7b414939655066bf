// The ROOT files that `test/fixtures/root/write.py` wrote.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

export const rootBytes = (name) =>
  gunzipSync(readFileSync(new URL(`../fixtures/root/${name}.root.gz`, import.meta.url)));

export const rootFiles = (...names) => Object.fromEntries(names.map((name) => [`${name}.root`, rootBytes(name)]));

/** The hits of event `number`: four for each of its straight tracks, which count from 1. */
export const positionsOf = (number) =>
  Array.from({ length: number + 2 }, (_, i) =>
    [32, 72, 116, 172].flatMap((r) => [r * Math.cos(i + 1), r * Math.sin(i + 1), ((i + 1) * r) / 10].map(Math.fround)),
  ).flat();
