import { describe, expect, test } from 'vitest';
import { findDistributions, tagsOf } from '../src/analysis/distributions.ts';
import { diagnose } from '../src/analysis/losses.ts';
import { matchTracks } from '../src/analysis/quality.ts';
import { tracksTable, verticesTable } from '../src/analysis/tables.ts';
import { runnableStages, stagesOf } from '../src/engine/chain.ts';
import { countOut } from '../src/engine/result.ts';
import { inputsOf } from '../src/engine/upload.ts';
import { withMadeHits } from '../src/event/readout.ts';
import { EXPERIMENTS, experimentFor } from '../src/experiments/index.ts';
import { runnerOf, simulated, trackml, valuesOf } from './helpers.ts';

async function study(runner, event, values, rule = experimentFor(event).rule) {
  const result = await runner.run(values);
  const { truth } = withMadeHits(event, result.made);
  const matching = matchTracks(result.tracks, truth, rule);
  return { runner, result, values, truth, matching };
}

/** What a cut needs switched on to have any effect. */
const CONTEXTS = {
  'links.maxPeakDistance': { 'links.nearPeaks': true },
  'finding.maxHoles': { 'finding.method': 'following' },
  'circles.minVotes': { 'circles.method': 'hough' },
  'seeds.minVotes': { 'seeds.method': 'hough' },
  'primaryVertices.maxEdge': { 'primaryVertices.method': 'tree' },
};
/** The stages between hits and tracks. The others make hits or vertices, and lose no particle. */
const isOnTheWay = ({ writes }) => ['links', 'tracklets', 'candidates', 'tracks'].includes(writes[0].kind);

/** Crowded enough for tracks and vertices to compete, with enough decays for every vertex cut. */
function eventFor(experiment) {
  if (experiment.rule || experiment.wanted)
    return simulated(
      { lhcb: 20, cbm: 4, comet: 3 }[experiment.name] ?? experiment.pileup,
      experiment.conditions.electron ? experiment.samples[0].seed : 7,
      experiment,
    );
  const { beams, flaws } = experiment.conditions;
  const conditions = {
    beams: { ...beams, multiplicity: 140, multiplicityShape: 2, maxEta: 2.5, decaysPerParticle: 0.3 },
    flaws: { ...flaws, lostHits: 0.04 },
  };
  const detector = { ...experiment.detector, beamSpot: { position: [0, 0, 0], size: [0.02, 0.02, 8] } };
  return simulated(16, 7, { ...experiment, detector, conditions });
}

/** A stage that several experiments share is tried in the first of them, and again where its method differs. */
const tried = new Set();
const isNew = (stage, { chain }) => {
  const method = isOnTheWay(stage) && stagesOf(chain).find(({ name }) => name === 'finding')?.parameters[0].default;
  return tried.size < tried.add([stage.encode, stage.parameters.map(({ name }) => name), method].join()).size;
};

describe.each(EXPERIMENTS)('every cut of $name', (experiment) => {
  const event = eventFor(experiment);
  const cuts = runnableStages(experiment.chain, inputsOf(event.measurements), experiment.detector)
    .filter((stage) => isNew(stage, experiment))
    .flatMap((stage) =>
      stage.parameters
        // Only public events have the times that this one cuts on: see forward.test.ts.
        .filter(({ cut, name }) => cut && name !== 'maxDelay')
        .map((parameter) => ({ stage, parameter, key: `${stage.name}.${parameter.name}` })),
    );
  const shared = {};

  test('has a chain that finds its particles', async () => {
    const runner = await runnerOf(event);
    const { result, matching } = await study(runner, event, valuesOf({}, experiment));
    expect(matching.counts.found / matching.counts.particles).toBeGreaterThan(0.7);
    expect(Object.keys(await findDistributions(runner, result)).length).toBeGreaterThan(3);
    runner.release();
  });

  test.each(cuts)(
    '$key, tightened, changes the output and is named by the particles that it loses',
    async ({ stage, parameter, key }) => {
      shared.runner ??= await runnerOf(event);
      const { runner } = shared;
      const output = ({ result }) =>
        [
          tracksTable(result),
          verticesTable(result),
          result.steps.map(countOut),
          result.beam?.position,
          result.made?.hits.count,
          result.histograms.map(({ bins }) => bins.length),
        ].join();
      const peaks = experiment.rule || experiment.wanted ? {} : { 'zFinder.maxPeaks': 50, 'zFinder.minHeight': 1 };
      const base = valuesOf({ ...peaks, ...CONTEXTS[key] }, experiment);
      const rule = stage.isFor ? 'upstream' : experiment.rule;
      const context = JSON.stringify([CONTEXTS[key], rule]);
      shared[context] ??= await study(runner, event, base, rule);
      const before = shared[context];
      const after = await study(
        runner,
        event,
        {
          ...base,
          [key]: parameter.cut === 'least' ? parameter.max : parameter.min,
        },
        rule,
      );
      expect(output(after) === output(before)).toBe(false);
      if (!isOnTheWay(stage)) return;

      const { losses, findable } = await diagnose(after);
      expect(findable.at(-1)).toBe(after.matching.counts.found);
      expect(losses.size).toBe(after.matching.wanted.length - after.matching.counts.found);
      const newly = [...losses.values()].filter(({ particle }) => before.matching.trackOfParticle[particle] >= 0);
      const naming = newly.filter(
        ({ blame }) => blame && [...blame.cuts, ...blame.alternatives].some(({ stageKey }) => stageKey === key),
      );
      // A cut that loses only a handful does so mostly by changing who wins a contested hit.
      if (newly.length >= 10) expect(naming.length).toBeGreaterThan(newly.length >= 100 ? 0.5 * newly.length : 0);
    },
  );
});

