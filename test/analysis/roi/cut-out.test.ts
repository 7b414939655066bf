import { expect, test } from 'vitest';
import { diagnose } from '../../../src/analysis/losses.ts';
import { describeSelection, matchTracks } from '../../../src/analysis/quality.ts';
import { cutOut } from '../../../src/analysis/roi/cut-out.ts';
import { reconstruct, simulate } from '../../../src/cli/library.ts';
import { isFitted } from '../../../src/engine/result.ts';
import { hitsByParticle, labelledHits, ptOf } from '../../../src/event/event.ts';
import { perigeeOf, trackStateOf } from '../../../src/event/helix.ts';
import { boundsOf, isWithin } from '../../../src/event/roi.ts';
import { etaOf } from '../../../src/event/units.ts';
import { runnerOf, sharedGpu, simulated, study, trackml, valuesOf } from '../../support/helpers.ts';

const ROI = { eta: [-0.5, 2], phi: [2.6, -2.6] };
const event = simulated(30);
const isInside = ({ theta, phi }, roi = ROI) => isWithin(boundsOf(roi), { eta: etaOf(theta), phi });

test('the particles that count are those whose perigee points into the region, with all their hits', () => {
  const { truth, measurements } = cutOut(event, ROI);
  const { reconstructible, ...matching } = matchTracks([], { ...event, truth }, undefined, { origin: 'any' });
  const perigees = event.truth.particles.map(({ birth: { position, momentum, charge } }) =>
    perigeeOf(trackml.detector.field, trackStateOf(position, momentum, charge)),
  );
  const expected = [...perigees.keys()].filter((i) => isInside(perigees[i]) && labelledHits(event.truth, i) >= 4);
  expect(reconstructible).toEqual(expected);
  expect(expected.map((i) => labelledHits(truth, i))).toEqual(expected.map((i) => labelledHits(event.truth, i)));
  expect(describeSelection({ ...matching, reconstructible }, truth, trackml)).toContain(
    'in the region with η from −0.5 to 2 and φ from 2.6 to −2.6',
  );

  // Those that do not loop back keep every hit, though the soft ones bend far out of the wedge.
  const leaving = expected.filter((i) => truth.particles[i].isPrimary && ptOf(perigees[i]) > 0.35);
  expect(leaving.filter((i) => hitsByParticle(truth)[i].length < labelledHits(truth, i))).toEqual([]);
  expect(measurements.hits.count).toBeLessThan(0.35 * event.measurements.hits.count);
});

test('with labels alone, the hits say which particles are inside', () => {
  const particles = event.truth.particles.map(({ birth: _, ...rest }) => rest);
  const [known, guessed] = [event, { ...event, truth: { ...event.truth, particles } }].map(
    (given) => matchTracks([], cutOut(given, ROI)).reconstructible,
  );
  const common = known.filter((particle) => guessed.includes(particle)).length;
  expect(common / Math.max(known.length, guessed.length)).toBeGreaterThan(0.95);
});

test('a region has the tracks that the whole event has there, no others, and no warning', async () => {
  const gpu = await sharedGpu();
  const [whole, part] = [await reconstruct(gpu, event), await reconstruct(gpu, event, { roi: ROI })];
  const idsOf = ({ tracks, hits }, roi) =>
    tracks
      .filter((track) => isFitted(track) && isInside(track, roi))
      .map((track) => track.hits.map((hit) => hits.ids[hit]));
  const [wanted, found] = [idsOf(whole), idsOf(part)];
  const same = wanted.filter((own) =>
    found.some((other) => 2 * own.filter((id) => other.includes(id)).length > own.length),
  );
  expect(wanted.length).toBeGreaterThan(70);
  expect(same.length / Math.max(wanted.length, found.length)).toBeGreaterThanOrEqual(0.98);
  expect(idsOf(part, { eta: [-0.56, 2.2], phi: [2.55, -2.55] })).toHaveLength(part.tracks.filter(isFitted).length);
  expect([part.roi, part.warnings, part.quality.efficiency > 0.96]).toEqual([ROI, [], true]);

  const { truth: _, ...bare } = event;
  expect((await reconstruct(gpu, bare, { roi: ROI })).warnings).toEqual([]);
});

test('the late passes follow only the seeds that point into the region, and lose none of its tracks', async () => {
  const cut = cutOut(event, { eta: [0, 1], phi: [3, -3] });
  const runs = [];
  for (const narrow of [cut.measurements.narrow, undefined]) {
    const { steps, tracks } = await (await runnerOf({ ...cut, measurements: { ...cut.measurements, narrow } })).run(
      valuesOf(),
    );
    runs.push({
      seeds: steps.find(({ plan }) => plan.id === 'displaced finding').itemsIn,
      hits: tracks
        .filter((track) => isFitted(track) && isInside(track, cut.measurements.cutout.roi))
        .map(({ hits }) => hits),
    });
  }
  expect(runs[0].seeds).toBeLessThan(runs[1].seeds / 3);
  expect(runs[1].hits.length).toBeGreaterThan(4);
  expect(runs[0].hits).toEqual(expect.arrayContaining(runs[1].hits));
});

test('a particle whose hits were cut away is lost to the region, and to no cut', async () => {
  const own = matchTracks([], cutOut(event, ROI)).reconstructible[0];
  const cut = cutOut(event, ROI, (hit) => hitsByParticle(event.truth)[own].indexOf(hit) > 1);
  const diagnosis = await diagnose(await study(await runnerOf(cut), cut, valuesOf()));
  expect(diagnosis.losses.get(own).cause).toBe('outside');
});

test('a detector that does not go round the collisions is refused, with the reason', () => {
  expect(() => cutOut(simulate('lhcb', { pileup: 1 }), ROI)).toThrow('all round the collisions');
});
