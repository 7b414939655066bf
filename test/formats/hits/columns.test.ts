import { expect, test } from 'vitest';
import { NOISE, UNLABELLED } from '../../../src/event/event.ts';
import { csv, read, readAll } from '../../support/files.ts';

const TRACKML = { experiment: 'trackml' };
const RADII = [32, 72, 116, 172];

test.each([
  'fEvent,track,x,y,z',
  'eventID,trackID,fX,fY,fZ',
  'Event#,fTrackID,posX,posY,posZ',
  'evt_no,track_id,x,y,z',
])('%s has events and truth', async (header) => {
  const events = await readAll({ 'a.csv': csv(`${header},edep`, ['0,5,32,0,1,9', '1,6,0,72,2,9']) }, TRACKML);
  expect(events.map(({ name, truth }) => [name, truth.particles[0].id])).toEqual([
    ['a-0', '5'],
    ['a-1', '6'],
  ]);
  expect(events[0].notes).toContain('The column "edep" is not used');
});

test('particle_id comes before track_id', async () => {
  const { truth, notes } = await read({ 'a.csv': 'track_id,particle_id,x,y,z\n1,2,32,0,0\n' });
  expect([truth.particles[0].id, notes[0]]).toEqual(['2', 'The column "track_id" is not used']);
});

test('track 0 is a particle if its hits lie on a track, and otherwise noise', async () => {
  const labelOf = async (turn) => {
    const rows = RADII.map((r, i) => [0, r * Math.cos(turn * i), r * Math.sin(turn * i), 0]);
    return (await read({ 'a.csv': csv('track_id,x,y,z', rows) }, TRACKML)).truth.labels[0];
  };
  expect([await labelOf(0.02), await labelOf(2)]).toEqual([0, NOISE]);
});

test.each(['hit_id', 'layer', 'volume_id', 'geometry_id', 'event', 'particle_id', 'time', 'drift', 'sigma_z'])(
  'an empty column %s counts as absent',
  async (name) => {
    const plain = await read({ 'a.csv': 'x,y,z\n32,0,0\n0,72,1\n' }, TRACKML);
    const event = await read({ 'a.csv': `x,y,z,${name}\n32,0,0,\n0,72,1,NaN\n` }, TRACKML);
    expect(event).toEqual({ ...plain, notes: [`The column "${name}" is empty`, ...plain.notes] });
  },
);

test('a single particle or time may be missing', async () => {
  const { truth, measurements, warnings } = await read(
    { 'a.csv': 'x,y,z,particle,t\n32,0,0,nan,NA\n0,72,1,4,2\n' },
    TRACKML,
  );
  expect([[...truth.labels], [...measurements.hits.times], warnings]).toEqual([[UNLABELLED, 0], [Number.NaN, 2], []]);
});
