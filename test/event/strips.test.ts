// Strips in the simulation, the finding and the fit, in a tracker that has nothing else outside its pixels.
import { describe, expect, test } from 'vitest';
import { matchTracks } from '../../src/analysis/quality.ts';
import { isFitted } from '../../src/engine/result.ts';
import { hitPosition, hitsByParticle, sigmaOf } from '../../src/event/event.ts';
import { norm, scaled } from '../../src/event/helix.ts';
import { endsOfStrip, hasStrips, middleOfStrip, sigmaOfStrip } from '../../src/event/strips.ts';
import { findExperiment } from '../../src/experiments/index.ts';
import { checkDetector } from '../../src/formats/detector-file.ts';
import { helixEvent, promptTracks } from '../support/helices.ts';
import { mean, reconstruct, simulated, width } from '../support/helpers.ts';

const odd = findExperiment('odd');

test("a strip's hit is its middle", () => {
  const layer = { shape: 'cylinder', low: -150, high: 150, sigmaV: sigmaOfStrip(100) };
  expect([-150, -51, -49, 149].map((z) => middleOfStrip(layer, [3, 4, z])[2])).toEqual([-100, -100, 0, 100]);
  expect(middleOfStrip({ ...layer, shape: 'disc', low: 200, high: 400 }, [186, 248, 9])).toEqual([210, 280, 9]);
});

test('a strip is drawn along z on a cylinder, and along the radius on a disc', () => {
  const ends = (shape) =>
    endsOfStrip({ shape, sigmaV: sigmaOfStrip(100) }, [300, 400, 70])
      .flat()
      .map(Math.round);
  expect([ends('cylinder'), ends('disc')]).toEqual([
    [300, 400, 20, 300, 400, 120],
    [270, 360, 70, 330, 440, 70],
  ]);
});

test('a detector file gives strips by their length', () => {
  const layerOf = (own) =>
    checkDetector('d.json', {
      format: 'sagitta-detector',
      version: 1,
      field: 2,
      layers: [{ shape: 'cylinder', position: 300, low: -500, high: 500, ...own }],
    }).layers[0];
  expect(layerOf({ stripLength: 120 }).sigmaV).toBe(34.64);
  expect([{ stripLength: 18 }, { sigmaV: 3 }, {}].map((own) => hasStrips(layerOf(own)))).toEqual([true, false, false]);
  expect(() => layerOf({ stripLength: 120, sigmaV: 1 })).toThrow(/layers\.0\.stripLength.*only one/);
  expect(() => layerOf({ stripLength: 2 })).toThrow(/layers\.0\.stripLength/);
});

describe('with strips of 30 µm by 11 to 15 cm', async () => {
  const layers = odd.detector.layers.map((layer) => {
    const inARow = layer.shape === 'disc' ? 3 : 20;
    const strips = { sigmaU: 0.03, sigmaV: sigmaOfStrip((layer.high - layer.low) / inARow) };
    return layer.name.includes('strip') ? { ...layer, ...strips } : layer;
  });
  const { beams, flaws } = odd.conditions;
  const experiment = {
    ...odd,
    detector: { ...odd.detector, layers },
    conditions: { beams: { ...beams, maxEta: 2.4, minPt: 0.5, decaysPerParticle: 0 }, flaws },
  };
  const event = simulated(14, 5, experiment);
  const { hits } = event.measurements;
  const { tracks, residuals } = await reconstruct(event, {}, experiment);
  const { trackOfParticle } = matchTracks(tracks, event);
  const found = event.truth.particles.flatMap(({ birth }, particle) => {
    const track = tracks[trackOfParticle[particle]];
    const own = hitsByParticle(event.truth)[particle].filter((hit) => hasStrips(layers[hits.layers[hit]]));
    return track && isFitted(track) && own.length >= 4 ? { track, own, qop: birth.charge / norm(birth.momentum) } : [];
  });

  describe.each(['cylinder', 'disc'])('a track that ends on a %s', (shape) => {
    const ending = found.filter(({ track }) => layers[hits.layers[track.hits.at(-1)]].shape === shape);

    test('has its strips', () => {
      expect(ending.length).toBeGreaterThan(100);
      expect(
        mean(ending.flatMap(({ track, own }) => own.map((hit) => Number(track.hits.includes(hit))))),
      ).toBeGreaterThan(0.97);
    });

    test('has a momentum as good as it says, and far better than its pixels give', () => {
      expect(width(ending.map(({ track, qop }) => (track.qop - qop) / sigmaOf(track, 'qop')))).toSatisfy(
        (own) => own > 0.8 && own < 1.25,
      );
      expect(width(ending.map(({ track, qop }) => track.qop / qop - 1))).toBeLessThan(0.012);
      expect(Math.abs(mean(ending.map(({ track }) => track.chi2 / track.ndf)) - 1)).toBeLessThan(0.2);
    });

    test('has residuals along the strips that give their length', () => {
      const shares = ending.flatMap(({ track }) =>
        track.hits.flatMap((hit) =>
          hasStrips(layers[hits.layers[hit]]) ? residuals[4 * hit + 1] / layers[hits.layers[hit]].sigmaV : [],
        ),
      );
      expect(Math.abs(Math.sqrt(mean(shares.map((share) => share ** 2))) - 1)).toBeLessThan(0.1);
    });
  });
});

test('stiff tracks keep all their hits where precise points lie inside long strips', async () => {
  const births = promptTracks(200).map((birth) => ({ ...birth, momentum: scaled(birth.momentum, 2), path: 900 }));
  const event = helixEvent(births, { radii: [35, 70, 115, 170, 260, 360, 500, 660], sigma: 0.006 });
  const { hits } = event.measurements;
  const layers = event.detector.layers.map((layer, index) => ({
    ...layer,
    material: 0.0003,
    ...(index > 5 && { sigmaV: sigmaOfStrip(150) }),
  }));
  for (const [hit, index] of hits.layers.entries())
    if (index > 5) hits.positions.set(middleOfStrip(layers[index], hitPosition(hits, hit)), 3 * hit);
  const { tracks } = await reconstruct({ ...event, detector: { ...event.detector, layers } });
  const whole = new Set(tracks.filter(isFitted).map((track) => String([...track.hits])));
  expect(event.hitsOf.filter((own) => !whole.has(String(own))).length).toBeLessThanOrEqual(2);
});
