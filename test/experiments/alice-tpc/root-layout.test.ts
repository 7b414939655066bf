import { describe, expect, test } from 'vitest';
import { uniformField } from '../../../src/event/field.ts';
import { fly, stateFromPerigee } from '../../../src/event/helix.ts';
import { readAll } from '../../support/files.ts';
import { lacksData, publicEvents } from '../../support/helpers.ts';
import { rootFiles } from '../../support/root.ts';

const [first, second] = await readAll(rootFiles('masterclass'));

test('clusters are read in cm, without one that is bad', () => {
  const { name, experiment, measurements, warnings } = first;
  expect([name, experiment, measurements.hits.count]).toEqual(['masterclass-Event0001', 'alice-tpc', 20]);
  expect(Math.hypot(...measurements.hits.positions.subarray(0, 2))).toBeCloseTo(852, 2);
  expect(warnings).toEqual([
    expect.stringMatching(/Clusters, entry 2: fV is \(NaN, NaN, 7\).*the cluster is left out/),
  ]);
});

test("ALICE's tracks and V0s come with them", () => {
  const [tracks, daughters] = first.foreign.tracks;
  expect(tracks.items[0].perigee).toMatchObject({
    d0: expect.closeTo(2, 5),
    z0: 50,
    qop: expect.closeTo(-Math.SQRT1_2, 6),
  });
  expect(daughters.items.map(({ perigee }) => perigee.qop)).toEqual([-1, 1]);
  expect(first.foreign.vertices[0].items).toMatchObject([{ position: [30, 40, 50], isPrimary: false }]);
});

test('a soft track that never nears the beam has a perigee on its own helix', () => {
  const { perigee } = first.foreign.tracks[0].items[1];
  const path = (400 - perigee.z0) / Math.cos(perigee.theta);
  const { position } = fly(uniformField(-0.5), stateFromPerigee(perigee), path);
  expect(position).toEqual([1500, 200, 400].map((value) => expect.closeTo(value, 1)));
  expect(Math.abs(perigee.d0)).toBeLessThan(Math.hypot(1500, 200));
});

test('an event with no clusters shows the tracks', () => {
  expect(second.measurements.tracks).toHaveLength(2);
  expect(second.notes).toContain('The file gives no field, and -0.5 T along z is assumed');
});

describe.skipIf(lacksData)(lacksData ? 'real events (set SAGITTA_DATA to run these)' : 'real events', () => {
  test('have the hits of the tables that were made of them', async () => {
    const [event] = await publicEvents('root/AliVSD_example.root');
    const [{ measurements }] = await publicEvents('alice/Event0171-clusters.csv');
    const { ids, positions } = event.measurements.hits;
    expect(ids).toEqual(measurements.hits.ids);
    expect(positions.every((value, i) => Math.abs(value - measurements.hits.positions[i]) < 0.002)).toBe(true);
    expect(event.foreign.tracks[0].items).toHaveLength(13);
    expect(event.foreign.vertices[0].items[0].position[2]).toBeCloseTo(-34.078, 3);
  });
});
