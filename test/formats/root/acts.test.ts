import { describe, expect, test } from 'vitest';
import { hasErrors, sigmaOf } from '../../../src/event/event.ts';
import { group, read, readAll } from '../../support/files.ts';
import { lacksData, publicEvents } from '../../support/helpers.ts';
import { positionsOf, rootBytes, rootFiles } from '../../support/root.ts';

const barcode = (particle) => String(2n ** 52n + (BigInt(particle) << 24n));
const idsOf = ({ particles, labels }) => Array.from(labels, (label) => particles[label].id);
const TWO_TRACKS = [1, 1, 1, 1, 2, 2, 2, 2].map(barcode);

test.each(['packed', 'listed', 'split'])(
  'simulated hits read with %s barcodes, in the order of their events',
  async (tree) => {
    const events = await readAll(rootFiles('acts'), { tree });
    expect(events.map(({ name }) => name)).toEqual(['acts-0', 'acts-1', 'acts-2']);
    expect(events.map(({ measurements }) => [...measurements.hits.positions])).toEqual([0, 1, 2].map(positionsOf));
    expect(idsOf(events[0].truth)).toEqual(TWO_TRACKS);
    expect(events[0].notes).toContain('The file gives no field, and a uniform 2 T is assumed');
  },
);

test('times that are lengths become ns', async () =>
  expect((await read(rootFiles('acts'), { tree: 'split' })).measurements.hits.times[0]).toBeCloseTo(0.10727, 5));

test('a measurement with no cluster stands at its true position, which is said', async () => {
  const [, { measurements, notes }] = await readAll(rootFiles('measurements'));
  expect([2, 5].map((at) => measurements.hits.positions[at])).toEqual([3.2, 7.45].map(Math.fround));
  expect(notes.join()).toContain('1 of the 12 measurements are given only on their sensors');
});

test('the files beside the measurements give their births and tracks', async () => {
  const files = rootFiles('measurements', 'particles', 'trackstates_ckf', 'tracksummary_ckf');
  expect((await group(files)).skipped).toEqual([]);
  const { truth, foreign, warnings } = await read(files);
  expect(idsOf(truth)).toEqual(TWO_TRACKS);
  expect(truth.particles[1]).toMatchObject({ isPrimary: true, collision: 1, birth: { charge: -1, pdg: 13 } });
  expect(truth.particles[1].birth.momentum[0]).toBeCloseTo(Math.cos(2), 6);
  // Neither the hole nor the outlier is on the track.
  expect(foreign.tracks).toMatchObject([
    { name: 'tracks_ckf', items: [{ hitIds: [0, 1, 2] }, { hitIds: [4, 5, 6], perigee: { phi: 2, qop: 0.5 } }] },
  ]);
  expect(warnings).toEqual([]);
});

test("another run's particles are not taken", async () => {
  const files = { 'hits_1.root': rootBytes('acts'), 'particles_2.root': rootBytes('particles') };
  expect((await read(files)).truth.particles[0].birth).toBeUndefined();
  expect((await group(files)).skipped[0].reason).toContain("it holds ACTS's particles");
});

test('a summary gives tracks to vertex, without one that is bad', async () => {
  const { measurements, warnings } = (await readAll(rootFiles('tracksummary_ckf')))[2];
  expect(measurements.tracks.map(({ phi }) => phi)).toEqual([1, 2, 3]);
  expect(sigmaOf(measurements.tracks[0], 'z0')).toBe(0.125);
  expect(warnings).toEqual([
    "tracksummary_ckf.root, tree tracksummary, entry 2, item 3: eTHETA_fit is NaN, which is no track's; the track is left out",
  ]);
});

test('states give a shared hit once, with both its particles', async () => {
  const { name, measurements, truth, foreign } = await read(rootFiles('trackstates'));
  expect(name).toBe('trackstates-7');
  expect([...measurements.hits.positions]).toEqual([72, 0, 0, 32, 0, 0, 72, 0, 10]);
  expect(idsOf(truth)).toEqual([1, 1, 2].map(barcode));
  expect(truth.particles[truth.otherLabels[1]].id).toBe(barcode(2));
  expect(foreign.tracks[0].items.map(({ hitIds }) => hitIds.join())).toEqual(['1,0', '1,2']);
});

test('states that name no particles have their tracks as a reference', async () => {
  const { truth } = await read(rootFiles('trackstates_ckf'));
  expect(truth.reference.name).toBe('ACTS');
  expect([...truth.labels]).toEqual([-2, 0, 0, 0, -2, 1, 1, 1]);
});

describe.skipIf(lacksData)(lacksData ? 'public files (set SAGITTA_DATA to run these)' : 'public files', () => {
  test.each(['states', 'params'])('the track %s have all 668 tracks, with their fits', async (kind) => {
    const events = await publicEvents(`root/acts_track${kind}_fitter.root`);
    const tracks = events.map(({ foreign }) => foreign.tracks[0].items);
    expect(tracks.map(({ length }) => length)).toEqual([242, 307, 119]);
    expect(tracks.flat().every(({ perigee }) => hasErrors(perigee))).toBe(true);
  });
});
