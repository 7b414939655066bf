import { describe, expect, test } from 'vitest';
import { findHintedLayers, findLayers } from '../../../src/event/layers/find.ts';
import { countTo } from '../../../src/event/lists.ts';
import { EXPERIMENTS } from '../../../src/experiments/index.ts';
import { csv, pointRows, read } from '../../support/files.ts';
import { simulated, trackml } from '../../support/helpers.ts';

describe('layers found from the hits', () => {
  test.each(['trackml', 'alice-its', 'custom'])('are those of %s', async (name) => {
    const experiment = EXPERIMENTS.find((other) => other.name === name);
    const event = simulated(name === 'alice-its' ? 1 : 20, 4, experiment);
    const { detector, measurements } = await read({ 'a.csv': csv('x,y,z', pointRows(event)) }, { field: 2 });
    const cylinders = ({ layers }) =>
      layers
        .filter(({ shape, isPassive }) => shape === 'cylinder' && !isPassive)
        .map(({ position }) => Math.round(position));
    expect(cylinders(detector)).toEqual(cylinders(experiment.detector));
    const right = [...measurements.hits.ids].filter((row, hit) => {
      const [found, real] = [
        detector.layers[measurements.hits.layers[hit]],
        experiment.detector.layers[event.measurements.hits.layers[row]],
      ];
      return found.shape === real.shape && Math.abs(found.position - real.position) < 2;
    });
    expect(right.length / event.measurements.hits.count).toBeGreaterThan(0.99);
  });
});

test.each([1, 3, 4])('barrels and discs with a depth are told apart in a small event of seed %d', (seed) => {
  const { hits } = simulated(3, seed).measurements;
  const shapes = findLayers(hits.positions).flatMap(({ shape, members }) =>
    members.map((hit) => shape === trackml.detector.layers[hits.layers[hit]].shape),
  );
  expect(shapes).toEqual(Array(hits.count).fill(true));
});

describe('no hit of a real surface is lost', () => {
  const RADII = [30, 60, 100, 150, 220, 300];
  /** Straight tracks from z = −15. `radiusAt` gives a layer's radius at an azimuth. */
  const barrel = (count, spread, radiusAt = (radius) => radius) =>
    Array.from({ length: count }, (_, i) => [
      1 + 3 * spread * Math.sin(2.4 * i),
      0.3 + spread * Math.sin(i * i),
    ]).flatMap(([phi, slope]) =>
      RADII.flatMap((radius) => {
        const r = radiusAt(radius, phi);
        return [r * Math.cos(phi), r * Math.sin(phi), r * slope - 15];
      }),
    );
  const hexagon = (apothem, phi) => apothem / Math.cos(((phi + 2 * Math.PI) % (Math.PI / 3)) - Math.PI / 6);

  test.each([
    ['four tracks', barrel(4, 1)],
    ['a jet', barrel(100, 0.02)],
    ['a narrow jet', barrel(300, 0.003)],
    ['a lone track far along the beam', [...barrel(60, 0.3), ...RADII.flatMap((r) => [r, 0, -4 * r])]],
    ['hexagons', barrel(200, 1, hexagon)],
    ['double layers', [...barrel(50, 1), ...barrel(50, 1, (radius) => radius + 1)]],
  ])('in %s', (_, positions) => {
    const layers = findLayers(positions).sort((a, b) => a.position - b.position);
    expect(layers.map(({ shape }) => shape)).toEqual(RADII.map(() => 'cylinder'));
    for (const [index, { members }] of layers.entries())
      expect(members.toSorted((a, b) => a - b)).toEqual(
        countTo(positions.length / 18).map((track) => 6 * track + index),
      );
  });

  test.each([10, 60, 300])('among %d stray hits, which make no layers inside the barrel', (count) => {
    const strays = countTo(3 * count).map((i) => (i % 3 === 2 ? 80 : 200) * Math.sin(i * i));
    const layers = findLayers([...barrel(200, 1), ...strays]).sort((a, b) => a.position - b.position);
    expect(
      layers
        .filter(({ shape }) => shape === 'cylinder')
        .map(({ members }) => members.filter((hit) => hit < 1200).length),
    ).toEqual(Array(6).fill(200));
    for (const { shape, halfDepth } of layers) if (shape === 'cylinder') expect(halfDepth).toBeLessThan(6);
  });

  test('in 512 cylinders that are 2 mm apart', () => {
    const positions = countTo(512).flatMap((layer) =>
      countTo(20).flatMap((i) =>
        [Math.cos(i), Math.sin(i), Math.sin(i * i + layer)].map((share) => share * (50 + 2 * layer)),
      ),
    );
    expect(findLayers(positions).map(({ shape, members }) => [shape, members.length])).toEqual(
      Array(512).fill(['cylinder', 20]),
    );
  });

  test('in 512 rings', () => {
    const rings = countTo(512).map((i) => [(i % 2 ? -1 : 1) * 200 * 1.04 ** (i >> 3), 40 * 2 ** ((i >> 1) % 4)]);
    const positions = rings.flatMap(([z, inner]) =>
      countTo(30).flatMap((i) =>
        [Math.cos, Math.sin].map((of) => inner * (1 + 0.3 * Math.sin(i * i + z) ** 2) * of(i)).concat(z),
      ),
    );
    const layers = findLayers(positions);
    expect(layers.length).toBe(512);
    expect(layers.every(({ shape, members }) => shape === 'disc' && members.length === 30)).toBe(true);
  });
});

describe('layers found with hints', () => {
  const find = (points, hint) =>
    findHintedLayers(
      points.flatMap(([r, z]) => [r, 0, z]),
      points.map(() => ({ name: 'a', isLayer: false, ...hint })),
    );
  const placesOf = (surfaces) => surfaces.map(({ shape, position }) => `${shape} ${position}`);

  test('need only one hit each', () =>
    expect(
      placesOf(
        find(
          [
            [100, 500],
            [101, 800],
          ],
          { shape: 'disc' },
        ),
      ),
    ).toEqual(['disc 500', 'disc 800']));

  test('are barrels where all tracks leave at one steep angle', () => {
    const points = [14, 23, 35].flatMap((r) => countTo(10).map((i) => [r + i / 9, 0.0175 * (r + i / 9)]));
    expect(placesOf(find(points))).toEqual(['cylinder 14.5', 'cylinder 23.5', 'cylinder 35.5']);
  });

  test('are thin slices of a gas', () => {
    const surfaces = find(
      countTo(1000).map((i) => [400 + i, 1000 * Math.sin(i)]),
      { shape: 'cylinder' },
    );
    expect(surfaces.flatMap(({ members }) => members).length).toBe(1000);
    expect(Math.max(...surfaces.map(({ halfDepth, position }) => halfDepth / position))).toBeLessThan(0.05);
    expect(surfaces.length).toBeLessThan(40);
  });
});
