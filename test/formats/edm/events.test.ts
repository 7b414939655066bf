import { describe, expect, test } from 'vitest';
import { NOISE, sigmaOf } from '../../../src/event/event.ts';
import { UnclearTable } from '../../../src/formats/hits/columns.ts';
import {
  collectionsOf,
  helixOf,
  jsonOfEvents,
  LABELS,
  labelsOf,
  readJson,
  to,
  without,
  xyz,
} from '../../support/edm.ts';
import { group, read, readAll } from '../../support/files.ts';
import { RADII } from '../../support/stored.ts';

const TRUTH = ['MCParticles', 'BarrelCollection', 'HitLinks'];

describe('hits', () => {
  test('are the digitised ones, with their errors and their truth', async () => {
    const event = await readJson(collectionsOf());
    expect(event.name).toBe('a-0');
    expect(event.warnings).toEqual([]);
    expect(event.notes).toContain('Read 20 digitised hits: Hits 20');
    expect(
      event.detector.layers.map(({ shape, position, sigmaU, sigmaV }) => [shape, position, sigmaU, sigmaV]),
    ).toEqual(RADII.map((r) => ['cylinder', r, 0.007, 0.09]));
    expect(labelsOf(event)).toEqual(LABELS);
    expect(event.truth.particles[1]).toMatchObject({ id: '1', isPrimary: true, birth: { charge: -1, pdg: -211 } });
  });

  test('are the simulated ones where there are no others', async () => {
    const event = await readJson({ ...without(collectionsOf(), 'HitLinks', 'Tracks'), Hits: [] });
    expect(event.notes).toContain('Read 20 simulated hits: BarrelCollection 20');
    expect(labelsOf(event)).toEqual(LABELS.toReversed());
  });

  test('are of one sort throughout a file', async () => {
    const events = await readAll({ 'a.json': jsonOfEvents([{ ...collectionsOf(), Hits: [] }, collectionsOf()]) });
    expect(events.map(({ measurements }) => measurements.hits.count)).toEqual([0, 20]);
  });

  test('take their errors from a covariance', async () => {
    const all = collectionsOf();
    all.Hits = all.Hits.map(({ du, dv, u, v, ...hit }) => ({ ...hit, covMatrix: [4e-4, 0, 4e-4, 0, 0, 0.25] }));
    expect((await readJson(all)).detector.layers[0]).toMatchObject({ sigmaU: 0.02, sigmaV: 0.5 });
  });

  test('of calorimeters, muon chambers, far stations, wires and single strips make no layers', async () => {
    const all = collectionsOf();
    const at = (x, z, more) => [{ ...all.Hits[0], position: xyz(x, 0, z), ...more }];
    const event = await readJson({
      ...all,
      ECal: [{ cellID: 1, energy: 1, position: xyz(900, 0, 0) }],
      MuonHits: at(2000, 0),
      Station: at(100, 26_000),
      Strips: at(500, 0, { dv: 0 }),
      Wires: at(600, 0, { distanceToWire: 1 }),
    });
    expect(event.detector.layers.length).toBe(5);
    expect(event.notes.slice(1, 4)).toEqual([
      'Left out 2 hits from outside the central tracker: MuonHits 1, Station 1',
      'Left out 1 hit on single strips: Strips 1',
      'Left out 1 hit on wires: Wires 1',
    ]);
  });

  test('keep their ids where a bad one is left out', async () => {
    const all = collectionsOf();
    all.Hits[1].position = xyz(null, 2, 3);
    const event = await readJson(all);
    expect(event.warnings).toEqual(['a.json, event 0, "Hits" item 1: its position is NaN, 2, 3; the hit is left out']);
    expect([...event.measurements.hits.ids.slice(0, 3)]).toEqual([0, 2, 3]);
    expect(labelsOf(event)).toEqual(LABELS.toSpliced(1, 1));
  });
});

