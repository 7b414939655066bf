import { describe, expect, test } from 'vitest';
import { trueCollisions } from '../../../src/analysis/distributions.ts';
import { Random } from '../../../src/simulation/random.ts';
import { deviation, mean, reconstruct, simulated } from '../../support/helpers.ts';
import { tracksFrom } from '../../support/tracks.ts';

describe.each(['histogram', 'tree'])('primary vertices from the %s', (method) => {
  const changes = { 'primaryVertices.method': method };

  test.each([true, false])('have unit pulls in x, y and z, with the beam spot %s', async (useBeamSpot) => {
    const random = new Random(4);
    const points = Array.from({ length: 250 }, (_, i) => ({
      at: [0.017 * random.normal(), 0.017 * random.normal(), 2.3 * i - 290],
      count: 25,
    }));
    const { vertices } = await reconstruct(tracksFrom(points), {
      ...changes,
      'primaryVertices.useBeamSpot': useBeamSpot,
    });
    expect(vertices.length).toBe(250);
    for (const axis of [0, 1, 2]) {
      const pulls = vertices.map(
        ({ position, covariance }, i) => (position[axis] - points[i].at[axis]) / Math.sqrt(covariance[axis][axis]),
      );
      expect(Math.abs(mean(pulls))).toBeLessThan(0.2);
      expect(Math.abs(deviation(pulls) - 1)).toBeLessThan(0.15);
    }
  });

  test('two that share a peak compete for its tracks and come apart, and the hardest is marked', async () => {
    const points = [
      { at: [0, 0, -20], count: 10, pt: 20 },
      { at: [0, 0, 5], count: 100 },
      { at: [0, 0, 5.13], count: 100 },
    ];
    const { vertices, vertexOfTrack } = await reconstruct(tracksFrom(points), changes);
    expect(vertices.map(({ position }) => position[2])).toEqual(points.map(({ at }) => expect.closeTo(at[2], 1.3)));
    expect(vertices.map(({ isHardest }) => isHardest)).toEqual([1, 0, 0]);
    expect([...vertexOfTrack.subarray(10, 110)].filter((vertex) => vertex === 1).length).toBeGreaterThan(70);
  });

  test('are found in a reconstructed event', async () => {
    const event = simulated(30);
    const found = (await reconstruct(event, changes)).vertices.filter(({ kind }) => kind === 0);
    const collisions = [...trueCollisions(event.truth).values()];
    const near = found.filter(({ position }) => collisions.some((z) => Math.abs(z - position[2]) < 0.15));
    expect(near.length).toBeGreaterThanOrEqual(24);
    expect(found.length - near.length).toBeLessThanOrEqual(2);
  });
});

test('two tracks are a vertex if they meet and the event has no more', async () => {
  const pair = { at: [0, 0, 7], count: 2 };
  const zOf = async (points, changes = {}) =>
    (await reconstruct(tracksFrom(points), changes)).vertices.map(({ position }) => position[2]);
  expect(await zOf([pair])).toEqual([expect.closeTo(7, 0.5)]);
  expect(await zOf([pair], { 'primaryVertices.allowsPairs': false })).toEqual([]);
  expect(await zOf([pair, { at: [0, 0, -20], count: 10 }])).toEqual([expect.closeTo(-20, 0.5)]);
  expect(await zOf([7, 9].map((z) => ({ at: [0, 0, z], count: 1 })))).toEqual([]);
});

test('a weak collision is not split by a few tracks in its tail', async () => {
  const event = simulated(5, 1);
  const found = (await reconstruct(event)).vertices.filter(({ kind }) => kind === 0);
  const collisions = [...trueCollisions(event.truth).values()].sort((a, b) => a - b);
  expect(found.map(({ position }) => position[2])).toEqual(collisions.map((z) => expect.closeTo(z, 1)));
});

test('the sums over thousands of tracks are those of f64', async () => {
  const event = tracksFrom([{ at: [0, 0, -3], count: 3000, pt: 30 }]);
  const { vertices, vertexOfTrack } = await reconstruct(event);
  const own = event.measurements.tracks.filter((_, track) => vertexOfTrack[track] === 0);
  expect(own.length).toBeGreaterThan(2950);
  const momentum = [({ phi }) => Math.cos(phi), ({ phi }) => Math.sin(phi), ({ theta }) => 1 / Math.tan(theta)].map(
    (part) => expect.closeTo(30 * own.length * mean(own.map(part)), 0),
  );
  expect(vertices).toMatchObject([{ trackCount: own.length, charge: own.length, momentum }]);
  expect(vertices[0].sumPt2 / own.length).toBeCloseTo(900, 1);
  expect(vertices[0].position[2]).toBeCloseTo(-3, 2);
});
