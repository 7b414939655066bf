import { expect, test } from 'vitest';
import { UNLABELLED } from '../../src/event/event.ts';
import { csv, read, readAll } from '../support/files.ts';

const TRACKML = { experiment: 'trackml' };
const HITS = Array.from({ length: 40 }, (_, i) => [i + 1, 32, 0, i]);
const TRUTH = HITS.map(([id, ...position]) => [id, 100 + id, ...position, 1, 0, 0, '']);
const withTruth = (truth) => ({
  'a-hits.csv': csv('hit_id,x,y,z', HITS),
  'a-truth.csv': csv('hit_id,particle_id,tx,ty,tz,tpx,tpy,tpz,weight', truth),
});

test('hits keep the numbers of their rows, and so their truth', async () => {
  const files = { 'a-hits.csv': 'x,y,z\n32,0,0\n1,2\n0,72,0\n', 'a-truth.csv': 'hit_id,track_id\n1,11\n2,12\n3,13\n' };
  const { measurements, truth } = await read(files, TRACKML);
  expect([[...measurements.hits.ids], truth.particles.map(({ id }) => id)]).toEqual([
    [0, 2],
    ['11', '13'],
  ]);
});

test('only the event that lost a row is warned, unless that is not known', async () => {
  const warned = async (bad) =>
    (await readAll({ 'a.csv': csv('event,x,y,z', ['1,32,0,0', bad, '2,32,0,0']) }, TRACKML)).map(
      ({ warnings }) => warnings.length,
    );
  expect([await warned('2,?,0,0'), await warned(',32,0,0'), await warned('3,?,0,0')]).toEqual([
    [0, 1],
    [1, 1],
    [1, 1],
  ]);
});

test('three faults are told, and the rest counted', async () => {
  const { warnings } = await read(
    {
      'a.csv': csv(
        'hit_id,x,y,z',
        HITS.map((row, i) => (i % 8 ? row : row.with(1, 'inf'))),
      ),
    },
    TRACKML,
  );
  expect([warnings.length, warnings[3]]).toEqual([4, 'a.csv: 5 of 40 rows are left out in all']);
});

test.each([
  [[3, 32, 0, 50], 'hit_id 3 is also on line 4'],
  [[41, 50, 0, 0], 'the hit lies'],
])('one hit that does not fit the others is left out, and several are an error', async (row, cause) => {
  const readWith = (count) =>
    read(
      { 'a.csv': csv('hit_id,x,y,z', [...HITS, ...Array.from({ length: count }, (_, i) => row.with(0, row[0] + i))]) },
      TRACKML,
    );
  const { measurements, warnings } = await readWith(1);
  expect([measurements.hits.count, warnings]).toEqual([40, [expect.stringContaining(`a.csv, line 42: ${cause}`)]]);
  await expect(readWith(4)).rejects.toThrow(`a.csv, line 42: ${cause}`);
});

test.each([
  ['?', 'tx is "?", which is not a number'],
  [500, 'hit 2 lies 468 mm from this true position'],
])('a label with tx = %s is left out whole', async (tx, cause) => {
  const { truth, warnings } = await read(withTruth(TRUTH.with(1, TRUTH[1].with(2, tx))), TRACKML);
  expect(warnings).toEqual([`a-truth.csv, line 3: ${cause}; the row is left out`]);
  expect([truth.labels[1], truth.particles.length, truth.weights]).toEqual([UNLABELLED, 39, undefined]);
});

test('a bad particle is left out', async () => {
  const particles = csv('particle_id,vx,vy,vz,px,py,pz,q,particle_type', [
    '101,0,0,0,1,0,0,1,',
    '102,0,0,0,nan,0,0,1,',
    '103,0,0,0,1,0,0,1,',
  ]);
  const { truth, warnings } = await read({ ...withTruth(TRUTH), 'a-particles.csv': particles }, TRACKML);
  expect(truth.particles.filter(({ birth }) => birth).map(({ id }) => id)).toEqual(['101', '103']);
  expect(warnings).toEqual(['a-particles.csv, line 3: px is "nan", which is not a number; the particle is left out']);
});
