import { expect, test } from 'vitest';
import { hashOf } from '../../../src/formats/edm/hash.ts';
import { layerMaskOf } from '../../../src/formats/edm/layers.ts';
import {
  branchesOf,
  collectionsOf,
  helixOf,
  LABELS,
  labelsOf,
  readTrees,
  to,
  treeOf,
  without,
} from '../../support/edm.ts';

const eventsOf = (collections) => treeOf('events', [branchesOf(collections)]);

test("a collection's id is the MurmurHash3 of its name", () =>
  expect(['MCParticles', 'EventHeader', 'test', ''].map(hashOf)).toEqual([2714477136, 3616779153, 0xba6bd213, 0]));

test('an encoding gives the bits of the layer', () => {
  expect(layerMaskOf('system:5,side:-2,layer:6,module:11,sensor:8')).toBe(0x1fffn);
  expect(layerMaskOf('system:0:4,module:4:4,layer:8:4,x:32:-16')).toBe(0xf0fn);
  for (const bad of ['system:8,module:4', 'layer:1e9', 'layer:-1:4', '']) expect(layerMaskOf(bad)).toBeUndefined();
});

test('a tree with no metadata has its truth and its tracks', async () => {
  const event = await readTrees([eventsOf(collectionsOf())]);
  expect(labelsOf(event)).toEqual(LABELS);
  expect(event.foreign.tracks[0].items[3].hitIds).toEqual([4, 3, 2, 1, 0]);
  expect(event.foreign.tracks[0].items[3].perigee.covariance[0]).toBe(1e-4);
});

test.each([
  ['podio_metadata', 'events___CollectionTypeInfo.collectionID', 'events___CollectionTypeInfo.name'],
  ['podio_metadata', 'events___idTable.m_collectionIDs', 'events___idTable.m_names'],
  ['podio_metadata', 'events___idTable', 'events_collectionNames'],
  ['metadata', 'm_collectionIDs', 'm_names'],
])('numbered relations are followed by the ids in %s, %s', async (tree, idColumn, nameColumn) => {
  const collections = collectionsOf();
  const names = Object.keys(collections);
  const older = {
    _BarrelCollection_particle: 'BarrelCollection#0',
    _HitLinks_from: 'HitLinks#0',
    _HitLinks_to: 'HitLinks#1',
    _Tracks_trackerHits: 'Tracks#0',
    _Tracks_trackStates: 'Tracks_1',
    _Particles_tracks: 'Particles#1',
  };
  const branches = Object.entries(branchesOf(collections)).map(([name, values]) => [
    name.replace(/^[^.]+/, (head) => older[head] ?? head).replace('.values', ''),
    name.endsWith('collectionID') ? values.map((id) => 1 + names.map(hashOf).indexOf(id)) : values,
  ]);
  const metadata = treeOf(tree, [{ [idColumn]: names.map((_, i) => i + 1), [nameColumn]: names }]);
  const event = await readTrees([treeOf('events', [Object.fromEntries(branches)]), metadata]);
  expect(labelsOf(event)).toEqual(LABELS);
  expect(event.notes.join()).not.toContain('no links');
  expect(event.foreign.tracks[0].items[3]).toMatchObject({
    hitIds: [4, 3, 2, 1, 0],
    perigee: { phi: expect.closeTo(0.1) },
  });
});

test("the file's parameters give the field, and join the staves of a layer", async () => {
  const all = collectionsOf();
  for (const { position } of all.Hits.slice(0, 10))
    Object.assign(position, { x: 1.03 * position.x, y: 1.03 * position.y });
  const metadata = treeOf('metadata', [
    {
      ...{ GPFloatKeys: ['none', 'Bz'], GPFloatValues: [3.5], 'GPFloatValues.@size': [0, 1] },
      ...{ GPStringKeys: ['Hits__CellIDEncoding'], GPStringValues: ['system:7,layer:6'], 'GPStringValues.@size': [1] },
    },
  ]);
  const { detector } = await readTrees([eventsOf(all), metadata]);
  expect([detector.field.strength, detector.layers.length]).toEqual([3.5, 5]);
  expect((await readTrees([eventsOf(all)])).detector.layers.length).toBe(9);
});

