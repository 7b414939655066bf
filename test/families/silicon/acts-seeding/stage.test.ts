import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { findDistributions, tagsOf } from '../../../../src/analysis/distributions.ts';
import { explainFailures } from '../../../../src/analysis/failures.ts';
import { diagnose, reasonOf } from '../../../../src/analysis/losses.ts';
import { optimise } from '../../../../src/analysis/optimiser.ts';
import { seedProfiles } from '../../../../src/analysis/seed-profiles.ts';
import { matchSeeds, seedingStepOf, seedQualityOf, unseededIn } from '../../../../src/analysis/seeds.ts';
import { SEEDS } from '../../../../src/engine/product.ts';
import { outputsOf } from '../../../../src/engine/result.ts';
import { standingOf } from '../../../../src/engine/standing.ts';
import { hitsByParticle } from '../../../../src/event/event.ts';
import { EXPERIMENTS } from '../../../../src/experiments/index.ts';
import { parseActsSeeding, writeActsSeeding } from '../../../../src/families/silicon/acts-seeding/exchange.ts';
import { PARAMETERS, switchedOn } from '../../../../src/families/silicon/acts-seeding/parameters.ts';
import { ACTS_PRESETS } from '../../../../src/families/silicon/acts-seeding/stage.ts';
import { ALL_DOUBLETS, DOUBLETS } from '../../../../src/families/silicon/stages/products.ts';
import { simulateEvent } from '../../../../src/simulation/simulate.ts';
import { actsSeeds } from '../../../support/acts-seeding.ts';
import {
  DATA,
  lacksData,
  publicEvents,
  runnerOf,
  sharedGpu,
  simulated,
  study,
  trackml,
  valuesOf,
} from '../../../support/helpers.ts';

const { detector } = trackml;
const EXAMPLE = ACTS_PRESETS['acts-example'];
const withExample = (own = {}) => valuesOf({ ...EXAMPLE, ...switchedOn(own) });
const keyOf = ({ hits }) => hits.join();

// One busy collision, so that a small event has triplets that compete.
const beams = { ...trackml.conditions.beams, multiplicity: 150, maxEta: 3, jets: 6 };
const event = simulateEvent({ ...trackml, conditions: { ...trackml.conditions, beams } }, { seed: 3, pileup: 3 });
const { hits } = event.measurements;
const points = [...hits.layers].flatMap((layer, hit) => {
  const { name, shape, sigmaV } = detector.layers[layer];
  const [x, y, z] = hits.positions.subarray(3 * hit, 3 * hit + 3);
  const [varR, varZ] = shape === 'disc' ? [sigmaV ** 2, 0] : [0, sigmaV ** 2];
  return name.startsWith('pixel') ? { hit, x, y, z, varR, varZ } : [];
});

const WIDE = { minPt: 0.2, impactMax: 15, sigmaScattering: 12, rMinMiddle: 45, rMaxMiddle: 150, deltaRMin: 5 };
const BINNED = {
  ...WIDE,
  zBinEdges: '-1600, -700, -60, 0, 100, 700, 1600',
  zBinsCustomLooping: '4, 3, 5, 2, 6',
  zBinNeighborsTop: '0:0, -1:0, -2:1, -1:2, 0:1, 0:0',
  zBinNeighborsBottom: '0:1, 0:2, 0:1, -1:0, -1:0, -1:0',
  rRangeMiddleSP: '40:90, 40:200, 60:130, 100:130, 46:200, 40:90',
};
const CONFIRMED = {
  ...WIDE,
  seedConfirmation: true,
  maxSeedsPerSpM: 2,
  deltaInvHelixDiameter: 2e-4,
  centralZMinSeedConf: -200,
  centralZMaxSeedConf: 300,
  centralRMaxSeedConf: 50,
  centralNTopForLargeR: 1,
  centralNTopForSmallR: 2,
  forwardRMaxSeedConf: 20,
  forwardNTopForLargeR: 1,
  centralSeedConfMinBottomRadius: 20,
  forwardSeedConfMinBottomRadius: 20,
};
const SETTINGS = {
  example: {},
  wide: { ...WIDE, maxSeedsPerSpM: 3, numSeedIncrement: 1, seedWeightIncrement: 50, compatSeedLimit: 3 },
  'z bins': BINNED,
  'few φ bins': { ...WIDE, maxPhiBins: 2, phiMin: -1, phiMax: 2, deltaZMin: -80, deltaZMax: 200 },
  'fine φ bins': { ...WIDE, phiBinDeflectionCoverage: 4, numPhiNeighbors: 2, deltaRMax: 100, cotThetaMax: 4 },
  pointing: { ...WIDE, interactionPointCut: true, useExtraCuts: true, useVariableMiddleSPRange: true, impactMax: 2 },
  confirmed: CONFIRMED,
  'confirmed in z bins': { ...CONFIRMED, ...BINNED, useDeltaRinsteadOfTopRadius: true, maxQualitySeedsPerSpMConf: 2 },
};

