import { describe, expect, test, vi } from 'vitest';
import { matchTracks } from '../../src/analysis/quality.ts';
import { assignmentTable, tracksTable, verticesTable } from '../../src/analysis/tables.ts';
import { openGpu } from '../../src/cli/adapter.ts';
import * as library from '../../src/cli/library.ts';
import { isFitted, stageTotals } from '../../src/engine/result.ts';
import { OverflowError, Runner } from '../../src/engine/runner.ts';
import { emptyHits, ptOf, sigmaOf } from '../../src/event/event.ts';
import { writeTables } from '../../src/formats/hits/writer.ts';
import { csv, pointRows, read } from '../support/files.ts';
import { reconstruct, runnerOf, sharedGpu, simulated, trackml, valuesOf } from '../support/helpers.ts';

const event = simulated(15);
const { chain, detector } = trackml;
const written = (result) =>
  [assignmentTable(result, event.measurements.hits), tracksTable(result), verticesTable(result)].join('');

describe('the runner', () => {
  test('gives the same bytes from bare points with their truth, without it, and with a false one', async () => {
    const { 'a-truth.csv': truth, 'a-particles.csv': particles } = writeTables({ ...event, name: 'a' }, detector);
    const rows = pointRows(event, (point, hit) => [hit + 1, ...point]);
    const hits = { 'a-hits.csv': csv('hit_id,x,y,z', rows) };
    const allNoise = csv(
      'hit_id,particle_id',
      rows.map(([id]) => `${id},0`),
    );
    const outputs = [];
    for (const labels of [{ 'a-truth.csv': truth, 'a-particles.csv': particles }, {}, { 'a-truth.csv': allNoise }]) {
      const result = await library.reconstruct(await sharedGpu(), await read({ ...hits, ...labels }, { field: 2 }));
      outputs.push({ quality: result.quality, text: assignmentTable(result, result.hits) + tracksTable(result) });
    }
    expect(outputs[0].quality.efficiency).toBeGreaterThan(0.5);
    expect(outputs.map(({ quality }) => quality?.fakeRate === 1)).toEqual([false, false, true]);
    for (const { text } of outputs) expect(text === outputs[0].text).toBe(true);
  });

  test('gives the same bytes whatever the settings that are only for speed', async () => {
    const expected = written(await reconstruct(event));
    const runner = new Runner(
      await openGpu({ timestamps: false, workgroupSize: 32 }),
      chain,
      detector,
      event.measurements,
    );
    const result = await runner.run(valuesOf());
    expect(written(result)).toBe(expected);
    expect(result.clock).toBe('wall');
    expect(Math.min(...result.steps.map(({ milliseconds }) => milliseconds))).toBeGreaterThan(0);
  });

  test('reruns only from the first step whose values changed, to the result of a fresh run', async () => {
    const runner = await runnerOf(event);
    await runner.run(valuesOf());
    for (const [changes, first] of [
      [{ 'fit.outlierChi2': 8 }, 'fit'],
      [{ 'fit.outlierChi2': 8, 'soft.minScore': 30 }, 'soft finding'],
      // The stiff and medium passes have tighter cuts of their own.
      [{ 'links.minPt': 0.3 }, 'soft links'],
      [{ 'links.minPt': 0.3, 'finding.method': 'automaton' }, 'stiff links'],
      [{ 'links.minPt': 0.3, 'finding.method': 'automaton', 'stiff.enabled': false }, 'medium links'],
    ]) {
      const result = await runner.run(valuesOf(changes));
      expect(result.steps.find(({ isReused }) => !isReused).plan.id).toBe(first);
      expect(written(result)).toBe(written(await reconstruct(event, changes)));
    }
  });

  test('takes a new event in few round trips, with the step times and the room of the last', async () => {
    const gpu = await sharedGpu();
    // Every step takes 20 ms, however busy the machine is.
    const clock = vi.spyOn(gpu.clock, 'read').mockImplementation((ticks) => Array(ticks.length / 2).fill(20));
    const own = { chain: [...chain], detector };
    const trips = async (next) => (await reconstruct(next, {}, own)).roundTrips;
    const [first, second] = [await trips(simulated(5, 1)), await trips(simulated(5, 2))];
    const larger = await trips(event);
    await trips(clump(300));
    const { steps, dispatches } = await reconstruct(clump(300), {}, own);
    clock.mockRestore();
    expect([first > 20, second <= 8, larger > 20]).toEqual([true, true, true]);
    // No step was repeated, although the links outgrow their first guess.
    expect(dispatches).toBeLessThanOrEqual(steps.reduce((sum, step) => sum + step.dispatches, 0));
  });

  test('takes five collisions in at most 300 dispatches', async () => {
    expect((await reconstruct(simulated(5, 1))).dispatches).toBeLessThanOrEqual(300);
  });

  test('is whole again after an abort', async () => {
    const runner = await runnerOf(event);
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.3 && controller.abort();
    await expect(
      runner.run(valuesOf({ 'links.minPt': 1 }), { signal: controller.signal, onProgress, isStepwise: true }),
    ).rejects.toThrow(/abort/);
    expect(written(await runner.run(valuesOf()))).toBe(written(await reconstruct(event)));
  });

  test.each([0, 1, 2])('gives no tracks and no error for %i hits', async (count) => {
    const hits = emptyHits(count);
    for (let hit = 0; hit < count; hit++) {
      hits.layers[hit] = hit + 1;
      hits.positions[3 * hit] = detector.layers[hit + 1].position;
    }
    const { tracks, vertices, warnings } = await reconstruct({ experiment: 'trackml', measurements: { hits } });
    expect([tracks, vertices, warnings]).toEqual([[], [], []]);
  });

  test('gives no tracks and no error with every pass off', async () => {
    const off = Object.fromEntries(
      Object.keys(valuesOf())
        .filter((key) => key.endsWith('.enabled'))
        .map((key) => [key, false]),
    );
    expect((await reconstruct(event, off)).tracks).toEqual([]);
  });

  /** Every hit of the first layer links to every hit of the second. */
  function clump(each) {
    const hits = emptyHits(2 * each);
    for (let hit = 0; hit < hits.count; hit++) {
      hits.layers[hit] = 1 + (hit % 2);
      hits.positions.set([detector.layers[1 + (hit % 2)].position, hit * 1e-6, hit * 1e-3], 3 * hit);
    }
    return { experiment: 'trackml', measurements: { hits } };
  }

  test('grows a list that overflows, and loses nothing', async () => {
    const { steps } = await reconstruct(clump(300));
    expect(steps.find(({ plan }) => plan.id === 'stiff links').outputs[0].count).toBe(300 * 300);
    expect(stageTotals(steps).find(({ stage }) => stage.name === 'tracklets').itemsOut).toBe(0);
  });

  test("at the adapter's limit names the stage and the cut, and can go on", async () => {
    const runner = await runnerOf(clump(4200));
    const error = await runner
      .run(valuesOf({ 'zFinder.maxZ0': 10, 'zFinder.method': 'pairs' }))
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(OverflowError);
    expect(error.message).toMatch(
      /^the stage links \(pass stiff\) would make 17640000 items, .*: raise links\.minPt above 0\.8/,
    );
    const off = Object.fromEntries(
      Object.keys(valuesOf())
        .filter((key) => key.endsWith('.enabled'))
        .map((key) => [key, false]),
    );
    expect((await runner.run(valuesOf({ 'zFinder.maxZ0': 10, 'zFinder.method': 'pairs', ...off }))).tracks).toEqual([]);
    runner.release();
  });
});

