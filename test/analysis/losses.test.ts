import { describe, expect, test } from 'vitest';
import { findDistributions, tagsOf } from '../../src/analysis/distributions.ts';
import { diagnose } from '../../src/analysis/losses.ts';
import { tracksTable } from '../../src/analysis/tables.ts';
import { isSwitchedOn, runnableStages } from '../../src/engine/chain.ts';
import { inputsOf } from '../../src/engine/upload.ts';
import { runnerOf, simulated, study, trackml, valuesOf } from '../support/helpers.ts';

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

test('the losses and the distributions of a quick run take a few round trips', async () => {
  const small = simulated(2);
  const scene = await study(await runnerOf(small), small, valuesOf({ 'links.minPt': 0.5 }));
  for (const step of scene.result.steps) step.milliseconds = 1;
  const { counts } = scene.runner.queue;
  const before = counts.roundTrips;
  expect((await diagnose(scene)).losses.size).toBeGreaterThan(5);
  await findDistributions(scene.runner, scene.result);
  expect(counts.roundTrips - before).toBeLessThanOrEqual(5);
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
  const cuts = runnableStages(trackml.chain, inputsOf(event.measurements))
    .filter((stage) => isSwitchedOn(stage, values))
    .flatMap(({ name, parameters }) =>
      parameters.filter(({ cut }) => cut).map((parameter) => `${name}.${parameter.name}`),
    );
  // Two are switched off, and no simulated particle turns back to leave a second piece.
  expect(cuts.filter((key) => !sum(blind[key]?.unknown ?? []))).toEqual([
    'links.maxPeakDistance',
    'joining.minShare',
    'primaryVertices.maxEdge',
  ]);

  const again = await runner.run({ ...values, 'secondaryVertices.minFlight': 3.0001 });
  expect(tracksTable(again)).toBe(tracksTable(result));
});