let runner: Awaited<ReturnType<typeof runnerOf>>;
const seeded = (own) => runner.run(withExample(own), { upTo: SEEDS });
beforeAll(async () => {
  runner = await runnerOf(event);
});

test.each(Object.entries(SETTINGS))('the seeds are those of a sequential search in f64: %s', async (_, own) => {
  const expected = actsSeeds(JSON.parse(writeActsSeeding(withExample(own), detector)), points);
  const result = await seeded(own);
  expect(expected.seeds.length).toBeGreaterThan(200);
  const found = new Map(result.seeds.map((seed) => [keyOf(seed), seed]));
  const isAlike = (seed, ours) =>
    Math.abs(ours?.quality - seed.quality) < 0.02 && Math.abs(ours.zVertex - seed.zVertex) < 0.01;
  // A value within rounding of a cut may fall on either side of it.
  const same = expected.seeds.filter((seed) => isAlike(seed, found.get(keyOf(seed))));
  expect(same.length).toBeGreaterThan(0.995 * Math.max(expected.seeds.length, result.seeds.length));
  const middles = (seeds) => [
    ...new Set(seeds.filter((seed) => same.some((other) => keyOf(other) === keyOf(seed))).map(({ hits }) => hits[1])),
  ];
  expect(middles(result.seeds)).toEqual(middles(same));
  expect(outputsOf(result, ALL_DOUBLETS)[0].count / expected.doublets).toBeCloseTo(1, 3);
});

test('the doublets that are drawn are distinct, and hold those of each seed where all fit', async () => {
  const result = await seeded({});
  const [drawn] = outputsOf(result, DOUBLETS);
  expect(drawn.count).toBe(outputsOf(result, ALL_DOUBLETS)[0].count);
  const pairs = new Set((await runner.read(drawn)).map(keyOf));
  expect(result.seeds.filter(({ hits: [a, b, c] }) => !pairs.has(`${a},${b}`) || !pairs.has(`${b},${c}`))).toEqual([]);
});

test('only the chosen layers give space points', async () => {
  const layers = ['pixel 2', 'pixel 3', 'short strip 1'];
  const { seeds } = await seeded({ layers: layers.join(), rMax: 300 });
  const used = new Set(seeds.flatMap((seed) => seed.hits.map((hit) => detector.layers[hits.layers[hit]].name)));
  expect([...used].sort()).toEqual(layers);
});

test.each([
  [{ minPt: 0.05 }, 'turns back inside rMax 200 mm'],
  [{ zBinEdges: '0, -5' }, 'zBinEdges must be two or more rising numbers'],
  [{ zBinEdges: '-5, 0, 5', zBinNeighborsTop: '0:1' }, 'zBinNeighborsTop has 1 pairs, and there are 2 z bins'],
  [{ zBinsCustomLooping: '0' }, 'zBinsCustomLooping must name bins from 1 to 1'],
  [{ layers: 'pixel 9' }, 'names "pixel 9", and the detector has no such layer'],
])('%o is refused, and the next run works', async (own, message) => {
  await expect(seeded(own)).rejects.toThrow(message);
  expect((await seeded({})).seeds.length).toBeGreaterThan(200);
});

