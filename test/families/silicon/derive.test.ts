import { expect, test } from 'vitest';
import { parametersOf } from '../../../src/engine/chain.ts';
import { uniformField } from '../../../src/event/field.ts';
import { experimentFor, findExperiment } from '../../../src/experiments/index.ts';
import { seedsOf } from '../../../src/families/silicon/derive.ts';

const example = findExperiment('custom');

function barrel(radii, field, size = [0.02, 0.02, 50]) {
  const layers = radii.map((position, i) => ({ ...example.detector.layers[0], name: `${i}`, position }));
  return { layers, field: uniformField(field), beamSpot: { position: [0, 0, 0], size } };
}

const parametersFor = (detector) => parametersOf(experimentFor({ experiment: 'custom', detector }).chain);

test('the softest track sought is the one that just reaches the fourth layer, down to 10 MeV', () => {
  // pT = 0.3 B r / 2
  expect(parametersFor(barrel([30, 60, 100, 150], 2)).get('links.minPt').default).toBe(0.045);
  const small = parametersFor(barrel([15, 20, 40, 50], 1));
  expect(small.get('links.minPt').default).toBe(0.01);
  expect(small.get('displaced.minPt')).toMatchObject({ default: 0.01, min: 0.005 });
  expect(parametersFor(barrel([300, 700, 1200, 1900], 2)).get('links.minPt').default).toBe(0.1);
});

test('the cuts on z0 and d0 hold a long, wide luminous region', () => {
  const parameters = parametersFor(barrel([30, 60, 100, 150], 2, [2, 2, 300]));
  expect(parameters.get('soft.maxZ0').default).toBeGreaterThan(2.5 * 300);
  expect(parameters.get('links.maxZ0').max).toBeGreaterThan(parameters.get('links.maxZ0').default);
  expect(parameters.get('stiff.maxD0').default).toBe(6);
});

test('every detector has the same parameters, and takes whatever the usual ranges do', () => {
  const [usual, small] = [barrel([300, 700, 1200, 1900], 4), barrel([15, 20, 40], 0.5)].map(parametersFor);
  expect([...small.keys()]).toEqual([...usual.keys()]);
  for (const [key, { kind, min, max }] of usual)
    if (kind === 'number') expect(small.get(key).min <= min && small.get(key).max >= max, key).toBe(true);
});

test('the first seeds behind a target are the two discs nearest to it', () => {
  const layers = [-800, -700, -500, 0].map((position) => ({
    ...example.detector.layers[0],
    ...{ name: `${position}`, shape: 'disc', position, low: 0, high: 400 },
  }));
  const detector = { layers, field: uniformField(2), beamSpot: { position: [0, 0, -1000], size: [0.1, 0.1, 2] } };
  expect(seedsOf(detector).first).toEqual([['-800', '-700']]);
});
