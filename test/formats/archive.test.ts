import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { group, read, zip } from '../support/files.ts';

const HITS = 'hit_id,x,y,z,volume_id,layer_id\n7,32.5,0,-1.25,8,2\n';

describe('an archive', () => {
  test('gives its events with their truth, from folders, gzip and inner archives, and one bad entry spares the rest', async () => {
    const inner = zip({ 'e3-hits.csv': HITS });
    const files = {
      'a/e10-hits.csv.gz': gzipSync(HITS),
      'a/e10-truth.csv': 'hit_id,particle_id\n7,5\n',
      'a/e2-hits.csv': 'x,y,z\n1,2\n',
      'in.zip': inner,
      'torn.zip': inner.subarray(0, 70),
      '__MACOSX/._e2-hits.csv': '?',
    };
    const { events, skipped } = await group({ 'all.bin': zip(files) });
    expect(events.map(({ name, hasTruth }) => [name, hasTruth])).toEqual([
      ['e2', false],
      ['e10', true],
      ['e3', false],
    ]);
    expect(skipped).toMatchObject([
      { source: { name: 'all.bin/torn.zip' }, isFault: true, reason: expect.stringContaining('damaged or cut short') },
    ]);
    await expect(read({ 'all.bin': zip(files) })).rejects.toThrow(
      'all.bin/a/e2-hits.csv, line 2: the row has 2 values',
    );
  });

  test('whose truth is damaged gives its event without, and a path that leads out costs only its entry', async () => {
    const files = { 'a-hits.csv': HITS, 'a-truth.csv': 'hit_id,particle_id\n7,555\n', '../b-hits.csv.txt': HITS };
    const bytes = Buffer.from(zip(files, { level: 0 }));
    bytes[bytes.indexOf('7,555') + 3] ^= 1;
    const { truth, warnings, measurements } = await read({ 'a.zip': bytes });
    expect([truth, measurements.hits.count]).toEqual([undefined, 1]);
    expect(warnings).toEqual([
      expect.stringMatching(/^a.zip\/a-truth.csv: the entry is damaged .*the entry is left out$/),
    ]);
    expect((await group({ 'a.zip': bytes })).skipped).toMatchObject([
      { reason: "the entry's path leads out of the archive" },
    ]);
  });

  test('with a flipped bit fails its checksum', async () => {
    const bytes = Buffer.from(zip({ 'a-hits.csv': HITS }, { level: 0 }));
    bytes[bytes.indexOf('32.5') + 3] ^= 1;
    await expect(read({ 'a.zip': bytes })).rejects.toThrow('a.zip/a-hits.csv: the entry is damaged');
  });
});