test('every slider changes the seeds', async () => {
  const outputOf = async (own) => JSON.stringify((await seeded(own)).seeds);
  const plain = { ...SETTINGS.wide, usesOwnField: true };
  const doubting = { centralNTopForSmallR: 1, centralRMaxSeedConf: 20, forwardNTopForSmallR: 1 };
  const doubted = { centralSeedConfMinBottomRadius: 200, forwardSeedConfMinBottomRadius: 200 };
  const contexts = [
    plain,
    { ...plain, useVariableMiddleSPRange: true },
    CONFIRMED,
    { ...CONFIRMED, ...doubting, ...doubted },
    { ...CONFIRMED, forwardRMaxSeedConf: 60 },
  ];
  const before = [];
  for (const context of contexts) before.push(await outputOf(context));
  const isLive = async ({ name, cut, min, max }) => {
    for (const [i, context] of contexts.entries()) {
      if (standingOf(trackml, withExample(context), `actsSeeding.${name}`).idle) continue;
      for (const end of cut ? [cut === 'min' ? max : min, (min + max) / 2] : [min, max])
        if ((await outputOf({ ...context, [name]: end }).catch(() => before[i])) !== before[i]) return true;
    }
    return false;
  };
  const dead = [];
  for (const parameter of PARAMETERS)
    if (parameter.kind === 'number' && !(await isLive(parameter))) dead.push(parameter.name);
  expect(dead).toEqual([]);
});

describe('a particle with no true seed', () => {
  async function explained(own) {
    const result = await seeded(own);
    const lost = unseededIn(matchSeeds(result, event.truth, runner));
    const scene = { runner, result, values: withExample(own) };
    const reasons = await explainFailures(scene, seedingStepOf(result), lost, hitsByParticle(event.truth));
    expect([...reasons.keys()]).toEqual(lost);
    return [...reasons].map(([particle, explanation]) => ({ particle, ...explanation }));
  }

  test.each([
    [{ rMinMiddle: 100 }, 'Outside the middle range (rMinMiddle)'],
    [{ phiBinDeflectionCoverage: 8 }, 'Not in a neighbouring bin (numPhiNeighbors)'],
    [{ collisionRegionMax: 0, collisionRegionMin: -1 }, 'Outside the collision region (collisionRegionM'],
    [{ sigmaScattering: 0.5 }, 'Scattered too much (sigmaScattering)'],
    [{ ...WIDE, maxSeedsPerSpM: 0, impactWeightFactor: -50 }, 'Pushed out by heavier seeds (maxSeedsPerSpM)'],
  ])('with %o gets its reason, whose remedy gives it a seed', async (own, title) => {
    const losses = (await explained(own)).filter(({ reason }) => reason.title.startsWith(title));
    const simple = losses
      .filter(({ blame }) => blame.cuts.length === 1 && Object.keys(blame.cuts[0].remedy).length)
      .slice(0, 4);
    expect(simple.length).toBeGreaterThan(1);
    let mended = 0;
    for (const { particle, blame } of simple) {
      const result = await runner.run({ ...withExample(own), ...blame.cuts[0].remedy }, { upTo: SEEDS });
      mended += Number(matchSeeds(result, event.truth, runner).seedsOfParticle[particle] > 0);
    }
    // It may then be pushed out by a neighbour that the looser cut lets in too.
    expect(mended).toBeGreaterThanOrEqual(Math.max(2, simple.length - 1));
  });

  test.each([
    [{ ...BINNED, zBinNeighborsTop: '0:0, 0:0, 0:0, 0:0, 0:0, 0:0' }, 'Not in a neighbouring bin (zBinNeighborsTop)'],
    [BINNED, 'Outside the middle range (rRangeMiddleSP)'],
    [{ ...CONFIRMED, centralNTopForSmallR: 4 }, 'Too few other tops confirm it (seedConfirmation)'],
  ])('gets a reason that is no slider: %#', async (own, title) => {
    expect((await explained(own)).map(({ reason }) => reason.title)).toContain(title);
  });

  test("is hidden by the walk's early end where a stiff wrong top comes before its own", async () => {
    // A track of 0.6 GeV that scatters by 3.5σ at its middle point, and then a hit that makes a straight triplet.
    const onCircle = (r) => [Math.cos(Math.asin(r / 2000)) * r, (r * r) / 2000];
    const [a, b, c] = [32, 72, 116].map(onCircle);
    const straight = [0, 1].map((axis) => b[axis] + 1.1 * (b[axis] - a[axis]));
    const positions = [...a, 0, ...b, 0, ...c, 1, ...straight, 0.5];
    const layers = [1, 2, 3, 3].map((n) => detector.layers.findIndex(({ name }) => name === `pixel ${n}`));
    const seedsOf = async (count) => {
      const own = {
        count,
        ids: new Float64Array(count),
        positions: Float32Array.from(positions.slice(0, 3 * count)),
        layers: Uint16Array.from(layers.slice(0, count)),
      };
      const small = await runnerOf({ experiment: 'trackml', measurements: { hits: own } });
      const scene = { runner: small, values: withExample(), result: await small.run(withExample(), { upTo: SEEDS }) };
      const reasons = await explainFailures(scene, seedingStepOf(scene.result), [0], [[0, 1, 2]]);
      return [scene.result.seeds.map(keyOf), reasons.get(0)?.reason.title];
    };
    expect(await seedsOf(3)).toEqual([['0,1,2'], undefined]);
    expect(await seedsOf(4)).toEqual([[], "Hidden by the walk's early end (sigmaScattering)"]);
  });
});

