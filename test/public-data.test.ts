// Figures on other people's events. The floors are just under what is measured, so that a regression fails.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkResult } from '../src/analysis/checks/index.ts';
import { trueCollisions } from '../src/analysis/distributions.ts';
import { diagnose } from '../src/analysis/losses.ts';
import { centreAndWidth, residualsOf } from '../src/analysis/profiles.ts';
import { matchTracks } from '../src/analysis/quality.ts';
import { isFitted, stageTotals } from '../src/engine/result.ts';
import { hitPosition, PERIGEE_NAMES, ptOf } from '../src/event/event.ts';
import { norm, plus } from '../src/event/helix.ts';
import { withMadeHits } from '../src/event/readout.ts';
import { etaOf, wrapAngle } from '../src/event/units.ts';
import { experimentFor } from '../src/experiments/index.ts';
import { csv, pointRows, read } from './support/files.ts';
import {
  DATA,
  lacksData,
  mean,
  publicEvents,
  qualityOfRun,
  quantile,
  reconstruct,
  runnerOf,
  summedQuality,
  trackml,
  valuesOf,
} from './support/helpers.ts';

describe.skipIf(lacksData)(lacksData ? 'public events (set SAGITTA_DATA to run these)' : 'public events', () => {
  test.each([
    ['pileup', 'default', { efficiency: 0.984, efficiencyAbove1GeV: 0.99, hitScore: 0.98 }, 0.008],
    ['pileup', 'fast', { efficiencyAbove1GeV: 0.972 }, 0.005],
    ['thin', 'default', { efficiency: 0.97, hitScore: 0.97 }, 0.005],
    ['barrel', 'default', { efficiency: 0.955, hitScore: 0.955 }, 0.055],
    ['barrel', 'complete', { efficiency: 0.962, secondaryEfficiency: 0.5 }, 0.055],
  ])('%s with the %s preset', async (folder, preset, floors, maxFakes) => {
    const [event] = await publicEvents(`trackml/${folder}`);
    const result = await reconstruct(event, trackml.presets[preset]);
    const quality = qualityOfRun(result, event);
    for (const [figure, floor] of Object.entries(floors)) expect(quality[figure], figure).toBeGreaterThan(floor);
    expect(quality.fakeRate).toBeLessThan(maxFakes);
    expect(quality.duplicateRate).toBeLessThan(0.005);
    expect(result.gpuBytes).toBeLessThan(512 * 2 ** 20);
  });

  test('a minimum pT of 1 GeV on pileup holds in the result, and makes fewer links', async () => {
    const [event] = await publicEvents('trackml/pileup');
    const [all, cut] = [await reconstruct(event), await reconstruct(event, { 'links.minPt': 1 })];
    const pts = cut.tracks.filter(isFitted).map(ptOf);
    expect(pts.filter((pt) => pt < 0.8).length).toBeLessThan(0.03 * pts.length);
    expect(qualityOfRun(cut, event).efficiencyAbove1GeV).toBeGreaterThan(0.97);
    const links = ({ steps }) => stageTotals(steps).find(({ stage }) => stage.name === 'links').itemsOut;
    expect(links(cut)).toBeLessThan(links(all));
    const experiment = experimentFor(event);
    expect(checkResult({ event, experiment, values: valuesOf(), result: all })).toEqual([]);
    expect(checkResult({ event, experiment, values: valuesOf({ 'links.minPt': 1 }), result: cut })).toEqual([]);
  });

  test('the Open Data Detector is recognised, and its tracks are found with their strips', async () => {
    const events = (await publicEvents('odd')).slice(0, 4);
    expect(events.map(({ experiment }) => experiment)).toEqual(Array(4).fill('odd'));
    const quality = await summedQuality(events);
    expect(quality.efficiency).toBeGreaterThan(0.92);
    expect(quality.hitScore).toBeGreaterThan(0.85);
    expect(quality.fakeRate).toBeLessThan(0.02);
  });

  test("CMS's own tracks, beam and leading vertices are found in its clusters", async () => {
    for (const event of await publicEvents('cms/4lepton.ig')) {
      const result = await reconstruct(event);
      const [[x, y, z]] = event.truth.reference.vertices;
      expect(qualityOfRun(result, event).efficiency).toBeGreaterThan(0.9);
      expect(result.warnings).toEqual([]);
      // The strips give each stiff track CMS's own momentum.
      const misses = [...matchTracks(result.tracks, event).trackOfParticle].flatMap((track, particle) => {
        const pt = Math.hypot(...event.truth.particles[particle].birth.momentum.slice(0, 2));
        return track >= 0 && pt > 1 ? Math.abs(pt / ptOf(result.tracks[track]) - 1) : [];
      });
      expect(quantile(misses, 0.5)).toBeLessThan(0.02);
      expect(Math.hypot(result.beam.position[0] - x, result.beam.position[1] - y)).toBeLessThan(0.15);
      expect(Math.abs(result.vertices.find(({ isHardest }) => isHardest).position[2] - z)).toBeLessThan(0.1);
    }
  });

  test("ALICE's own tracks are found in its clusters", async () => {
    const near = [];
    for (const event of await publicEvents('alice')) {
      const tracks = (await reconstruct(event)).tracks.filter(isFitted);
      const [header, ...rows] = readFileSync(join(DATA, `alice/${event.name}-reference.csv`), 'utf8')
        .trim()
        .split('\n');
      for (const row of rows) {
        const { charge, pt, eta, phi, z } = Object.fromEntries(
          header.split(',').map((name, i) => [name, +row.split(',')[i]]),
        );
        const isNear = (track) =>
          Math.abs(wrapAngle(track.phi - phi)) < 0.03 &&
          Math.abs(etaOf(track.theta) - eta) < 0.02 &&
          Math.abs(track.z0 - z) < 20 &&
          Math.abs(track.qop / Math.sin(track.theta) - charge / pt) < 0.15 + 0.15 / pt;
        near.push(tracks.filter(isNear).length);
      }
    }
    expect(near.filter((count) => count === 1).length / near.length).toBeGreaterThan(0.92);
    expect(Math.max(...near)).toBe(1);
  });

  test.each([
    ['bsphiphi', 0.975, 0.995, 0.02],
    ['minibias', 0.975, 0.994, 0.02],
    ['upgrade', 0.973, undefined, 0.175],
  ])("LHCb's %s", async (folder, efficiency, long, ghosts) => {
    const quality = await summedQuality(await publicEvents(`velo/${folder}`));
    expect(quality.efficiency).toBeGreaterThan(efficiency);
    if (long) expect(quality.subsetEfficiency).toBeGreaterThan(long);
    expect(quality.fakeRate).toBeLessThan(ghosts);
    expect(quality.duplicateRate).toBeLessThan(0.025);
  });

  test('thin is reconstructed from x, y and z alone', async () => {
    const [labelled] = await publicEvents('trackml/thin');
    const event = await read({ 'a.csv': csv('x,y,z', pointRows(labelled)) }, { field: 2 });
    expect([event.experiment, event.measurements.hits.count]).toEqual(['custom', labelled.measurements.hits.count]);
    expect(qualityOfRun(await reconstruct(event), labelled).efficiency).toBeGreaterThan(0.96);
  });

  test("pileup's pixel hits are made again from its cells", async () => {
    const [given] = await publicEvents(['trackml/pileup', 'trackml/detectors.csv.gz']);
    const result = await reconstruct(given);
    const event = withMadeHits(given, result.made);
    const [file, made] = [given, event].map(({ measurements }) => measurements.hits);
    const madeById = new Map(Array.from(made.ids, (id, hit) => [id, hitPosition(made, hit)]));
    const gaps = [...file.ids.entries()]
      .filter(([hit]) => trackml.detector.layers[file.layers[hit]].name.startsWith('pixel'))
      .map(([hit, id]) => (madeById.has(id) ? norm(plus(madeById.get(id), hitPosition(file, hit), -1)) : 1));
    expect(gaps.filter((gap) => gap < 0.05).length / gaps.length).toBeGreaterThan(0.99);
    expect(quantile(gaps, 0.9)).toBeLessThan(0.003);
    expect(qualityOfRun(result, event).efficiency).toBeGreaterThan(0.984);
  });

  test("Phoenix's events of ATLAS open data keep their collections", async () => {
    const events = await publicEvents('phoenix/Zprime_mumu.json');
    const { tracks, vertices } = events[0].foreign;
    expect([events.length, ...[...tracks, ...vertices].map(({ items }) => items.length)]).toEqual([20, 7, 2, 1, 0, 24]);
    expect(events.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  test("ACTS's muons are all found, and its other files and Phoenix's open", async () => {
    const [muons] = await publicEvents('acts/muons');
    expect(qualityOfRun(await reconstruct(muons), muons).efficiency).toBeGreaterThan(0.995);
    const others = await publicEvents(['acts/measurements', 'acts/spacepoints', 'phoenix/atlaseventdump2.json.gz']);
    expect(others.map(({ measurements: { hits, tracks } }) => tracks?.length ?? hits.count)).toEqual([
      9, 9, 9, 11_670, 6, 151, 151, 5,
    ]);
  });

  test('pileup: pulls, vertices, and a reason for every missed particle', async () => {
    const [event] = await publicEvents('trackml/pileup');
    const { truth } = event;
    const runner = await runnerOf(event);
    const result = await runner.run(valuesOf());
    const matching = matchTracks(result.tracks, { truth });

    const misses = residualsOf(result.tracks, truth, matching, trackml.detector.field).filter(
      ({ pt, eta }) => pt > 1 && Math.abs(eta) < 2.5,
    );
    for (const name of PERIGEE_NAMES)
      expect(Math.abs(centreAndWidth(misses.map(({ pull }) => pull[name])).width - 1), name).toBeLessThan(0.15);
    expect(centreAndWidth(misses.map(({ residual }) => residual.qop)).width).toBeLessThan(0.015);

    const collisions = [...trueCollisions(truth).values()];
    const gaps = result.vertices
      .filter(({ kind }) => kind === 0)
      .map(({ position }) => Math.min(...collisions.map((z) => Math.abs(z - position[2]))));
    const near = gaps.filter((gap) => gap < 0.1);
    expect(near.length).toBeGreaterThan(100);
    expect(near.length / gaps.length).toBeGreaterThan(0.95);
    expect(Math.sqrt(mean(near.map((gap) => gap ** 2)))).toBeLessThan(0.03);

    const { losses, findable } = await diagnose({ runner, result, values: valuesOf(), truth, matching });
    expect([...losses.keys()]).toEqual(
      matching.reconstructible.filter((particle) => matching.trackOfParticle[particle] < 0),
    );
    expect([...losses.values()].filter(({ cause, blame }) => (cause === 'cut') !== !!blame)).toEqual([]);
    expect(findable.at(-1)).toBe(matching.counts.found);
  });

  test.each(['histogram', 'tree'])("ATLAS's vertices are found again from their tracks, by the %s", async (method) => {
    const [event] = await publicEvents('acts/vertexing');
    const { vertices } = await reconstruct(event, { 'primaryVertices.method': method });
    const rows = readFileSync(join(DATA, 'acts/vertexing/vertexing_event_mu20_vertices_AMVF.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const reference = rows.map((row) => row.split(',').map(Number)).filter((row) => row[12] >= 5);
    const isNear = (row, { position }) =>
      [0, 1, 2].every((axis) => Math.abs(position[axis] - row[axis]) < 3 * Math.sqrt(row[3 + 4 * axis]));
    expect(
      reference.filter((row) => vertices.some((vertex) => isNear(row, vertex))).length / reference.length,
    ).toBeGreaterThanOrEqual(0.9);
  });
});