test('tight cuts that leave every hit to the wide passes still give a result', async () => {
  const crowded = simulated(160);
  const runner = await runnerOf(crowded);
  const { steps } = await runner.run(valuesOf({ 'finding.minLayers': 12 }));
  expect(stageTotals(steps).find(({ stage }) => stage.name === 'links').itemsOut).toBeLessThan(8e6);
  runner.release();
});

test('1.2 million hits that make few links are reconstructed', async () => {
  const hits = emptyHits(1_200_000);
  const { position } = detector.layers[9];
  for (let hit = 0; hit < hits.count; hit++)
    hits.positions.set([position * Math.cos(hit), position * Math.sin(hit), (hit % 2000) - 1000], 3 * hit);
  hits.layers.fill(9);
  const { steps, tracks } = await reconstruct({ experiment: 'trackml', measurements: { hits } });
  expect([steps[0].outputs.find(({ product }) => product.name === 'free hits').count, tracks.length]).toEqual([
    1_200_000, 0,
  ]);
});

test('room that was grown for loose cuts does not make tighter ones fail', async () => {
  const runner = await runnerOf(simulated(70));
  const loose = valuesOf({ 'finding.minLayers': 12, 'displaced.maxPerHit': 10_000, 'displaced.maxD0': 40 });
  await expect(runner.run(loose)).rejects.toThrow(
    /stage finding \(pass displaced\) needs more memory .*raise links\.minPt/,
  );
  expect((await runner.run(valuesOf())).tracks.length).toBeGreaterThan(3000);
  runner.release();
});

test.each([0.5, 1, 2])(
  'a minimum pT of %d GeV is one in the result, and leaves fewer tracklets to follow',
  async (minPt) => {
    const crowded = simulated(60);
    const [all, cut] = [await reconstruct(crowded), await reconstruct(crowded, { 'links.minPt': minPt })];
    const pts = cut.tracks.filter(isFitted).map(ptOf);
    expect(pts.filter((pt) => pt < 0.8 * minPt).length).toBeLessThan(0.03 * pts.length);
    const { counts } = matchTracks(cut.tracks, crowded, undefined, { minPt });
    expect(counts.found / counts.particles).toBeGreaterThan(0.94);
    const [before, after] = [all, cut].map(
      ({ steps }) => stageTotals(steps).find(({ stage }) => stage.name === 'finding').itemsIn,
    );
    expect(after).toBeLessThan(before);
  },
);

test.each([
  ['d0', 'links.maxD0', 0.3],
  ['z0', 'links.maxZ0', 20],
])('a largest %s is one in the result', async (name, key, limit) => {
  const beyond = async (changes) =>
    (await reconstruct(event, changes)).tracks.filter(
      (track) => isFitted(track) && Math.abs(track[name]) > 1.021 * limit + 3 * sigmaOf(track, name),
    ).length;
  expect(await beyond({})).toBeGreaterThan(5);
  expect(await beyond({ [key]: limit })).toBe(0);
});