describe('truth', () => {
  test('follows the heaviest link, whichever way it points', async () => {
    const all = collectionsOf();
    all.HitLinks.push({ weight: 2, from: to('BarrelCollection', 0), to: to('Hits', 0) });
    all.HitLinks.push({ weight: 0.5, from: to('Hits', 1), to: to('BarrelCollection', 0) });
    expect(labelsOf(await readJson(all))).toEqual(LABELS.with(0, 0));
  });

  test("calls a hit noise if it has no link, or was left by its particle's unlisted offspring", async () => {
    const all = collectionsOf();
    all.HitLinks.pop();
    all.BarrelCollection[0].quality = 2 ** 30;
    expect(labelsOf(await readJson(all))).toEqual(LABELS.with(0, NOISE).with(19, NOISE));
  });

  test('goes by cellID where the links were dropped', async () => {
    const event = await readJson(without(collectionsOf(), 'HitLinks'));
    expect(labelsOf(event)).toEqual(LABELS);
    expect(event.notes.join()).toContain('nearest simulated hit');
  });

  test('tells primaries and collisions apart', async () => {
    const all = collectionsOf({ count: 5 });
    Object.assign(all.MCParticles[2], { generatorStatus: 0, parents: [to('MCParticles', 0)] });
    Object.assign(all.MCParticles[3], { vertex: xyz(2, 0, 0), parents: [to('MCParticles', 1)] });
    Object.assign(all.MCParticles[4], { vertex: xyz(0, 0, 30) });
    const { particles } = (await readJson(all)).truth;
    expect(particles.map(({ isPrimary }) => isPrimary)).toEqual([true, true, false, false, true]);
    expect(particles.map(({ collision }) => collision)).toEqual([0, 0, 0, 0, 1]);
  });
});

describe('the field', () => {
  test.each([
    ['true momenta', [], -1.7],
    ['curvatures and momenta', TRUTH, 3.5],
  ])('is measured from %s', async (origin, dropped, tesla) => {
    const event = await readJson(without(collectionsOf({ tesla }), ...dropped));
    expect(event.detector.field.strength).toBe(tesla);
    expect(event.notes.find((note) => note.includes(`field of ${tesla} T`))).toContain(origin);
  });

  test("is the user's where one is given, and is asked for where nothing shows it", async () => {
    expect((await readJson(collectionsOf(), { field: 3 })).detector.field.strength).toBe(3);
    const error = await readJson(without(collectionsOf(), ...TRUTH, 'Particles')).catch((fault) => fault);
    expect(error).toBeInstanceOf(UnclearTable);
    expect(error.message).toMatch(/^a.json: it states no field.*--field/);
  });

  test("is the app's remembered answer only for a file that shows none", async () => {
    const all = without(collectionsOf(), 'BarrelCollection');
    const files = { 'a.json': jsonOfEvents([{ ...all, Particles: [] }]) };
    const [{ format, main }] = (await group(files)).events;
    const { signature, columns } = await format.preview(main, {});
    const remembered = { [signature]: { field: 1.5 } };
    expect(columns).toEqual([]);
    expect((await read(files, { remembered })).detector.field.strength).toBe(1.5);
    expect((await readJson(all, { remembered })).detector.field.strength).toBe(2);
  });

  test('is not taken from momenta that disagree', async () => {
    const all = without(collectionsOf(), ...TRUTH);
    for (const [i, { momentum }] of all.Particles.entries()) momentum.x *= 3 ** i;
    await expect(readJson(all)).rejects.toThrow('it states no field');
  });
});

