import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withField } from '../../../../src/event/detector.ts';
import {
  parseActsSeeding,
  writeActsPython,
  writeActsSeeding,
} from '../../../../src/families/silicon/acts-seeding/exchange.ts';
import { PARAMETERS, switchedOn } from '../../../../src/families/silicon/acts-seeding/parameters.ts';
import { workspace } from '../../../support/command.ts';
import { trackml, valuesOf } from '../../../support/helpers.ts';

const { detector } = trackml;
const OWN = {
  minPt: 0.9,
  deltaZMax: 600,
  layers: 'pixel 1, pixel 2, pixel 3',
  zBinEdges: '-900, 0, 900',
  zBinNeighborsTop: '-1:0, 0:1',
  rRangeMiddleSP: '40:90, 46:200',
  seedConfirmation: true,
  forwardNTopForSmallR: 2,
  usesOwnField: true,
  bFieldInZ: 1.7,
};

test('every value comes back from the JSON, which is in the units of ACTS', async () => {
  const values = valuesOf(switchedOn(OWN));
  const text = writeActsSeeding(values, detector);
  const warnings = [];
  const read = await parseActsSeeding('a.json', text, (warning) => warnings.push(warning));
  expect([Object.keys(read).length, valuesOf(read), warnings]).toEqual([PARAMETERS.length, values, []]);
  expect(JSON.parse(text)).toMatchObject({
    bFieldInZ: 0.0005096471786,
    deltaZMin: -3.4028234663852886e38,
    zBinEdges: [-900, 0, 900],
    zBinNeighborsTop: [
      [-1, 0],
      [0, 1],
    ],
    forwardSeedConfirmationRange: { nTopForSmallR: 2, seedConfMinBottomRadius: 60 },
  });
});

test("the detector's field is written unless the seeding has its own, and no key is ours unless layers were chosen", () => {
  const json = JSON.parse(writeActsSeeding(valuesOf(), withField(detector, -3)));
  expect(json.bFieldInZ).toBeCloseTo(0.000899377, 9);
  expect(Object.keys(json).filter((key) => /sagitta|enabled|layers|usesOwn/i.test(key))).toEqual([]);
});

test("what a file leaves out takes ACTS's default, Python's infinities read, and unknown keys are reported", async () => {
  const warnings = [];
  const text =
    '{"deltaRMin": 8, "deltaRMaxTop": 100, "deltaRMinTop": NaN, "deltaZMax": Infinity, "rMin": 3, "minPT2": 1, "centralSeedConfirmationRange": {"nTop": 1},}';
  const read = await parseActsSeeding('a.json', text, (warning) => warnings.push(warning));
  expect(read).toMatchObject(
    switchedOn({
      deltaRMinTop: 8,
      deltaRMinBottom: 8,
      deltaRMaxTop: 100,
      deltaRMaxBottom: 270,
      deltaZMax: 3.4028234663852886e38,
      minPt: 0.4,
      bFieldInZ: 2,
    }),
  );
  expect(warnings).toEqual([
    expect.stringMatching(
      /^a.json: ignored the unknown keys "minPT2" \(the nearest known key is "minPt"\), "nTop" in central/,
    ),
  ]);
});

test.each([
  ['{"bFieldInZ": 2}', "a.json: bFieldInZ is 2, and must be in ACTS's units"],
  ['{"minPt": -1}', 'a.json: minPt must be a number from'],
  ['{"maxSeedsPerSpM": 1.5}', 'a.json: maxSeedsPerSpM must be a whole number from 0 to ∞'],
  ['{"zBinNeighborsTop": [[0, 1], [2]]}', 'a.json: zBinNeighborsTop must be a list of pairs'],
  ['{"zBinEdges": ["a"]}', 'a.json: zBinEdges must be a list of numbers'],
  ['{"centralSeedConfirmationRange": {"nTopForLargeR": "x"}}', 'centralSeedConfirmationRange.nTopForLargeR must be'],
  ['{"forwardSeedConfirmationRange": 3}', 'a.json: forwardSeedConfirmationRange must be an object'],
  ['{"format": "other"}', "a.json: it has none of the settings of ACTS's seeding"],
  ['{"minPt": 0.5,\n "rMax": ', 'a.json, line 2: not JSON (the file is cut off)'],
])('%s is refused', async (text, message) => {
  await expect(parseActsSeeding('a.json', text)).rejects.toThrow(message);
});

test("the Python has every keyword with its unit, and a layer's name stays in its comment", () => {
  const layers = detector.layers.map((layer) =>
    layer.name === 'pixel 4' ? { ...layer, name: 'a\nimport os' } : layer,
  );
  const values = valuesOf(switchedOn({ ...OWN, layers: '' }));
  const lines = writeActsPython(values, { ...detector, layers })
    .split('\n')
    .map((line) => line.trim());
  expect(lines[0]).toMatch(/ACTS 45\.5\.1.*has not been run/);
  expect(lines).toEqual(
    expect.arrayContaining([
      '#   a import os (volume 8, layer 8)',
      'acts.examples.GridTripletSeedingAlgorithm(',
      'minPt=0.9 * u.GeV,',
      'bFieldInZ=1.7 * u.T,',
      'deltaZMin=float("-inf"),',
      'deltaInvHelixDiameter=0.00003 / u.mm,',
      'seedConfirmation=True,',
      'zBinEdges=[-900 * u.mm, 0 * u.mm, 900 * u.mm],',
      'zBinNeighborsTop=[(-1, 0), (0, 1)],',
      'rRangeMiddleSP=[[40 * u.mm, 90 * u.mm], [46 * u.mm, 200 * u.mm]],',
      'forwardSeedConfirmationRange=acts.SeedConfirmationRangeConfig(',
    ]),
  );
  const keys = Object.keys(JSON.parse(writeActsSeeding(values, detector)));
  expect(keys.filter((key) => !lines.some((line) => line.startsWith(`${key}=`)))).toEqual([]);
});

const { attempt, sagitta, text, json, cwd } = workspace();

test('settings that the command prints give the same seeds when they are read again', () => {
  const cuts = '--preset acts-example --set actsSeeding.seedConfirmation=on --set actsSeeding.zBinEdges=-2000,0,2000';
  writeFileSync(`${cwd}/seeding.json`, sagitta(`acts-seeding ${cuts}`));
  sagitta('simulate trackml --pileup 2 --out in');
  expect(sagitta(`reco in ${cuts} --out first`)).toMatch(
    /\d+ seeds, purity .* The main reasons for no true seed: Too soft/s,
  );
  sagitta('reco in --acts-seeding seeding.json --out second');
  const [{ name, seeding, stages }] = json('second/summary.json').events;
  const seeds = text(`second/${name}-seeds.csv`);
  expect(seeds).toBe(text(`first/${name}-seeds.csv`));
  expect(seeds).toMatch(/^bottom,middle,top,quality,zVertex\n\d+,\d+,\d+,/);
  expect([seeds.trim().split('\n').length - 1, seeding.seeds]).toEqual([
    stages.actsSeeding.out,
    stages.actsSeeding.out,
  ]);
  const lost = seeding.losses.reduce((sum, { particles }) => sum + particles, 0);
  expect(lost).toBe(Math.round(seeding.particles * (1 - seeding.efficiency)));
  expect(attempt('acts-seeding --experiment lhcb').stderr).toContain(
    'for silicon trackers around a beam, and lhcb is not one',
  );
});
