import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/event/errors.ts';
import { group, read, readAll, zip } from '../../support/files.ts';
import { between, SEEDED } from '../../support/properties.ts';
import { positionsOf, rootBytes, rootFiles } from '../../support/root.ts';

const CHOICE = { experiment: 'trackml' };
const positions = (events) => events.map(({ measurements }) => [...measurements.hits.positions]);

test('a flat tree gives its events and truth, whatever its file is called', async () => {
  const events = await readAll({ 'my-particles.csv': rootBytes('trees') }, CHOICE);
  expect(positions(events)).toEqual([1, 0, 2].map(positionsOf));
  expect(events[1].truth.particles.map(({ id }) => id)).toEqual(['1', '2']);
  expect(events[0].notes).toContain('The hits are those of the tree "ntuple/Hits"');
});

test('another tree can be chosen, and one that is not there is answered with those that are', async () => {
  const events = await readAll(rootFiles('trees'), { ...CHOICE, tree: 'tracker' });
  expect(positions(events)).toEqual(Array(3).fill(positionsOf(0).slice(0, 12)));
  await expect(read(rootFiles('trees'), { tree: 'hits' })).rejects.toThrow('one of "ntuple/Hits", "tracker"');
});

test.each(['columns', 'rows', 'columnLists', 'rowLists'])("Geant4's ntuple %s reads", async (tree) =>
  expect(positions(await readAll(rootFiles('geant4'), { ...CHOICE, tree }))).toEqual([0, 1, 2].map(positionsOf)),
);

test('an RNTuple in an archive reads, with exact ids', async () => {
  const events = await readAll({ 'a.zip': zip(rootFiles('rntuple')) }, CHOICE);
  expect(positions(events)).toEqual([1, 0, 2].map(positionsOf));
  expect(events[1].truth.particles.map(({ id }) => id)).toEqual(['1152921504606846977', '1152921504606846978']);
});

test('a file with no tree is passed over, with what it holds', async () =>
  expect((await group(rootFiles('histogram'))).skipped).toMatchObject([
    { isFault: false, reason: 'it is a ROOT file with no TTree or RNTuple, only "TH1D"' },
  ]));

test('an old RNTuple is refused by its name', async () => {
  // The top directory's list of keys ends with the last one's class and name, and has room after it.
  const bytes = rootBytes('rntuple');
  const at = bytes.indexOf('\x0dROOT::RNTuple\x04hits', bytes.readUInt32BE(100 + bytes.readUInt32BE(28) + 26));
  bytes.write('\x1bROOT::Experimental::RNTuple\x04hits\0', at);
  await expect(read({ 'a.root': bytes })).rejects.toThrow(/hits is a ROOT::Experimental::RNTuple.*write a TTree/);
});

test.each([
  ['trees'],
  ['rntuple'],
  ['geant4', { tree: 'rowLists' }],
  ['branches', { tree: 'tree', columns: { x: 'vectors.fX', y: 'clusters.at.y', z: 'doubles' } }],
  ['acts'],
  ['measurements'],
  ['trackstates_ckf'],
  ['tracksummary_ckf'],
  ['masterclass', {}],
])('a mutated %s.root gives sound events or a one-line error that names it', (name, choice = CHOICE) => {
  const sound = rootBytes(name);
  const edit = fc.record({ at: between(0, 1), bytes: fc.uint8Array({ minLength: 1, maxLength: 4 }) });
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 6 }), async (edits) => {
    const mutated = Buffer.from(sound);
    // The first five bytes make it a ROOT file.
    for (const { at, bytes } of edits) mutated.set(bytes, 5 + Math.floor(at * (sound.length - 9)));
    const outcome = await readAll({ 'a.root': mutated }, { field: 2, ...choice }).catch((error) => error);
    if (outcome instanceof Error) {
      expect(outcome, outcome.stack).toBeInstanceOf(InputError);
      expect(outcome.message).toMatch(/^a\.root[^\n]*$/);
      return;
    }
    for (const { measurements, foreign } of outcome) {
      const tracks = foreign?.tracks.flatMap(({ items }) => items.flatMap(({ perigee }) => perigee ?? [])) ?? [];
      const numbers = [...measurements.hits.positions, ...tracks.flatMap((track) => Object.values(track).flat())];
      expect(numbers.map(Math.fround).every(Number.isFinite)).toBe(true);
    }
  });
  return fc.assert(property, { ...SEEDED, numRuns: Number(process.env.SAGITTA_MUTATIONS ?? 40) });
});