test('a collection of one number gives the field', async () => {
  const { detector } = await readTrees([treeOf('events', [{ ...branchesOf(collectionsOf()), magFieldBz: [3] }])]);
  expect(detector.field.strength).toBe(3);
});

function eicOf(tesla) {
  const { MCParticles, BarrelCollection, Hits, Tracks } = collectionsOf({ tesla });
  return {
    MCParticles,
    BarrelCollection: BarrelCollection.map(({ particle, ...hit }) => ({ ...hit, MCParticle: particle })),
    BarrelRecHits: Hits.map(({ time, position }, i) => ({
      ...{ cellID: 99, time, position, edep: 1e-5, positionError: { xx: 1e-4, yy: 4, zz: 0 } },
      rawHit: to('RawHits', i),
    })),
    Associations: Hits.map((_, i) => ({ weight: 1, rawHit: to('RawHits', i), simHit: to('BarrelCollection', 19 - i) })),
    Measurements: Hits.map((_, i) => ({ loc: { a: 0, b: 0 }, hits: [to('BarrelRecHits', i)] })),
    Parameters: Tracks.map((_, i) => {
      const { pt, phi, slope, charge } = helixOf(i);
      return { loc: { a: 0, b: 0 }, phi, theta: Math.atan2(1, slope), qOverP: charge / Math.hypot(pt, pt * slope) };
    }),
    Trajectories: Tracks.map((_, i) => ({ nMeasurements: 5, trackParameters: [to('Parameters', i)] })),
    CKFTracks: Tracks.map(({ trackerHits }, i) => ({
      ...{ charge: 0, chi2: 1, ndf: 5, trajectory: to('Trajectories', i) },
      measurements: trackerHits.map(({ index }) => to('Measurements', index)),
    })),
  };
}

test("EDM4eic's hits have their truth through the raw hits, and its tracks are put together", async () => {
  const event = await readTrees([eventsOf(eicOf(2))]);
  expect(labelsOf(event)).toEqual(LABELS);
  expect(event.detector.layers[0]).toMatchObject({ sigmaU: 0.01, sigmaV: 2 });
  expect(event.foreign.tracks.map(({ name }) => name)).toEqual(['CKFTracks']);
  expect(event.foreign.tracks[0].items[0]).toMatchObject({
    hitIds: [19, 18, 17, 16, 15],
    perigee: { phi: -2, ndf: 5 },
  });
});

test("without truth, EDM4eic's tracks show the field", async () => {
  const event = await readTrees([eventsOf(without(eicOf(-1.7), 'BarrelCollection'))]);
  expect([event.detector.field.strength, event.truth.reference.name]).toEqual([-1.7, 'CKFTracks']);
});

test('of a long file, only the first events and the wanted one are read, and no calorimeter', async () => {
  const reads = [];
  const entry = { ...branchesOf(collectionsOf({ count: 1 })), 'ECal.position.x': [1], 'ECal.energy': [1] };
  const { detector } = await readTrees([treeOf('events', [entry])]);
  const event = await readTrees([treeOf('events', Array(5000).fill(entry), reads)], '4321', { detector });
  expect(event.measurements.hits.count).toBe(5);
  expect(reads.filter(({ start, end }) => end > 1000 && (start !== 4321 || end !== 4322))).toEqual([]);
  expect(reads.flatMap(({ columns }) => columns).filter((name) => name.startsWith('ECal'))).toEqual([]);
});

test('lists that lie outside their branch, or overlap, cost only their tracks', async () => {
  const sound = branchesOf(collectionsOf());
  const readWith = (branches) => readTrees([treeOf('events', [{ ...sound, ...branches }])]);
  expect((await readWith({ 'Tracks.trackerHits_end': [5, 10, 15, 2 ** 31] })).warnings).toEqual([
    'a.root, event 0, "Tracks" item 3: its trackerHits are said to be from 15 to 2147483648, of 20; the track is left out',
  ]);
  const event = await readWith({ 'Tracks.trackerHits_begin': [0, 0, 0, 0] });
  expect(event.warnings[0]).toContain('overlap; the collection is left out');
  expect(event.measurements.hits.count).toBe(20);
});
