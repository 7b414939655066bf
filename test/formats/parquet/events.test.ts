import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DETECTORS } from '../../../src/experiments/index.ts';
import { createReader } from '../../../src/store/reading.ts';
import { group, read, readAll, zip } from '../../support/files.ts';
import { parquetOf } from '../../support/parquet.ts';
import { flatOf, listsOf, starOf } from '../../support/stored.ts';

const CHOICE = { field: 2, lengthUnit: 'mm' };
const TRACKS = [...Array(30).keys()];

/** Two events as ColliderML writes them. Data sets of different seeds number their events and particles alike. */
function dataSet(seed) {
  const event_id = [4n, 5n];
  // As in a real event, a track's hits are apart in the list, and at other places in each event.
  const orders = [0, 1].map((i) => [...Array(150).keys()].map((hit) => (hit * [7, 11, 13, 17][2 * seed + i]) % 150));
  const stars = orders.map((order, i) =>
    Object.fromEntries(Object.entries(starOf(2 * seed + i)).map(([name, all]) => [name, order.map((hit) => all[hit])])),
  );
  const each = (of) => stars.map((star, i) => TRACKS.map((track) => of(orders[i].indexOf(5 * track), star, track, i)));
  const hitsOf = (track, i) => [0, 1, 2, 3, 4].map((layer) => BigInt(orders[i].indexOf(5 * track + layer)));
  const zeros = each(() => 0);
  return {
    hits: { event_id, ...listsOf(stars), surface_id: stars.map(({ x }) => x.map(() => 1n)) },
    particles: {
      event_id,
      particle_id: each((hit, star) => star.particle_id[hit]),
      pdg_id: each(() => 211n),
      charge: each(() => 1),
      ...Object.fromEntries(['x', 'y', 'z'].map((axis) => [`p${axis}`, each((hit, star) => star[axis][hit])])),
      vx: each((_, __, track) => (track === 3 ? 5 : 0)),
      vy: zeros,
      vz: zeros,
      vertex_primary: each(() => 2n),
    },
    tracks: {
      event_id,
      d0: zeros,
      z0: zeros,
      phi: each((hit, { x, y }) => Math.atan2(y[hit], x[hit])),
      theta: each(() => 1),
      qop: each(() => 0.5),
      hit_ids: each((_, __, track, i) => hitsOf(track, i)),
    },
  };
}

const [ONE, OTHER] = [0, 1].map(dataSet);

function expectWhole({ truth, foreign, warnings, measurements }, { particles }, entry) {
  expect(warnings).toEqual([]);
  expect(truth.particles.map(({ birth }) => birth.momentum[0])).toEqual(particles.px[entry]);
  expect(truth.particles.map(({ isPrimary }) => isPrimary)).toEqual(TRACKS.map((track) => track !== 3));
  expect(truth.particles[0]).toMatchObject({ collision: 2, birth: { pdg: 211, charge: 1 } });
  const labels = foreign.tracks[0].items.map(({ hitIds }) =>
    hitIds.map((id) => truth.labels[measurements.hits.ids.indexOf(id)]),
  );
  expect(labels).toEqual(TRACKS.map((track) => Array(5).fill(track)));
}

test('hits find their particles and tracks by content, whatever the names say', async () => {
  const files = {
    'a-particles.parquet': ONE.hits,
    'a-hits.parquet': OTHER.particles,
    'a-tracks.parquet': OTHER.tracks,
    b: OTHER.hits,
    'b-1.parquet': ONE.particles,
    'b-2.parquet': ONE.tracks,
  };
  const packed = Object.fromEntries(Object.entries(files).map(([name, data]) => [name, parquetOf(data)]));
  const events = await readAll({ 'all.zip': zip(packed) }, CHOICE);
  expect(events.map(({ name }) => name)).toEqual(['a-particles-4', 'a-particles-5', 'b-4', 'b-5']);
  for (const [i, event] of events.entries()) expectWhole(event, i < 2 ? ONE : OTHER, i % 2);
});

test("another data set's particles are skipped, and so are a calorimeter's hits", async () => {
  const { x, y, z, event_id } = ONE.hits;
  const cells = { event_id, x, y, z, total_energy: x, contrib_particle_ids: ONE.tracks.hit_ids };
  const files = { 'h.parquet': ONE.hits, 'p.parquet': OTHER.particles, 'c.parquet': cells };
  const packed = Object.fromEntries(Object.entries(files).map(([name, data]) => [name, parquetOf(data)]));
  const { skipped } = await group(packed, CHOICE);
  expect(skipped.map(({ reason }) => reason)).toEqual([
    "it holds a calorimeter's hits, which are not used",
    'no hits of its events came with it',
  ]);
});

