import { describe, expect, test } from 'vitest';
import { matchTracks } from '../../../src/analysis/quality.ts';
import { isFitted } from '../../../src/engine/result.ts';
import { ptOf } from '../../../src/event/event.ts';
import { experiment as atlas } from '../../../src/experiments/atlas/experiment.ts';
import { lacksData, publicEvents, qualityOfRun, quantile, reconstruct, simulated } from '../../support/helpers.ts';

test('tracks are found although no three layers in a row have hits', async () => {
  const beams = { ...atlas.conditions.beams, minPt: 1, maxEta: 1, decaysPerParticle: 0, jets: 0 };
  const layers = atlas.detector.layers.map((layer) =>
    ['IBL', 'pixel 3', 'SCT 2'].includes(layer.name) ? { ...layer, isPassive: true } : layer,
  );
  const event = simulated(3, 1, {
    ...atlas,
    detector: { ...atlas.detector, layers },
    conditions: { ...atlas.conditions, beams },
  });
  const quality = qualityOfRun(await reconstruct(event), event);
  expect(quality.efficiency).toBeGreaterThan(0.75);
  expect(quality.fakeRate).toBeLessThan(0.02);
});

describe.skipIf(lacksData)(lacksData ? 'real events (set SAGITTA_DATA to run these)' : 'real events', () => {
  test("ATLAS's own tracks and its one vertex are found in run 161520", async () => {
    const [event] = await publicEvents('atlas/JiveXML_161520_18445417.xml.gz');
    const result = await reconstruct(event);
    expect(qualityOfRun(result, event).efficiency).toBeGreaterThan(0.97);
    const misses = [...matchTracks(result.tracks, event).trackOfParticle].flatMap((track, particle) =>
      track < 0 ? [] : Math.abs(ptOf(event.foreign.tracks[0].items[particle].perigee) / ptOf(result.tracks[track]) - 1),
    );
    expect(quantile(misses, 0.5)).toBeLessThan(0.02);
    const primaries = result.vertices.filter(({ kind }) => kind === 0);
    expect(primaries.map(({ position }) => position[2])).toEqual([expect.closeTo(-67.657, 1)]);
  });

  test('the noise of run 412092 gives no tracks', async () => {
    const [event] = await publicEvents('atlas/JiveXML_412092_11426877.xml.gz');
    expect(event.measurements.hits.count).toBe(1627);
    expect((await reconstruct(event)).tracks.filter(isFitted)).toEqual([]);
  });
});
