import { expect, test } from 'vitest';
import { csv, read } from '../../support/files.ts';

/** Straight tracks through cylinders, which are numbered as TrackML's pixel barrel is. */
function barrel(radii: number[], change = (row: number[], _: number) => row): Record<string, string> {
  const rows = Array.from({ length: 60 }, (_, i) =>
    radii.map((r, layer) => [r * Math.cos(i), r * Math.sin(i), (r * (i - 30)) / 25, 8, 2 * layer + 2]),
  );
  return { 'a.csv': csv('x,y,z,volume_id,layer_id', rows.flat().map(change)) };
}

test('layer numbers choose a built-in detector only if the hits lie on those layers', async () => {
  expect((await read(barrel([32, 72, 116, 172]), { field: 2 })).experiment).toBe('trackml');
  for (const radii of [
    [39, 80, 124, 180],
    [32, 72, 116, 215],
  ]) {
    const { experiment, detector } = await read(barrel(radii), { field: 2 });
    expect([experiment, detector.layers.map(({ position }) => Math.round(position))]).toEqual(['custom', radii]);
  }
});

test('a few bad rows of a built-in detector are left out, even where one comes first', async () => {
  const files = barrel([32, 72, 116, 172], (row, i) => (i % 100 ? row : row.with(4, 5)));
  const { experiment, warnings } = await read(files, { field: 2 });
  expect([experiment, warnings[0]]).toEqual([
    'trackml',
    expect.stringContaining('line 2: the trackml detector has no layer 5 in volume 8; the row is left out'),
  ]);
});
