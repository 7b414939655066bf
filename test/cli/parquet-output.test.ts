import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { openResults } from '../../src/cli/compared.ts';
import { OutputFolder } from '../../src/cli/folder.ts';
import { ParquetOutput } from '../../src/cli/parquet-output.ts';
import { beginSummary, parquetNames } from '../../src/cli/summary.ts';
import { FITTED } from '../../src/engine/product.ts';
import { emptyHits } from '../../src/event/event.ts';
import { workspace } from '../support/command.ts';
import { parquetOf } from '../support/parquet.ts';

const { cwd, json, list, sagitta } = workspace();
const EVENTS = ['a-0', 'a-1', 'a-2', 'a-3', 'a-4'];
const HITS = { ...emptyHits(3), ids: Float64Array.of(10, 2 ** 40, 30) };
const COVARIANCE = Array.from({ length: 15 }, (_, i) => i + 1);

/** The event a-N has N tracks, of which the second has no momentum. */
function resultOf(event) {
  const tracks = Array.from({ length: Number(event.at(-1)) }, (_, i) => ({
    ...{ d0: i / 2, z0: 1, phi: 2, theta: 1.5, qop: i === 1 ? 0 : 0.25, covariance: COVARIANCE },
    ...{ chi2: 3, ndf: 1, status: FITTED, hits: [i % 3, (i + 1) % 3] },
  }));
  return { tracks, vertices: [], vertexOfTrack: tracks.map(() => -1) };
}

async function run(out, events, { shard, shards } = {}) {
  const folder = await OutputFolder.open(join(cwd, out), []);
  const begun = await beginSummary(folder, events, shard, true);
  const tables = await ParquetOutput.open(folder, shard);
  if (shards) await tables.addShards(shards, events);
  else for (const event of events) await tables.add(event, resultOf(event), HITS);
  await tables.finish();
  const record = { format: 'sagitta-summary', formatVersion: 1, shard, settings: { format: 'parquet' } };
  await begun.finish({ ...record, events: events.map((name) => ({ name, experiment: 'trackml' })) });
}

const bytes = (path) => new Uint8Array(readFileSync(join(cwd, path)));

test('the tables have every event, with covariances, and with nothing for what is not known', async () => {
  await run('one', EVENTS);
  expect(list('one')).toEqual(['assignment.parquet', 'summary.json', 'tracks.parquet', 'vertices.parquet']);
  const [hits, tracks, vertices] = await Promise.all(
    parquetNames().map((name) => parquetReadObjects({ file: bytes(`one/${name}`).buffer })),
  );
  expect([hits.length, tracks.length, vertices.length]).toEqual([20, 10, 0]);
  expect(hits[1]).toEqual({ event: 'a-1', hit_id: 2n ** 40n, track_id: 0 });
  expect(tracks[0]).toMatchObject({ event: 'a-1', sigma_d0: 1, cov_d0_z0: 2, cov_z0_phi: 5, cov_d0_qop: 11 });
  expect(tracks[2]).toMatchObject({ event: 'a-2', d0: 0.5, qop: null, cov_theta_theta: 10, cov_phi_qop: null });
});

test('shards are merged into the bytes of one run', async () => {
  const shards = [1, 2].map((index) => ({ index, count: 2 }));
  for (const shard of shards)
    await run(
      'shards',
      EVENTS.filter((_, i) => i % 2 === shard.index - 1),
      { shard },
    );
  await run('merged', EVENTS, {
    shards: shards.map((shard) => parquetNames(shard).map((name) => join(cwd, 'shards', name))),
  });
  await run('whole', EVENTS);
  for (const name of parquetNames()) expect(bytes(`merged/${name}`)).toEqual(bytes(`whole/${name}`));
});

test('earlier tables are replaced, unless they hold other events', async () => {
  await run('again', EVENTS.slice(0, 2));
  await run('again', EVENTS);
  expect(list('again')).not.toContain('earlier-1');
  await run('again', ['b-1']);
  expect(list('again/earlier-1')).toContain('tracks.parquet');
});

test("the tables, and another tracker's assignment, can be compared with", async () => {
  await run('earlier', EVENTS);
  const results = await openResults(join(cwd, 'earlier'));
  expect((await results.read('a-2', false)).tracks[1]).toMatchObject({ hitIds: [2 ** 40, 30], perigee: { d0: 0.5 } });
  expect((await results.read('a-0', false)).tracks).toEqual([]);
  mkdirSync(join(cwd, 'theirs'));
  writeFileSync(
    join(cwd, 'theirs/t.parquet'),
    parquetOf({ event: [7n, 8n, 8n], hit_id: [1n, 2n, 3n], track_id: [0, 5, 5] }),
  );
  expect((await (await openResults(join(cwd, 'theirs'))).read('a-8', false)).tracks).toMatchObject([
    { hitIds: [2, 3] },
  ]);
});

test('the command writes the tracks that its summary counts, and no text tables', async () => {
  sagitta('simulate telescope --out beam --events 2');
  sagitta('reco beam --format parquet --out command');
  const { events } = json('command/summary.json');
  const tracks = await parquetReadObjects({ file: bytes('command/tracks.parquet').buffer });
  expect(tracks.length).toBeGreaterThan(0);
  expect(tracks.map(({ event }) => event)).toEqual(
    events.flatMap(({ name, counts }) => Array(counts.tracks).fill(name)),
  );
  expect(list('command').filter((name) => name.endsWith('.csv'))).toEqual([]);
});
