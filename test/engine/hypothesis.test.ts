import { describe, expect, test } from 'vitest';
import { diagnose, rankLosses } from '../../src/analysis/losses.ts';
import { residualsOf } from '../../src/analysis/profiles.ts';
import { tracksTable, verticesTable } from '../../src/analysis/tables.ts';
import { parametersOf } from '../../src/engine/chain.ts';
import { standingOf } from '../../src/engine/standing.ts';
import { MASS } from '../../src/event/units.ts';
import { experimentFor } from '../../src/experiments/index.ts';
import { firedEvent, judgedRun, plainDetector } from '../support/fired.ts';
import { deviation, mean, runnerOf, study, valuesOf } from '../support/helpers.ts';

function columnOf(table, name) {
  const [header, ...rows] = table
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => row[header.indexOf(name)]);
}

function pullsOf({ result, matching }, event, name) {
  return residualsOf(result.tracks, event.truth, matching, event.detector.field).map(({ pull }) => pull[name]);
}

describe('with no field', () => {
  const detector = plainDetector({ field: 0 });
  const vertices = [-40, 0, 25].map((z) => [0, 0, z]);
  const event = firedEvent(detector, { vertices });

  test.each(['following', 'automaton'])(
    '%s finds straight tracks and their vertices, and no momentum',
    async (method) => {
      const { result, tracks, primaries, quality, warnings } = await judgedRun(event, { 'finding.method': method });
      expect(quality.efficiency).toBeGreaterThan(0.98);
      expect(quality.fakeRate).toBe(0);
      expect(warnings).toEqual([]);
      expect(primaries.map(({ position }) => position[2])).toEqual(vertices.map(([, , z]) => expect.closeTo(z, 1)));
      expect(tracks.map(({ ndf }) => ndf)).toEqual(tracks.map(({ hits }) => 2 * hits.length - 4));
      const cells = [
        ...['qop', 'sigma_qop'].flatMap((name) => columnOf(tracksTable(result), name)),
        ...columnOf(verticesTable(result), 'sum_pt2'),
      ];
      expect(new Set(cells)).toEqual(new Set(['']));
    },
  );

  test('pulls have unit width at the true momentum, and a wrong one draws a warning that names a better', async () => {
    const even = firedEvent(detector, { vertices, count: 100, pt: [1, 1], eta: [-1.5, 1.5] });
    const right = await judgedRun(even, { 'fit.momentum': 1 });
    for (const name of ['d0', 'z0', 'phi', 'theta'])
      expect(Math.abs(deviation(pullsOf(right, even, name)) - 1)).toBeLessThan(0.15);
    const [{ remedy }] = (await judgedRun(even, { 'fit.momentum': 1.7 })).warnings;
    expect(Math.abs(remedy.values['fit.momentum'] - 1)).toBeLessThan(0.2);
  });

  test('a particle that misses the beam is lost to the cut on d0, and not to one on pT', async () => {
    const displaced = firedEvent(detector, { vertices: [[0, 15, 0]], phi: [-0.5, 0.5] });
    const values = valuesOf({ 'links.maxD0': 2, 'beam.maxD0': 0.1 }, experimentFor(displaced));
    const runner = await runnerOf(displaced);
    const diagnosis = await diagnose(await study(runner, displaced, values)).finally(() => runner.release());
    expect(rankLosses(diagnosis).map(({ key, particles }) => [key, particles.length])).toEqual([['links.maxD0', 40]]);
  });

  test('the cuts on pT are grey and change nothing, and the assumed momentum is grey only in a field', async () => {
    const [off, on] = [event, firedEvent(plainDetector(), { count: 1 })].map(experimentFor);
    const reasonIn = (experiment, key) => standingOf(experiment, valuesOf({}, experiment), key).idle;
    const cuts = [...parametersOf(off.chain)].filter(([key]) => /(?<!actsSeeding)\.minPt$/.test(key));
    expect(cuts.length).toBeGreaterThan(5);
    for (const [key] of cuts) expect(reasonIn(off, key)).toBe('Not used: with no field, tracks have no momentum.');
    expect([off, on].map((experiment) => !!reasonIn(experiment, 'fit.momentum'))).toEqual([false, true]);
    const raised = await judgedRun(event, Object.fromEntries(cuts.map(([key, { max }]) => [key, max])));
    expect(tracksTable(raised.result)).toBe(tracksTable((await judgedRun(event)).result));
  });
});

describe('the mass', () => {
  const event = firedEvent(plainDetector(), { count: 300, pt: [0.4, 0.6], eta: [-0.5, 0.5], mass: MASS.proton });

  test('gives slow protons their scattering and their energy loss', async () => {
    const [asProtons, asPions] = [await judgedRun(event, { 'fit.mass': MASS.proton }), await judgedRun(event)];
    expect(asProtons.quality.hitScore).toBeGreaterThan(0.99);
    expect(asPions.quality.hitScore).toBeLessThan(asProtons.quality.hitScore);
    expect(Math.abs(deviation(pullsOf(asProtons, event, 'phi')) - 1)).toBeLessThan(0.15);
    expect(deviation(pullsOf(asPions, event, 'phi'))).toBeGreaterThan(1.5);
    const [right, wrong] = [asProtons, asPions].map(({ result, matching }) =>
      mean(residualsOf(result.tracks, event.truth, matching, event.detector.field).map(({ residual }) => residual.qop)),
    );
    expect(Math.abs(right)).toBeLessThan(0.005);
    expect(wrong).toBeGreaterThan(0.01);
  });

  test('is a parameter of the fit, but makes the finding run again too', async () => {
    const experiment = experimentFor(event);
    const runner = await runnerOf(event);
    await runner.run(valuesOf({}, experiment));
    const { steps } = await runner
      .run(valuesOf({ 'fit.mass': MASS.proton }, experiment))
      .finally(() => runner.release());
    expect(steps.find(({ plan }) => plan.stage.name === 'finding').isReused).toBe(false);
  });
});