test('a release with only true positions, or with a list of particles for each hit, reads alike', async () => {
  const { x, y, z, particle_id: ids, ...rest } = ONE.hits;
  const beside = { 'p.parquet': parquetOf(ONE.particles), 't.parquet': parquetOf(ONE.tracks) };
  const exact = { ...rest, true_x: x, true_y: y, true_z: z, particle_id: ids };
  const event = await read({ 'h.parquet': parquetOf(exact), ...beside }, CHOICE);
  expectWhole(event, ONE, 0);
  expect(event.notes).toContain('The hits are at their true positions');
  const linked = { ...rest, x, y, z, particle_ids: ids.map((own) => own.map((id) => [id, 1n])) };
  expectWhole(await read({ 'h.parquet': parquetOf(linked), ...beside }, CHOICE), ONE, 0);
});

test('a bad hit is left out by its place, and the others keep their ids', async () => {
  const x = ONE.hits.x.with(1, ONE.hits.x[1].with(2, Number.NaN));
  const [sound, event] = await readAll({ 'h.parquet': parquetOf({ ...ONE.hits, x }) }, CHOICE);
  expect(sound.warnings).toEqual([]);
  expect(event.warnings).toEqual([expect.stringMatching(/^h.parquet, entry 1, item 2: x is "NaN".* left out$/)]);
  expect([...event.measurements.hits.ids.subarray(0, 3)]).toEqual([0, 1, 3]);
});

test("TrackML's tables as Parquet go together by their names", async () => {
  const { particle_id, ...points } = starOf(0);
  const hit_id = particle_id.map((_, hit) => BigInt(hit + 1));
  const ids = particle_id.map((id) => (id << 52n) + (1n << 36n));
  const files = { 'e-hits.parquet': { hit_id, ...points }, 'e-truth.parquet': { hit_id, particle_id: ids } };
  const packed = Object.fromEntries(Object.entries(files).map(([name, data]) => [name, parquetOf(data)]));
  const { name, truth } = await read(packed, CHOICE);
  expect([name, truth.particles[truth.labels[149]].id]).toEqual(['e', String(ids[149])]);
});

test('the app asks what unknown columns are, and opens every event with the answer', async () => {
  const { x, y, z, event_id } = flatOf([starOf(0), starOf(1)], [1, 2]);
  const files = [new File([parquetOf({ run: event_id, a: x, b: y, c: z })], 'h.parquet')];
  const reader = createReader();
  const list = (remembered) => reader.list(files, [], remembered, DETECTORS, { names: [] });
  const { unclear } = await reader.read((await list({})).events[0].handle, {}, () => undefined);
  expect([unclear.doubt, unclear.columns, unclear.rows[1].slice(0, 3)]).toEqual([
    'it has no column x, y, z',
    ['run', 'a', 'b', 'c'],
    ['1', '85', '0'],
  ]);
  const remembered = { [unclear.signature]: { ...CHOICE, columns: { x: 'a', y: 'b', z: 'c', event: 'run' } } };
  const { events } = await list(remembered);
  const { event } = await reader.read(events[1].handle, remembered, () => undefined);
  expect([event.name, event.measurements.hits.count]).toEqual(['h-2', 150]);
});

const DATA = process.env.SAGITTA_DATA;

test.skipIf(!existsSync(`${DATA}/colliderml`))(
  "ColliderML's files have the hits and truth of their text tables",
  async () => {
    const [stored, text] = await Promise.all(
      ['colliderml', 'odd'].map((folder) =>
        readAll(
          Object.fromEntries(
            readdirSync(`${DATA}/${folder}`).map((name) => [name, readFileSync(`${DATA}/${folder}/${name}`)]),
          ),
        ),
      ),
    );
    const primariesOf = ({ experiment, truth, measurements: { hits } }, first) => [
      experiment,
      [...hits.ids.keys()]
        .filter((hit) => truth.particles[truth.labels[hit]].isPrimary && hits.layers[hit] < 4)
        .map((hit) => hits.ids[hit] - first),
    ];
    expect(stored.map((event) => primariesOf(event, 0))).toEqual(text.map((event) => primariesOf(event, 1)));
    expect(stored[0].foreign.tracks[0].items.length).toBe(16);
  },
);
