import { describe, expect, test } from 'vitest';
import { readHeatMap } from '../../../src/analysis/inspect.ts';
import { residualsOf } from '../../../src/analysis/profiles.ts';
import { matchTracks } from '../../../src/analysis/quality.ts';
import { assignmentTable, tracksTable, verticesTable } from '../../../src/analysis/tables.ts';
import { fitInBatch, joinEvents, splitResult } from '../../../src/engine/batch.ts';
import { isFitted } from '../../../src/engine/result.ts';
import { NOISE, PERIGEE_NAMES } from '../../../src/event/event.ts';
import { norm, plus } from '../../../src/event/helix.ts';
import { countTo, groupBy } from '../../../src/event/lists.ts';
import { withMadeHits } from '../../../src/event/readout.ts';
import { MASS } from '../../../src/event/units.ts';
import { experiment as cbm } from '../../../src/experiments/cbm/experiment.ts';
import { experimentFor } from '../../../src/experiments/index.ts';
import { experiment as lhcb } from '../../../src/experiments/lhcb/experiment.ts';
import { experiment as lhcbStrips } from '../../../src/experiments/lhcb-strips/experiment.ts';
import { writeSamples } from '../../../src/formats/hits/samples.ts';
import { writeTables } from '../../../src/formats/hits/writer.ts';
import { read, veloJson } from '../../support/files.ts';
import {
  qualityOfRun,
  quantile,
  reconstruct,
  runnerOf,
  simulated,
  summedQuality,
  valuesOf,
  width,
} from '../../support/helpers.ts';

const eventsOf = (experiment, count) => countTo(count).map((i) => simulated(experiment.pileup, 101 + i, experiment));

async function pullWidths(events, experiment, rule = experiment.rule) {
  const misses = [];
  for (const given of events) {
    const { tracks, made } = await reconstruct(given);
    const event = withMadeHits(given, made);
    misses.push(...residualsOf(tracks, event.truth, matchTracks(tracks, event, rule), experiment.detector.field));
  }
  return PERIGEE_NAMES.map((name) => width(misses.map(({ pull }) => pull[name]).filter(Number.isFinite)));
}