describe("the file's tracks", () => {
  test('have our parameters and errors, and the ids of their hits', async () => {
    const { foreign } = await readJson(collectionsOf());
    const { perigee, hitIds } = foreign.tracks[0].items[1];
    const { pt, phi, slope } = helixOf(1);
    const sine = Math.sin(Math.atan2(1, slope));
    expect(hitIds).toEqual([14, 13, 12, 11, 10]);
    expect(perigee).toMatchObject({ phi, theta: expect.closeTo(Math.PI / 2 - Math.atan(slope), 9), chi2: 4, ndf: 5 });
    expect(perigee.qop).toBeCloseTo(-sine / pt, 9);
    const errors = [0.01, 0.03, 0.002, 0.001 * sine ** 2];
    for (const [i, name] of ['d0', 'z0', 'phi', 'theta'].entries())
      expect(sigmaOf(perigee, name)).toBeCloseTo(errors[i], 9);
    const [ofCurvature, ofSlope] = [(1e-6 * sine) / (2 * 2.99792458e-4), (0.001 * slope * sine ** 3) / pt];
    expect(sigmaOf(perigee, 'qop')).toBeCloseTo(Math.hypot(ofCurvature, ofSlope), 9);
    expect(foreign.vertices).toEqual([{ name: 'Vertices', items: [{ position: [0, 0, 0.25], isPrimary: true }] }]);
  });

  test('are carried to the beam from a state at a hit', async () => {
    const all = collectionsOf();
    const { position, momentum } = all.BarrelCollection[4];
    Object.assign(all.Tracks[0].trackStates[0], {
      ...{ location: 3, referencePoint: position, phi: Math.atan2(momentum.y, momentum.x) },
    });
    const { d0, z0, phi } = (await readJson(all)).foreign.tracks[0].items[0].perigee;
    for (const miss of [d0, z0, phi - helixOf(0).phi]) expect(miss).toBeCloseTo(0, 4);
  });

  test('come with the final collection first', async () => {
    const all = collectionsOf();
    const { foreign } = await readJson({ ...all, ASeeds: all.Tracks, Tracks_Refitted: all.Tracks.slice(1) });
    expect(foreign.tracks.map(({ name }) => name)).toEqual(['Tracks_Refitted', 'Tracks', 'ASeeds']);
  });

  test('are the reference where there is no truth', async () => {
    const event = await readJson(without(collectionsOf(), ...TRUTH));
    expect(event.truth.reference).toEqual({ name: 'Tracks', vertices: [[0, 0, 0.25]] });
    expect(labelsOf(event)).toEqual(LABELS);
  });

  test('are taken as they are where there are no hits', async () => {
    const { measurements } = await readJson(without(collectionsOf(), ...TRUTH, 'Hits'));
    expect(measurements.tracks.map(({ qop }) => Math.sign(qop))).toEqual([1, -1, 1, -1]);
  });

  test('lose a bad one, or a bad collection, and never the hits', async () => {
    const all = collectionsOf();
    all.Tracks[2].trackStates[0].omega = null;
    const event = await readJson({ ...all, Bad: [all.Tracks[2]] });
    expect(event.foreign.tracks.map(({ items }) => items.length)).toEqual([3, 0]);
    expect(event.warnings).toEqual([
      expect.stringMatching(/^a.json, event 0, "Tracks" item 2: .*qop NaN.*; the track is left out$/),
      expect.stringMatching(/"Bad" item 0: .*; the collection is left out$/),
    ]);
  });
});

test('files share their layers only within a series', async () => {
  const [all, other] = [collectionsOf({ count: 1 }), collectionsOf({ count: 1 })];
  other.Hits[0].position = xyz(500, 0, 0);
  const countsOf = async (name) =>
    (await readAll({ 'a1.json': jsonOfEvents([all]), [name]: jsonOfEvents([other]) })).map(
      ({ detector }) => detector.layers.length,
    );
  expect(await countsOf('a2.json')).toEqual([6, 6]);
  expect(await countsOf('b.json')).toEqual([5, 5]);
});

describe('JSON', () => {
  test('lists its events by their numbers', async () => {
    const { events } = await group({ 'a.json': jsonOfEvents(Array(11).fill(collectionsOf({ count: 1 }))) });
    expect(events.map(({ name }) => name)).toEqual(Array.from({ length: 11 }, (_, i) => `a-${i}`));
    expect(events[0].hasTruth).toBe(true);
  });

  test('is an error when cut off', () =>
    expect(read({ 'a.json': jsonOfEvents([collectionsOf()]).slice(0, -50) })).rejects.toThrow('the file is cut off'));

  test("keeps a collection's name as text", async () => {
    const text = jsonOfEvents([collectionsOf()]).replace('"Hits"', '"__proto__"');
    expect((await read({ 'a.json': text })).notes).toContain('Read 20 digitised hits: __proto__ 20');
  });
});