test('the seeds become tracks, with losses, distributions and profiles', async () => {
  const values = withExample({
    minPt: 0.15,
    cotThetaMax: 30,
    rMinMiddle: 40,
    rMaxMiddle: 150,
    deltaRMinTop: 8,
    deltaRMinBottom: 8,
  });
  const scene = await study(runner, event, values);
  const { result, matching } = scene;
  expect(result.steps.map(({ plan }) => plan.id).filter((id) => /links|tracklets|finding/.test(id))).toEqual([
    'seeded finding',
  ]);
  expect(matching.counts.found / matching.counts.particles).toBeGreaterThan(0.85);
  expect(matching.counts.fakes / matching.counts.tracks).toBeLessThan(0.02);
  expect(result.tracks.filter((track) => new Set(track.hits).size < track.hits.length)).toEqual([]);

  const { losses, stages } = await diagnose(scene);
  const atSeeding = [...losses.values()].filter(({ stage }) => stage === stages[0]);
  expect(atSeeding.length).toBeGreaterThan(3);
  expect(atSeeding.filter((loss) => !reasonOf(loss).key.startsWith('actsSeeding.'))).toEqual([]);

  const distributions = await findDistributions(runner, result, tagsOf(event.truth, matching));
  const cuts = PARAMETERS.filter(({ cut }) => cut);
  expect(
    cuts.filter(({ name }) => !distributions[`actsSeeding.${name}`].true.some(Boolean)).map(({ name }) => name),
  ).toEqual([]);
  const { edges, true: right, false: wrong } = distributions['actsSeeding.impactMax'];
  const commonest = (counts) => edges[counts.indexOf(Math.max(...counts))];
  expect(commonest(right)).toBeLessThan(1);
  expect(commonest(wrong)).toBeGreaterThan(5);
  // Looking changes nothing.
  expect(await runner.read(outputsOf(result, SEEDS)[0])).toEqual(result.seeds);

  const seeding = matchSeeds(result, event.truth, runner);
  const profiles = seedProfiles(seeding, { seeds: result.seeds, hits, truth: event.truth, tesla: 2 }, 'eta');
  const meanOf = (bins) =>
    bins.reduce((sum, { rate, total }) => sum + rate * total, 0) / bins.reduce((sum, { total }) => sum + total, 0);
  const quality = seedQualityOf([seeding.counts]);
  for (const name of ['efficiency', 'purity', 'seedsPerParticle'])
    expect(meanOf(profiles[name])).toBeCloseTo(quality[name], 6);
});