describe('the pixel vertex locator', () => {
  const events = eventsOf(lhcb, 20);

  test('finds isolated collisions of ten tracks or more', async () => {
    const gaps = [];
    for (const event of events) {
      const { vertices } = await reconstruct(event);
      const primaries = event.truth.particles.filter(({ isPrimary }) => isPrimary);
      const collisions = [...groupBy(primaries, ({ collision }) => collision).values()];
      const zOf = ([{ birth }]) => birth.position[2];
      for (const own of collisions) {
        const isIsolated = collisions.every((other) => other === own || Math.abs(zOf(other) - zOf(own)) > 10);
        if (isIsolated && own.filter(({ wanted }) => wanted).length >= 10)
          gaps.push(Math.min(...vertices.map(({ kind, position }) => (kind ? 9 : Math.abs(position[2] - zOf(own))))));
      }
    }
    expect(gaps.length).toBeGreaterThan(50);
    expect(gaps.filter((gap) => gap < 0.5).length / gaps.length).toBeGreaterThanOrEqual(0.95);
  });

  test('Compass gives long tracks their strips, and fewer with one band', async () => {
    const [five, one] = [
      await summedQuality(events, {}, 'upstream'),
      await summedQuality(events, { 'windows.bands': 1 }, 'upstream'),
    ];
    expect(five.efficiency).toBeGreaterThan(0.96);
    expect(five.fakeRate).toBeLessThan(0.04);
    expect(one.efficiency).toBeLessThan(five.efficiency - 0.05);
    for (const spread of await pullWidths(events, lhcb, 'upstream')) expect(Math.abs(spread - 1)).toBeLessThan(0.15);
  });

  test('B decays are found where they were, with their mass in its own column', async () => {
    const [reconstructible, found, masses, others] = [[], [], [], []];
    for (const seed of countTo(100)) {
      const event = simulated(lhcb.pileup, 201 + seed, lhcb);
      const pions = event.truth.particles.filter(({ collision }) => collision === 1).slice(-2);
      const [header, ...rows] = verticesTable(await reconstruct(event))
        .trim()
        .split('\n')
        .map((line) => line.split(','));
      expect(header.slice(-3)).toEqual(['mass_k0s', 'mass_lambda', 'mass_b0']);
      const heavy = rows.filter((row) => row.at(-1));
      const decay = heavy.find((row) => norm(plus(row.slice(2, 5).map(Number), pions[0].birth.position, -1)) < 1);
      others.push(...heavy.filter((row) => row !== decay));
      if (decay) masses.push(decay.at(-1) / MASS.b0);
      if (pions.every((pion) => pion.wanted === 2)) reconstructible.push(seed);
      if (decay) found.push(seed);
    }
    expect(reconstructible.length).toBeGreaterThan(60);
    expect(reconstructible.filter((seed) => found.includes(seed)).length / reconstructible.length).toBeGreaterThan(
      0.75,
    );
    expect(others.length).toBeLessThan(3);
    expect(Math.abs(quantile(masses, 0.5) - 1)).toBeLessThan(0.07);
    expect(width(masses)).toBeLessThan(0.18);
  });

  test('a batch has room for the grids of 64 VELO events', async () => {
    const event = await read({ 'a.json': veloJson(simulated(1, 1, lhcb)) });
    const { chain, detector } = experimentFor(event);
    expect(fitInBatch(chain, detector, Array(64).fill(event.measurements))).toBe(true);
  });

  test('a VELO file has no momenta, and a batch of them gives what each gives alone', async () => {
    const files = await Promise.all(events.slice(0, 3).map((event) => read({ 'a.json': veloJson(event) })));
    const runner = await runnerOf({
      ...files[0],
      measurements: joinEvents(files.map(({ measurements }) => measurements)),
    });
    const batched = await splitResult(runner, await runner.run(valuesOf({}, lhcb)));
    runner.release();
    for (const [i, event] of files.entries()) {
      const alone = await reconstruct(event);
      const tables = (result) => [
        tracksTable(result),
        verticesTable(result),
        assignmentTable(result, event.measurements.hits),
      ];
      expect(tables(batched[i])).toEqual(tables(alone));
      expect(qualityOfRun(alone, event).efficiency).toBeGreaterThan(0.95);
      const cells = tracksTable(alone)
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(','));
      expect(new Set(cells.flatMap((row) => [row[5], row[10]]))).toEqual(new Set(['']));
      expect(alone.vertices.filter(({ sumPt2, massK0S, isHardest }) => sumPt2 || massK0S || isHardest)).toEqual([]);
    }
  });

  test('hit times keep apart what is at one place at two times', async () => {
    const { x, y, z, module_prefix_sum: starts } = JSON.parse(veloJson(events[0]));
    const tracksWith = async (t) =>
      (await reconstruct(await read({ 'a.json': JSON.stringify({ x, y, z, t, module_prefix_sum: starts }) }))).tracks
        .length;
    expect(await tracksWith(undefined)).toBeGreaterThan(100);
    expect(await tracksWith(z.map((_, hit) => hit))).toBe(0);
  });

  test.each([
    [{ x: [] }, /a.json: x has 0 values, and module_prefix_sum counts \d+ hits/],
    [{ module_prefix_sum: [0, 5] }, 'must rise from 0 in 53 numbers'],
    [{ montecarlo: { description: ['hits'], particles: [[[1e6]]] } }, 'a.json, particle 0: it has hit 1000000'],
  ])('a VELO file with %j is refused', (change, message) =>
    expect(read({ 'a.json': JSON.stringify({ ...JSON.parse(veloJson(events[0])), ...change }) })).rejects.toThrow(
      message,
    ),
  );
});

