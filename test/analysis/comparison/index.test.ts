// The other tracker here is the truth itself, with faults put in.
import { describe, expect, test } from 'vitest';
import { estimatePerigee } from '../../../src/analysis/comparison/estimate.ts';
import { compareTracks } from '../../../src/analysis/comparison/index.ts';
import { placeTracker } from '../../../src/analysis/comparison/other.ts';
import { figuresOf, particleRows, tallyOf } from '../../../src/analysis/comparison/report.ts';
import { matchTracks } from '../../../src/analysis/quality.ts';
import { simulate } from '../../../src/cli/library.ts';
import { hitsByParticle, NO_ERRORS } from '../../../src/event/event.ts';
import { uniformField } from '../../../src/event/field.ts';
import { fly, perigeeOf, stateFromPerigee, trackStateOf } from '../../../src/event/helix.ts';
import { inDetector } from '../../../src/event/moving.ts';

const event = simulate('trackml', { seed: 3, pileup: 2 });
const { hits } = event.measurements;
const wanted = matchTracks([], event).reconstructible;
const trackOf = (particle) => ({
  id: String(particle + 1),
  hitIds: hitsByParticle(event.truth)[particle].map((hit) => hits.ids[hit]),
});
const perfect = wanted.map(trackOf);
const place = (tracks, on = event) =>
  placeTracker({ name: 'net', file: 'net.csv', tracks, vertices: [], warnings: [], notes: [] }, on);
const JUDGING = { rule: 'doubleMajority', reconstructible: {}, isOwn: false };
const compare = (ours, theirs, on = event, judging = JUDGING) =>
  compareTracks(place(ours, on).tracks, place(theirs, on), on, judging);
const figures = (comparison) => figuresOf([tallyOf(comparison)]);

test('each side has the particles that the other lacks', () => {
  const cut = { ...perfect[0], hitIds: perfect[0].hitIds.slice(0, 3) };
  const comparison = compare(perfect.slice(0, -2), [cut, ...perfect.slice(1)]);
  expect(comparison.ours.onlyFound).toEqual([wanted[0]]);
  expect(comparison.theirs.onlyFound).toEqual(wanted.slice(-2));
  const { ours, theirs } = figures(comparison);
  expect([ours.quality.efficiency, theirs.quality.efficiency]).toEqual(
    [2, 1].map((n) => (wanted.length - n) / wanted.length),
  );
  const [row] = particleRows(comparison, 'ours', event);
  expect([row[1], ...row.slice(-3)]).toEqual([event.truth.particles[wanted[0]].id, perfect[0].hitIds.length, 0, 3]);
  expect([comparison.warnings, comparison.notes]).toEqual([[], []]);
});

test('without truth, and against a reference made of the same tracks, it gives only the agreement', () => {
  const reference = { ...event.truth, reference: { name: 'them', vertices: [] } };
  for (const truth of [undefined, reference]) {
    const comparison = compare(
      perfect.slice(1),
      perfect.slice(0, -2),
      { ...event, truth },
      { ...JUDGING, isOwn: true },
    );
    const [n, shared] = [perfect.length, perfect.length - 3];
    expect(figures(comparison)).toEqual({
      ours: { tracks: n - 1, sharedTracks: shared },
      theirs: { tracks: n - 2, sharedTracks: shared },
    });
  }
});

describe('an id that means no track', () => {
  const used = new Set(perfect.flatMap(({ hitIds }) => hitIds));
  const rest = [...hits.ids].filter((id) => !used.has(id));
  const few = perfect.slice(0, 8).map(({ hitIds }) => hitIds[0]);
  test.each([
    ['0', few],
    ['0', rest],
    ['9999', rest],
  ])('%s is no fake, and is told', (id, hitIds) => {
    const comparison = compare(perfect, [{ id, hitIds }, ...perfect]);
    expect(figures(comparison).theirs).toMatchObject({ tracks: perfect.length, quality: { fakeRate: 0 } });
    expect(comparison.notes).toEqual([expect.stringContaining(`track_id ${id} has ${hitIds.length} hits`)]);
  });

  test('is not 0 where that is a track, nor a small fake', () => {
    const { theirs } = figures(
      compare(perfect, [{ ...perfect[0], id: '0' }, ...perfect.slice(1), { id: '9999', hitIds: few }]),
    );
    expect(theirs.quality).toMatchObject({ efficiency: 1, fakeRate: 1 / (perfect.length + 1) });
  });

  test('may be the only one', () =>
    expect(place([{ id: '0', hitIds: [...hits.ids] }]).warnings).toEqual(['net.csv: it holds no track']));
});