test('the optimiser gains seed efficiency with no more seeds', async () => {
  const keys = ['minPt', 'impactMax', 'maxSeedsPerSpM'].map((name) => `actsSeeding.${name}`);
  const bench = {
    gpu: await sharedGpu(),
    experiment: trackml,
    base: withExample({ impactMax: 20, maxSeedsPerSpM: 4 }),
  };
  const weights = { efficiency: 1, fakes: 10, time: 0 };
  const { trials, best } = await optimise(bench, {
    objective: 'seeds',
    keys,
    weights,
    budget: 24,
    seed: 1,
    training: [event],
    validation: [],
  });
  expect(best.seeding.efficiency).toBeGreaterThan(trials[0].seeding.efficiency + 0.05);
  expect(best.seeding.seeds).toBeLessThan(1.02 * trials[0].seeding.seeds);
});

const OTHERS = EXPERIMENTS.filter(({ family, name }) => family === 'silicon' && name !== 'trackml');
test.each(OTHERS)('$name can be seeded too', async (experiment) => {
  const { beams: own } = experiment.conditions;
  const small = simulated(1, 5, {
    ...experiment,
    conditions: { ...experiment.conditions, beams: { ...own, multiplicity: 150, multiplicityShape: 1000 } },
  });
  const other = await runnerOf(small, experiment);
  const values = valuesOf(
    {
      ...experiment.presets['acts-example'],
      ...switchedOn({ rMinMiddle: 25, rMax: 400, collisionRegionMax: 400, impactMax: 5, maxSeedsPerSpM: 3 }),
    },
    experiment,
  );
  const { counts } = matchSeeds(await other.run(values, { upTo: SEEDS }), small.truth, other, {
    minPt: 0.6,
    minEta: -1,
    maxEta: 1,
  });
  expect(counts.particles).toBeGreaterThan(10);
  expect(counts.seeded / counts.particles).toBeGreaterThan(0.85);
  other.release();
});

describe.skipIf(lacksData)("on TrackML's pixel hits", () => {
  const folder = join(DATA, 'acts/seeding');
  let full: typeof runner;
  beforeAll(async () => {
    full = await runnerOf((await publicEvents('acts/seeding/event000021000-spacepoints.csv.gz'))[0]);
  });

  test.each(['generic', 'soft', 'itk'])("ACTS's own seeds are reproduced with its %s settings", async (name) => {
    const values = valuesOf(await parseActsSeeding(name, readFileSync(join(folder, `${name}.json`), 'utf8')));
    const { seeds } = await full.run(values, { upTo: SEEDS });
    const ours = new Map(
      seeds.map((seed) => [seed.hits.map((hit) => full.measurements.hits.ids[hit]).join(), seed.quality]),
    );
    const rows = String(gunzipSync(readFileSync(join(folder, `event000021000-${name}-seeds.csv.gz`))))
      .trim()
      .split('\n')
      .slice(1);
    const same = rows
      .map((row) => row.split(','))
      .filter((cells) => Math.abs(ours.get(cells.slice(0, 3).join()) - cells[3]) < 0.05);
    expect(same.length).toBeGreaterThan(0.998 * Math.max(rows.length, seeds.length));
    expect(full.memory.bytes).toBeLessThan(512 * 2 ** 20);
  });
});
