import { beforeAll, describe, expect, test } from 'vitest';
import { LINKS, TRACKLETS } from '../../../../src/engine/product.ts';
import { layerIndex } from '../../../../src/event/detector.ts';
import { hitPosition, hitsByParticle } from '../../../../src/event/event.ts';
import { countTo } from '../../../../src/event/lists.ts';
import { CURVATURE_PER_TESLA } from '../../../../src/event/units.ts';
import { productOf, runnerOf, simulated, trackml, valuesOf } from '../../../support/helpers.ts';

const event = simulated(12);
const { hits } = event.measurements;
const { detector } = trackml;
const BEND = CURVATURE_PER_TESLA * detector.field.strength;
/** The kernel's cuts are first-order in d0. Up to this d0, in mm, they are the exact helix's to within this factor. */
const [SMALL_D0, SLACK] = [5, 1.05];
const PASSES = ['stiff', 'medium', 'soft', 'other', 'softest', 'displaced', 'short'];
const only = (pass) => Object.fromEntries(PASSES.map((name) => [`${name}.enabled`, name === pass]));
const on = (layer) => [...hits.layers.keys()].filter((hit) => hits.layers[hit] === layerIndex(detector, layer));

/** The perigee's d0 and z0 of the helix of this signed curvature through two points, from the circle's centre. */
function perigeeThrough([x1, y1, z1], [x2, y2, z2], curvature) {
  const [radius, chord] = [1 / Math.abs(curvature), Math.hypot(x2 - x1, y2 - y1)];
  const aside = (Math.sign(curvature) * Math.sqrt(radius ** 2 - chord ** 2 / 4)) / chord;
  const [cx, cy] = [(x1 + x2) / 2 - aside * (y2 - y1), (y1 + y2) / 2 + aside * (x2 - x1)];
  // About the centre, from the perigee.
  const turnTo = (x, y) => Math.atan2(cy * (x - cx) - cx * (y - cy), -cx * (x - cx) - cy * (y - cy));
  const [first, second] = [turnTo(x1, y1), turnTo(x2, y2)];
  return { d0: Math.sign(curvature) * (Math.hypot(cx, cy) - radius), z0: z1 - ((z2 - z1) * first) / (second - first) };
}

/** By trying curvatures: the |z0| of each helix through two hits that has this pT or more, and this d0 or less. */
function z0sThrough(a, b, minPt, maxD0) {
  const points = [a, b].map((hit) => hitPosition(hits, hit));
  const helices = countTo(100).map((i) => perigeeThrough(...points, ((BEND / minPt) * (i - 49.5)) / 49.5));
  // A narrow range of d0 may lie between two trials.
  return helices
    .filter(({ d0 }, i) => Math.abs(d0) <= maxD0 || d0 * helices[i + 1]?.d0 < 0)
    .map(({ z0 }) => Math.abs(z0));
}

describe.each(['stiff', 'softest', 'displaced'])('the pass %s', (pass) => {
  const run = {};
  beforeAll(async () => {
    const runner = await runnerOf(event);
    const result = await runner.run(
      valuesOf({ ...only(pass), ...(pass !== 'stiff' && { [`${pass}.maxPerHit`]: 10_000 }) }),
    );
    run.plan = result.steps.find(({ plan }) => plan.id === `${pass} tracklets`).plan;
    run.links = await productOf(runner, result, `${pass} links`, LINKS);
    run.tracklets = await productOf(runner, result, `${pass} tracklets`, TRACKLETS);
    runner.release();
  });

  test('some helix within the cuts passes through each link', () => {
    const { minPt, maxD0, maxZ0 } = run.plan.values;
    const sample = run.links.filter((_, i) => i % Math.ceil(run.links.length / 4000) === 0);
    const unexplained = sample.filter(
      ({ hits: [a, b] }) => !z0sThrough(a, b, minPt / SLACK, maxD0 * SLACK).some((z0) => z0 < maxZ0 * SLACK),
    );
    expect(sample.length).toBeGreaterThan(500);
    expect(unexplained.length / sample.length).toBeLessThanOrEqual(maxD0 > SMALL_D0 ? 0.01 : 0);
    expect(new Set(run.links.map((link) => link.hits.join())).size).toBe(run.links.length);
  });

  test('each pair that only helices well within the cuts explain is a link', () => {
    const { minPt, maxD0, maxZ0 } = run.plan.values;
    const found = new Set(run.links.map((link) => link.hits.join()));
    const isAhead = (a, b) => {
      const [[x1, y1], [x2, y2]] = [hitPosition(hits, a), hitPosition(hits, b)];
      return (
        x1 * x2 + y1 * y2 > 0.7 * Math.hypot(x1, y1) * Math.hypot(x2, y2) && Math.hypot(x2, y2) > Math.hypot(x1, y1)
      );
    };
    const pairs = run.plan.seeds
      .map((pair) => pair.map(on))
      .flatMap(([inner, outer]) => inner.flatMap((a) => outer.filter((b) => isAhead(a, b)).map((b) => [a, b])));
    const sure = pairs
      .filter((_, i) => i % Math.ceil(pairs.length / 40_000) === 0)
      .filter(([a, b]) => {
        const z0sWithin = (d0) => z0sThrough(a, b, minPt * SLACK, d0 / SLACK);
        return z0sWithin(Math.min(maxD0, SMALL_D0)).length && Math.max(...z0sWithin(maxD0)) < maxZ0 / SLACK;
      });
    expect(sure.length).toBeGreaterThan(100);
    expect(sure.filter((pair) => !found.has(pair.join())).slice(0, 5)).toEqual([]);
  });

  test('tracklets extend links outward, with the curvature of the circle through their hits', () => {
    const links = new Set(run.links.map((link) => link.hits.join()));
    for (const tracklet of run.tracklets) {
      const [a, b, c] = tracklet.hits.map((hit) => hitPosition(hits, hit));
      const side = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1]);
      const area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
      const curvature = (4 * area) / (side(a, b) * side(b, c) * side(a, c));
      expect(links.has(tracklet.hits.slice(0, 2).join())).toBe(true);
      expect(Math.abs(tracklet.curvature - curvature)).toBeLessThan(0.01 * tracklet.curvatureError);
      expect(Math.abs(curvature) - 1.01 * tracklet.curvatureError).toBeLessThan(BEND / run.plan.values.minPt);
    }
    expect(run.tracklets.length).toBeGreaterThan(100);
  });

  test('nearly every true link in the barrel gets its true third hit', () => {
    const [first, second, third] = ['pixel 1', 'pixel 2', 'pixel 3'].map((name) => layerIndex(detector, name));
    const links = new Set(run.links.map((link) => link.hits.join()));
    const tracklets = new Set(run.tracklets.map((tracklet) => tracklet.hits.join()));
    const reconstructible = hitsByParticle(event.truth).flatMap((own, particle) => {
      const [a, b, c] = [first, second, third].map((layer) => own.filter((hit) => hits.layers[hit] === layer));
      const { isPrimary, birth } = event.truth.particles[particle];
      const isReconstructible =
        isPrimary && Math.hypot(birth.momentum[0], birth.momentum[1]) > 1.1 * run.plan.values.minPt;
      return isReconstructible && c.length && links.has(`${a[0]},${b[0]}`)
        ? [c.some((hit) => tracklets.has(`${a[0]},${b[0]},${hit}`))]
        : [];
    });
    expect(reconstructible.length).toBeGreaterThan(30);
    expect(reconstructible.filter(Boolean).length / reconstructible.length).toBeGreaterThan(0.95);
  });
});
