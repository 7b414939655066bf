import { describe, expect, test } from 'vitest';
import { matchTracks } from '../../../../src/analysis/quality.ts';
import { truePt } from '../../../../src/analysis/reconstructible.ts';
import { CANDIDATES } from '../../../../src/engine/product.ts';
import {
  productOf,
  qualityOfRun,
  reconstruct,
  runnerOf,
  simulated,
  trackml,
  valuesOf,
} from '../../../support/helpers.ts';

const event = simulated(40);
const { layers } = trackml.detector;

describe.each([
  [{}, 0.985, 0.975, 0.01],
  [{ 'finding.method': 'branching' }, 0.985, 0.975, 0.01],
  [{ 'selection.contested': 'auction' }, 0.985, 0.975, 0.01],
  [{ 'finding.method': 'automaton' }, 0.97, 0.96, 0.01],
  [{ 'finding.method': 'automaton', 'finding.followsRoads': false }, 0.9, 0.75, 0.05],
])('with %o', (changes, efficiency, hitScore, fakeRate) => {
  test('tracks are found, and no hit is used twice', async () => {
    const result = await reconstruct(event, changes);
    const quality = qualityOfRun(result, event);
    expect(quality.efficiency).toBeGreaterThan(efficiency);
    expect(quality.hitScore).toBeGreaterThan(hitScore);
    expect(quality.fakeRate).toBeLessThan(fakeRate);
    const used = result.tracks.flatMap(({ hits }) => hits);
    expect(new Set(used).size).toBe(used.length);
  });
});

test('the early look drops over a quarter of the candidates, and finds the same particles', async () => {
  const candidatesOf = ({ steps }) =>
    steps
      .flatMap(({ outputs }) => outputs)
      .reduce((sum, { product, count }) => sum + (product === CANDIDATES ? count : 0), 0);
  const off = Object.keys(valuesOf()).flatMap((key) =>
    key.endsWith('.minWins') ? [[key, 0]] : key.endsWith('.minEarlyScore') ? [[key, -20]] : [],
  );
  const [screened, all] = [await reconstruct(event), await reconstruct(event, Object.fromEntries(off))];
  expect(candidatesOf(screened)).toBeLessThan(0.75 * candidatesOf(all));
  expect(qualityOfRun(screened, event).efficiency).toBeCloseTo(qualityOfRun(all, event).efficiency, 2);
  expect(qualityOfRun(screened, event).hitScore).toBeCloseTo(qualityOfRun(all, event).hitScore, 2);
});

test('following crosses holes, goes from the barrel to the discs, and takes both hits of an overlap', async () => {
  const { tracks } = await reconstruct(event);
  const { trackOfParticle, hitsOfParticle, reconstructible } = matchTracks(tracks, event);
  const wholeShare = (has) => {
    const chosen = reconstructible.filter(
      (p) =>
        truePt(event.truth.particles[p]) > 0.5 &&
        has(hitsOfParticle[p].map((hit) => event.measurements.hits.layers[hit])),
    );
    expect(chosen.length).toBeGreaterThan(10);
    return (
      chosen.filter((p) => hitsOfParticle[p].every((hit) => tracks[trackOfParticle[p]]?.hits.includes(hit))).length /
      chosen.length
    );
  };
  expect(wholeShare((own) => new Set(own).size < own.length)).toBeGreaterThan(0.9);
  expect(wholeShare((own) => own.includes(5) && own.some((layer) => layers[layer].shape === 'disc'))).toBeGreaterThan(
    0.9,
  );
  expect(
    wholeShare((own) =>
      [4, 5, 6, 7].some((layer) => !own.includes(layer) && own.includes(layer - 1) && own.includes(layer + 1)),
    ),
  ).toBeGreaterThan(0.8);
});

test('a layer with no hits at all is not counted as a hole', async () => {
  const { hits } = event.measurements;
  const kept = [...hits.layers.keys()].filter((hit) => layers[hits.layers[hit]].shape === 'cylinder');
  const barrel = {
    experiment: 'trackml',
    measurements: {
      hits: {
        count: kept.length,
        ids: Float64Array.from(kept),
        layers: Uint8Array.from(kept, (hit) => hits.layers[hit]),
        positions: Float32Array.from(kept.flatMap((hit) => [...hits.positions.subarray(3 * hit, 3 * hit + 3)])),
      },
    },
    truth: { particles: event.truth.particles, labels: Int32Array.from(kept, (hit) => event.truth.labels[hit]) },
  };
  expect(qualityOfRun(await reconstruct(barrel), barrel).efficiency).toBeGreaterThan(0.9);
});

test('more branches seldom end worse than one, and more often better', async () => {
  const runner = await runnerOf(simulated(100));
  const scores = [];
  for (const branches of [1, 4]) {
    const first = { 'stiff.enabled': false, 'medium.enabled': false };
    const result = await runner.run(
      valuesOf({ ...first, 'finding.method': 'branching', 'finding.branches': branches }),
    );
    scores.push(
      new Map((await productOf(runner, result, 'soft finding', CANDIDATES)).map(({ seed, score }) => [seed, score])),
    );
  }
  const gains = [...scores[0]].map(([seed, score]) => (scores[1].get(seed) ?? score) - score);
  // The way in starts from the way out's momentum, so a better way out can cost a little.
  expect(gains.filter((gain) => gain > 0.5).length).toBeGreaterThan(
    10 + 5 * gains.filter((gain) => gain < -0.5).length,
  );
});
