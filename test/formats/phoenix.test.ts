import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { phoenixOf } from '../../src/display/export.ts';
import { uniformField } from '../../src/event/field.ts';
import { fly, stateFromPerigee } from '../../src/event/helix.ts';
import { writePhoenix } from '../../src/formats/phoenix.ts';
import { read } from '../support/files.ts';
import { reconstruct, simulated } from '../support/helpers.ts';
import { between, SEEDED } from '../support/properties.ts';

describe('Phoenix', () => {
  test('takes our tracks back with their errors, and they give the same collisions', async () => {
    const event = simulated(3);
    const result = await reconstruct(event);
    const again = await read({ 'a.json': phoenixOf(event, result) });
    expect([again.measurements.tracks.length, again.unused.length]).toEqual([
      result.tracks.length,
      event.measurements.hits.positions.length,
    ]);
    expect(again.measurements.tracks[5].qop).toBeCloseTo(result.tracks[5].qop, 9);
    const hardest = ({ vertices }) => vertices.find(({ isHardest }) => isHardest).position[2];
    expect(hardest(await reconstruct(again))).toBeCloseTo(hardest(result), 1);
  });

  test('gives the helix of a track that has only its path', async () => {
    const perigee = { d0: 0.3, z0: -12, phi: 2, theta: 1, qop: -0.8 };
    const pos = [50, 200, 400, 600].map((path) => fly(uniformField(2), stateFromPerigee(perigee), path).position);
    const [track] = (await read({ 'a.json': JSON.stringify({ Tracks: { a: [{ pos }] } }) })).measurements.tracks;
    for (const [name, value] of Object.entries(perigee)) expect(track[name], name).toBeCloseTo(value, 4);
  });

  const dparams = [0, 0, 1, 1.2, 0.0002];
  const readJson = (json) => read({ 'a.json': JSON.stringify(json) });
  const countsOf = (collections) => collections.map(({ name, items }) => [name, items.length]);
  /** Straight up to a dipole at z = 2.4 m, and a parabola in x after it. */
  const throughDipole = (slopeX, slopeY, bend) =>
    [0, 300, 700, 2400, 3500, 4500, 6500, 9400].map((z) => [
      slopeX * z + bend * Math.max(0, z - 2400) ** 2,
      slopeY * z,
      z,
    ]);

  test('keeps vertices of both forms and each collection apart, in reading and in writing', async () => {
    const event = await read({
      'a.json': `{"Tracks": {"__proto__": [{"dparams": [${dparams}], "ndof": 7}], "b": [], "c": [{"dparams": [${dparams}]}]},
        "Vertices": {"PV": [{"x": 1, "y": 2, "z": 3, "linkedTracks": [0, 2]}, {"pos": [4, 5, 6]}]}}`,
    });
    const again = await read({ 'a.json': phoenixOf(event, await reconstruct(event)) });
    for (const { foreign } of [event, again]) {
      expect(countsOf(foreign.tracks).join(' ')).toBe('__proto__,1 b,0 c,1');
      expect(foreign.tracks[0].items[0].perigee).toMatchObject({ qop: 0.2, ndf: 7 });
      expect(foreign.vertices[0].items.map(({ position }) => position).join(' ')).toBe('1,2,3 4,5,6');
    }
    expect(event.foreign.vertices[0].items[0].values).toEqual([['linkedTracks', '0, 2']]);
  });

  test('opens an event of vertices alone', async () => {
    const event = await readJson({ e: { Vertices: { PV: [{ pos: [0, 0, 1] }] } } });
    expect(countsOf(event.foreign.vertices)).toEqual([['PV', 1]]);
    expect((await reconstruct(event)).tracks).toEqual([]);
  });

  test('keeps a path through a dipole as it is, and gives it no momentum', async () => {
    // The last bends across its own direction, much as a helix would.
    const paths = [throughDipole(0.02, 0.02, -1e-6), throughDipole(-0.1, 0.02, 1e-5), throughDipole(0, 0.05, 1e-6)];
    const { foreign, measurements, notes } = await readJson({ Tracks: { Long: paths.map((pos) => ({ pos })) } });
    expect(foreign.tracks[0].items.map(({ path }) => path)).toEqual(paths);
    expect(measurements.tracks.map(({ qop }) => qop)).toEqual([0, 0, 0]);
    expect(measurements.tracks[0].phi).toBeCloseTo(Math.PI / 4, 9);
    expect(notes.join()).toContain('3 tracks with a path that is no helix');
  });

  test("gives a helix no momentum that the track's own contradicts", async () => {
    const state = stateFromPerigee({ d0: 0, z0: 0, phi: 2, theta: 1, qop: 0.5 });
    const pos = [0, 200, 400, 600].map((path) => fly(uniformField(2), state, path).position);
    const qopWith = async (mom) => (await readJson({ Tracks: { a: [{ pos, mom }] } })).measurements.tracks[0].qop;
    expect([await qopWith(2000), await qopWith(4000)]).toEqual([expect.closeTo(0.5, 4), 0]);
  });

  test('leaves out a bad track, vertex or hit and says where it is, and passes over a NaN that only describes', async () => {
    const { foreign, measurements, unused, warnings } = await read({
      'a.json': `{"Tracks": {"T": [{"dparams": [${dparams}], "chi2": NaN}, {"dparams": [0, 0, 1, 1, NaN]}]},
        "Vertices": {"V": [{"x": 0, "y": null, "z": 0}, {"x": 0, "y": 0, "z": 0}]}, "Hits": {"H": [[1, 2, 3], [1, null, 3]]}}`,
    });
    expect([measurements.tracks.length, foreign.vertices[0].items.length, unused.length]).toEqual([1, 1, 3]);
    expect(warnings).toEqual([
      expect.stringMatching(/^a.json, Hits "H", index 1: .* left out$/),
      expect.stringMatching(/^a.json, Tracks "T", index 1: not a track: dparams.4: .* left out$/),
      expect.stringMatching(/^a.json, Vertices "V", index 0: not a vertex: y: .* left out$/),
    ]);
  });

  test('names the place of a fault', async () => {
    await expect(read({ 'a.json': '{"e": {"Tracks": {"t": [{"dparams": [0, 0, 0, null, 0]}]}}}' })).rejects.toThrow(
      'a.json, event "e", Tracks "t", index 0: not a track: dparams.3',
    );
    await expect(read({ 'a.json': '{"Tracks": {"t":\n[{"dpa' })).rejects.toThrow(
      'a.json, line 2: not JSON (the file is cut off)',
    );
  });
});

test('tracks come back from Phoenix', () => {
  const track = fc.record({
    d0: between(-9, 9),
    z0: between(-99, 99),
    phi: between(-3, 3),
    theta: between(0.1, 3),
    qop: between(-9, 9),
    covariance: fc.array(between(1e-6, 1), { minLength: 15, maxLength: 15 }),
  });
  const property = fc.asyncProperty(
    fc.string({ minLength: 1 }),
    fc.array(track, { minLength: 1 }),
    async (name, tracks) => {
      const text = writePhoenix({
        name,
        field: 2,
        hits: [],
        tracks: [{ name: 't', items: tracks.map((perigee) => ({ perigee })) }],
        vertices: [],
      });
      const near = (value) => (Array.isArray(value) ? value.map(near) : expect.closeTo(value, 12));
      expect((await read({ 'a.json': text })).measurements.tracks).toMatchObject(
        tracks.map((own) => Object.fromEntries(Object.entries(own).map(([key, value]) => [key, near(value)]))),
      );
    },
  );
  return fc.assert(property, SEEDED);
});