test('a hit on several tracks counts for each, and many draw a warning', () => {
  const twins = (n) =>
    compare(perfect, [...perfect, ...perfect.slice(0, n).map((own) => ({ ...own, id: `9${own.id}000` }))]);
  expect(figures(twins(1)).theirs.quality).toMatchObject({ efficiency: 1, duplicateRate: 1 / (perfect.length + 1) });
  expect(twins(1).notes).toEqual([expect.stringMatching(`^net.csv: ${perfect[0].hitIds.length} of .* several tracks`)]);
  expect(twins(perfect.length).warnings).toEqual([expect.stringContaining('several events in one table')]);
});

describe('tracks that are not of these hits', () => {
  const moved = (move) => perfect.map(({ id, hitIds }) => ({ id, hitIds: hitIds.map(move) }));
  test('a few unknown ids draw a warning', () =>
    expect(place([{ id: '1', hitIds: [...perfect[0].hitIds, 1e7] }]).warnings).toEqual([
      expect.stringMatching(/lacks 1 of its \d+ hit ids, such as 10000000/),
    ]));

  test('and most an error', () => expect(() => place(moved((id) => id + 1e6))).toThrow(/lacks .* another event/));

  test("another event's are refused, though every id is known", () =>
    expect(() => place(perfect, simulate('trackml', { seed: 4, pileup: 4 }))).toThrow(/scattered .* another event/));

  test('ids that are off by one draw a warning, though their hits still lie in lines', () => {
    const forward = simulate('lhcb', { seed: 1, pileup: 1 });
    const { ids } = forward.measurements.hits;
    const tracks = hitsByParticle(forward.truth).map((own, i) => ({
      id: `${i + 1}`,
      hitIds: own.map((hit) => ids[hit] + 1),
    }));
    expect(place(tracks, forward).warnings).toContainEqual(expect.stringContaining('too high by one'));
  });

  test('mostly fakes draw a warning', () => {
    const mixed = perfect
      .slice(1)
      .map(({ id, hitIds }, i) => ({ id, hitIds: [hitIds[0], perfect[i].hitIds[1], perfect.at(i - 1).hitIds[2]] }));
    expect(compare(perfect, mixed).warnings).toEqual([expect.stringMatching(/are fakes: .* off by one/)]);
  });
});

test('hits on none of our layers count for the tracks that have them', () => {
  const { detector } = event;
  const fewer = {
    ...event,
    ...inDetector(event, detector, { ...detector, layers: detector.layers.filter((_, i) => i % 3) }),
  };
  expect(fewer.unusedRows.ids.length).toBeGreaterThan(100);
  const { quality } = figures(compare([], perfect, fewer)).theirs;
  expect(quality).toMatchObject({ efficiency: 1, hitScore: 1 });
});

test('tracks with no hits are judged by their parameters, and so are ours', () => {
  const fitted = wanted.map((particle) => {
    const { position, momentum, charge } = event.truth.particles[particle].birth;
    const perigee = perigeeOf(event.detector.field, trackStateOf(position, momentum, charge));
    return { id: String(particle), perigee: { ...perigee, covariance: NO_ERRORS } };
  });
  const astray = { id: '9000', perigee: { ...fitted[0].perigee, z0: 900 } };
  const comparison = compare(fitted.slice(0, -1), [...fitted.slice(1), astray, { ...fitted[1], id: '9001' }]);
  expect([comparison.ours.onlyFound, comparison.theirs.onlyFound]).toEqual([[wanted[0]], wanted.slice(-1)]);
  const share = 1 / (fitted.length + 1);
  expect(figures(comparison).theirs.quality).toMatchObject({
    fakeRate: share,
    duplicateRate: share,
    hitScore: null,
    splitRate: null,
  });
  // A duplicate of a track that both have is not theirs alone.
  expect(comparison.theirs.unshared.map((i) => comparison.other.ids[i])).toEqual([String(wanted.at(-1)), '9000']);
  expect(comparison.finding).toContain('both sides are matched by their parameters');
  expect(() => place([{ id: '0', path: [] }])).toThrow('neither hits nor parameters');
});

test.each([1.5, -0.4])('three points of a helix with q/p %s give back its parameters', (qop) => {
  const [field, actual] = [uniformField(2), { d0: 3, z0: -20, phi: 2.5, theta: 2.1, qop }];
  const estimate = estimatePerigee(
    field,
    [40, 300, 700].map((path) => fly(field, stateFromPerigee(actual), path).position),
  );
  for (const [name, value] of Object.entries(actual)) expect(estimate[name], name).toBeCloseTo(value, 3);
});