describe('on a detuned chain', () => {
  const event = simulated(10);

  test.each([
    ['links.minPt', 1],
    ['links.maxZ0', 20],
    ['tracklets.maxKink', 0.2],
    ['finding.minLayers', 11],
    ['finding.minScore', 55],
  ])('the remedy for %s = %d is just enough', async (key, value) => {
    const runner = await runnerOf(event);
    const scene = await study(runner, event, valuesOf({ [key]: value }));
    const losses = [...(await diagnose(scene)).losses.values()].filter(
      ({ blame }) => blame?.cuts.length === 1 && blame.cuts[0].key === key,
    );
    expect(losses.length).toBeGreaterThan(5);
    let recovered = 0;
    for (const { particle, blame, stage } of losses.slice(0, 6)) {
      const [{ remedy, value: own, threshold }] = blame.cuts;
      expect(threshold).toBe(value);
      expect(Math.abs(remedy[key] / own - 1)).toBeLessThan(0.012);
      const loosened = await study(runner, event, { ...scene.values, ...remedy });
      const { losses: left, stages } = await diagnose(loosened);
      recovered += !left.has(particle) || stages.indexOf(left.get(particle).stage) > stages.indexOf(stage);
    }
    expect(recovered).toBe(6);
  });

  test('a particle whose hits another track took names that track', async () => {
    const crowded = simulated(150);
    const scene = await study(await runnerOf(crowded), crowded, valuesOf());
    const taken = [...(await diagnose(scene)).losses.values()].filter(({ cause }) => cause === 'competition');
    expect(taken.length).toBeGreaterThan(0);
    for (const { particle, takers } of taken) {
      const [{ track, hits }] = takers;
      expect(scene.result.tracks[track].hits.filter((hit) => crowded.truth.labels[hit] === particle).length).toBe(hits);
    }
    scene.runner.release();
  });
});

test('distributions tell true from false, count all without truth, and change no product', async () => {
  const event = simulated(20);
  const { runner, result, matching, values } = await study(await runnerOf(event), event, valuesOf());
  const judged = await findDistributions(runner, result, tagsOf(event.truth, matching));
  const blind = await findDistributions(runner, result);
  const sum = (bins) => bins.reduce((total, count) => total + count, 0);
  const below = ({ edges }, bins, limit) => sum(bins.filter((_, bin) => edges[bin + 1] <= limit)) / sum(bins);

  const kink = judged['stiff.maxKink'];
  // A true kink is a unit Gaussian, of which 95% of what the slider spans is below 2.
  expect(below(kink, kink.true, 2.1)).toBeGreaterThan(0.9);
  expect(below(kink, kink.false, 2.1)).toBeLessThan(0.6);
  for (const [key, { true: right, false: wrong, unknown }] of Object.entries(judged))
    expect(blind[key].unknown, key).toEqual(right.map((count, bin) => count + wrong[bin] + unknown[bin]));
  const cuts = runnableStages(trackml.chain, inputsOf(event.measurements)).flatMap(({ name, parameters }) =>
    parameters.filter(({ cut }) => cut).map((parameter) => `${name}.${parameter.name}`),
  );
  expect(cuts.filter((key) => !sum(blind[key].unknown))).toEqual(['links.maxPeakDistance', 'primaryVertices.maxEdge']);

  const again = await runner.run({ ...values, 'secondaryVertices.minFlight': 3.0001 });
  expect(tracksTable(again)).toBe(tracksTable(result));
});