describe('FastVelo', () => {
  const events = eventsOf(lhcbStrips, 12);

  test.each(['quadruplets', 'hough'])('by %s', async (method) => {
    const quality = await summedQuality(events, { 'seeds.method': method });
    expect(quality.efficiency).toBeGreaterThan(0.91);
    expect(quality.fakeRate).toBeLessThan(0.06);
  });

  test('has pulls of unit width', async () => {
    for (const spread of (await pullWidths(events, lhcbStrips)).slice(0, 4))
      expect(Math.abs(spread - 1)).toBeLessThan(0.15);
  });

  test("the curves of a peak's hits pass through it", async () => {
    const runner = await runnerOf(events[0]);
    const { marks, curvesOf } = await readHeatMap(
      runner,
      await runner.run(valuesOf(lhcbStrips.presets.hough, lhcbStrips)),
    );
    runner.release();
    expect(marks.length).toBeGreaterThan(3);
    for (const { x, y, hits } of marks) {
      for (const hit of hits) {
        const curve = curvesOf(hit)[Number(x > 0)];
        const [before, after] = curve.slice(Math.floor(10 * Math.abs(x)));
        const z = before[1] + ((after[1] - before[1]) * (x - before[0])) / (after[0] - before[0]);
        expect(Math.abs(z - y)).toBeLessThan(4 + 0.4 * 2 * Math.exp(Math.abs(x)));
      }
    }
  });
});

describe('CBM', () => {
  const stream = simulated(60, 101, cbm);

  test('finds the tracks and the collisions of a stream of digis', async () => {
    const result = await reconstruct(stream);
    const quality = qualityOfRun(result, stream);
    expect(quality.subsetEfficiency).toBeGreaterThan(0.98);
    expect(quality.fakeRate).toBeLessThan(0.02);
    const { truth } = withMadeHits(stream, result.made);
    const { particleOfTrack, verdicts } = matchTracks(result.tracks, { truth }, 'lhcb');
    const grouped = countTo(result.tracks.length).filter(
      (i) => verdicts[i] === 'matched' && result.vertexOfTrack[i] >= 0,
    );
    const collisionOf = (i) => truth.particles[particleOfTrack[i]].collision;
    const largest = [...groupBy(grouped, (i) => result.vertexOfTrack[i]).values()].map((own) =>
      Math.max(...[...groupBy(own, collisionOf).values()].map(({ length }) => length)),
    );
    const purity = largest.reduce((sum, count) => sum + count) / grouped.length;
    expect(result.vertices.length).toBeGreaterThan(50);
    expect(result.vertices.length).toBeLessThan(64);
    expect(purity).toBeGreaterThan(0.9);
    expect(grouped.length / result.tracks.filter(isFitted).length).toBeGreaterThan(0.9);
    for (const spread of await pullWidths([stream], cbm)) expect(Math.abs(spread - 1)).toBeLessThan(0.15);
  });

  test('a wide time window crosses the strips of different collisions', async () => {
    const ghostsAt = async (window) => {
      const { made } = await reconstruct(stream, {
        'crossing.maxTime': window,
        'soft.enabled': false,
        'long.enabled': false,
      });
      return withMadeHits(stream, made).truth.labels.filter((label) => label === NOISE).length;
    };
    expect(await ghostsAt(200)).toBeGreaterThan(2 * (await ghostsAt(18)));
  });
});

test.each([lhcb, cbm])('the raw words of $name are read back from a file', async (experiment) => {
  const event = simulated(3, 5, experiment);
  const open = (readout) =>
    read({ ...writeTables(event, experiment.detector), [`${event.name}-samples.bin`]: writeSamples(readout) });
  const again = await open(event.measurements.readout);
  expect(qualityOfRun(await reconstruct(again), again)).toEqual(qualityOfRun(await reconstruct(event), event));
  await expect(open({ words: Uint32Array.of(63 << 26, 0) })).rejects.toThrow(
    'word 1: the detector reads out no layer 63',
  );
});
