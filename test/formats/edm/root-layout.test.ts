import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { labelsOf } from '../../support/edm.ts';
import { readAll } from '../../support/files.ts';
import { lacksData, publicEvents, qualityOfRun, reconstruct } from '../../support/helpers.ts';

test("a ROOT file with podio's branches gives an event for each entry", async () => {
  const events = await readAll({
    'a.root.gz': readFileSync(new URL('../../fixtures/edm/simulated.root.gz', import.meta.url)),
  });
  expect(events.map(({ name }) => name)).toEqual(['a-0', 'a-1']);
  expect(events[1].detector.field.strength).toBe(2);
  expect(events[1].detector.layers.map(({ position }) => position)).toEqual([40, 85, 140, 205, 280]);
  expect(labelsOf(events[1]).join('')).toBe('000001111122222');
});

describe.skipIf(lacksData)(lacksData ? 'public files (set SAGITTA_DATA to run these)' : 'public files', () => {
  const countsOf = ({ measurements, foreign, detector }) => [
    measurements.hits.count,
    foreign?.tracks[0].items.length,
    detector.field.strength,
  ];

  test('CLD gives all its 19 primaries', async () => {
    const [event] = await publicEvents('root/wzp6_ee_mumuH_ecm240_CLD_REC.edm4hep.root');
    expect([...countsOf(event), event.foreign.tracks[0].name]).toEqual([460, 24, 2, 'SiTracks_Refitted']);
    expect(qualityOfRun(await reconstruct(event), event)).toMatchObject({ efficiency: 1, particles: 19 });
  });

  test.each([
    ['root/reco_2024-09_craterlake_2evt.edm4eic.root', 2, [21, 3, -1.7]],
    ['root/EDM4hep_example_RNTuple-1.root', 3, [2, 1, 0]],
    ['edm4hep-json', 10, [58, undefined, expect.closeTo(4, 2)]],
  ])('%s opens with its counts', async (path, count, first) => {
    const events = await publicEvents(path);
    expect([events.length, countsOf(events[0])]).toEqual([count, first]);
  });
});
