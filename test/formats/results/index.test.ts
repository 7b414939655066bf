import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeTracker } from '../../../src/analysis/comparison/other.ts';
import { InputError } from '../../../src/event/errors.ts';
import { DETECTORS } from '../../../src/experiments/index.ts';
import { readEvent } from '../../../src/formats/events.ts';
import { Results } from '../../../src/formats/results/index.ts';
import { sourceOfBytes } from '../../../src/formats/source.ts';
import { bytesOf, csv } from '../../support/files.ts';
import { between, SEEDED } from '../../support/properties.ts';

const open = (files) => Results.among(Object.entries(files).map(([name, text]) => sourceOfBytes(name, bytesOf(text))));
const hitsOf = async (files, event, isAlone = false) =>
  (await (await open(files)).read(event, isAlone)).tracks.map(({ hitIds }) => hitIds);
const TABLE = csv('hit_id,track_id', ['1,5', '2,5', '3,6']);
const FOLDER = {
  'run/a-assignment.csv': csv('hit_id,track_id', ['1,0', '2,0', '3,0', '4,2']),
  'run/a-tracks.csv': csv('track_id,d0,z0,phi,theta,qop,sigma_d0,chi2,ndf,vertex_id', [
    '0,0.1,2,1,1.5,0.5,0.25,3,4,-1',
    '2,0,2,2,1,,,3,4,7',
  ]),
  'run/a-vertices.csv': csv('vertex_id,kind,x,y,z,sigma_z,ntracks', ['7,secondary,1,2,3,0.5,2']),
  'run/summary.json': JSON.stringify({
    format: 'sagitta-summary',
    formatVersion: 1,
    options: { field: 1.5 },
    events: [{ name: 'a', experiment: 'odd', quality: { efficiency: 0.5 } }],
  }),
  'run/earlier-1/a-assignment.csv': TABLE,
};

test('a submission gives each event its rows, by the number that ends its name', async () => {
  const files = { 'submission.csv': csv('event_id,hit_id,track_id', ['1000,1,1', '10,2,1', '1000,3,1']) };
  expect(await hitsOf(files, 'event000001000')).toEqual([[1, 3]]);
  expect(await hitsOf(files, 'table-10')).toEqual([[2]]);
  await expect(hitsOf(files, 'event000000100', true)).rejects.toThrow(
    'submission.csv: the tracks are for event 1000, event 10, and not for event000000100',
  );
});

test('a table is for the event that it names, and one that names none for a lone event', async () => {
  expect(await hitsOf({ 'a_pred.csv': TABLE, 'b_pred.csv': 'hit_id,track_id\n' }, 'a')).toEqual([[1, 2], [3]]);
  expect(await hitsOf({ 'model-v2.csv': TABLE }, 'event7', true)).toHaveLength(2);
  await expect(hitsOf({ 'model-v2.csv': TABLE }, 'event7')).rejects.toThrow('not for event7');
  await expect(hitsOf({ 'event8-assignment.csv': TABLE }, 'event7', true)).rejects.toThrow('not for event7');
  await expect(hitsOf({ 'a-one.csv': TABLE, 'a-two.csv': TABLE }, 'a')).rejects.toThrow('are both for a: give one');
});

test('a negative or missing id is no track, and a bad row is left out with its place', async () => {
  const rows = ['1,-1', '2,', '3,NaN', '4,9007199254740993', '5,9007199254740992', 'x,1', '6,3.0'];
  const { tracks, notes, warnings } = await (await open({ 'a.csv': csv('hit_id,track_id', rows) })).read('a', false);
  expect(tracks.map(({ id }) => id)).toEqual(['9007199254740993', '9007199254740992', '3']);
  expect(notes).toEqual([expect.stringContaining('no track (3 rows)')]);
  expect(warnings).toEqual([expect.stringMatching(/^a.csv, line 7: hit_id is "x"/)]);
});

test('a reco folder gives its fits, vertices, figures and detector, and not what it set aside', async () => {
  const results = await open(FOLDER);
  expect(await results.read('a', false)).toMatchObject({
    name: 'run',
    tracks: [
      { id: '0', hitIds: [1, 2, 3], perigee: { qop: 0.5, covariance: { 0: 0.0625 } }, vertex: undefined },
      { id: '2', perigee: { qop: 0 }, vertex: 0 },
    ],
    vertices: [{ kind: 1, position: [1, 2, 3], trackCount: 2 }],
    recorded: { quality: { efficiency: 0.5 } },
  });
  const event = await readEvent((await results.events())[0], { detectors: DETECTORS });
  expect(event).toMatchObject({ name: 'a', experiment: 'odd', isResult: true, detector: { field: { strength: 1.5 } } });
});

test('a mutated folder gives finite tracks, or a one-line error that names a file', () => {
  const insertion = fc.constantFrom('', '"', '\n', ',', '-', 'e99', 'NaN', '[', '}', '\0', '9'.repeat(25));
  const name = fc.constantFrom(...Object.keys(FOLDER).slice(0, 4));
  const property = fc.asyncProperty(
    name,
    between(0, 1),
    fc.constantFrom(0, 1, 5, 1e6),
    insertion,
    async (file, at, length, added) => {
      const start = Math.floor(at * FOLDER[file].length);
      const read = async () => {
        const results = await open({
          ...FOLDER,
          [file]: FOLDER[file].slice(0, start) + added + FOLDER[file].slice(start + length),
        });
        const [files] = await results.events();
        const given = await results.read('a', false);
        return files
          ? placeTracker(given, await readEvent(files, { detectors: DETECTORS }))
          : { tracks: [], vertices: [] };
      };
      const outcome = await read().catch((error) => error);
      if (outcome instanceof Error) {
        expect(outcome, outcome.stack).toBeInstanceOf(InputError);
        expect(outcome.message).toMatch(/^run\/[^\n]*$/);
        return;
      }
      const numbers = outcome.tracks.flatMap(({ d0, z0, phi, theta, qop, covariance }) => [
        d0,
        z0,
        phi,
        theta,
        qop,
        ...covariance,
      ]);
      expect(
        [...numbers, ...outcome.vertices.flatMap(({ position }) => position)].map(Math.fround).every(Number.isFinite),
      ).toBe(true);
    },
  );
  return fc.assert(property, { ...SEEDED, numRuns: Number(process.env.SAGITTA_MUTATIONS ?? 400) });
});
