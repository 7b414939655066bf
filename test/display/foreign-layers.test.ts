import { describe, expect, test } from 'vitest';
import { collectionsOf, foreignLayers, MAX_COLLECTIONS } from '../../src/display/foreign-layers.ts';
import { meanings, PALETTES } from '../../src/display/palette.ts';
import { DEFAULT_DISPLAY } from '../../src/display/settings.ts';
import { NO_ERRORS } from '../../src/event/event.ts';
import { uniformField } from '../../src/event/field.ts';
import { DETECTORS } from '../../src/experiments/index.ts';
import { readLink, writeLink } from '../../src/store/link.ts';

const hits = {
  count: 3,
  ids: Float64Array.of(30, 10, 20),
  positions: Float32Array.of(300, 0, 0, 100, 0, 0, 200, 0, 0),
  layers: new Uint16Array(3),
};
const detector = { ...DETECTORS.trackml, field: uniformField(2) };
const look = { display: DEFAULT_DISPLAY, palette: PALETTES.dark, hits, detector };
const perigee = { d0: 0, z0: 0, phi: 0, theta: Math.PI / 2, qop: 1, covariance: NO_ERRORS };
const path = [
  [0, 0, 0],
  [1, 2, 3],
  [9, 2, 9000],
];
const withTracks = (...items) => ({ foreign: { tracks: [{ name: 'a', items }], vertices: [] } });
const pointsOf = ({ strokes }) => [
  strokes.end(0, 'a'),
  ...Array.from({ length: strokes.count }, (_, i) => strokes.end(i, 'b')),
];

describe("another program's track is drawn", () => {
  const drawn = (track) => pointsOf(foreignLayers(look, withTracks(track), [])[0]);

  test('by its path first', () => expect(drawn({ path, perigee, hitIds: [10, 20] })).toEqual(path));

  test('else by its perigee, as far as its last hit or the edge of the detector', () => {
    const radius = 1000 / (0.299792458 * 2);
    const [short, long] = [drawn({ perigee, hitIds: [20, 10] }), drawn({ perigee })];
    for (const [x, y] of [...short, ...long]) expect(Math.hypot(x, y + radius)).toBeCloseTo(radius, 1);
    expect(Math.abs(Math.hypot(...short.at(-1)) - 200)).toBeLessThan(3);
    expect(Math.hypot(...long.at(-1))).toBeGreaterThan(850);
  });

  test('else through those of its hits that the event has, from the inside out', () =>
    expect(drawn({ hitIds: [30, 99, 10, 20] }).map(([x]) => x)).toEqual([100, 200, 300]));

  test('unless a filter hides it or it has nothing to draw, and is picked by its place in its collection', () => {
    const event = withTracks({ perigee }, { hitIds: [99] }, { perigee: { ...perigee, qop: 0.1 } });
    const [layer] = foreignLayers({ ...look, display: { ...DEFAULT_DISPLAY, minPt: 2 } }, event, []);
    expect([layer.shown, layer.total]).toEqual([1, 3]);
    expect(layer.refOf(layer.strokes.object(0))).toMatchObject({ kind: 'foreign', collection: 'a', index: 2 });
  });
});

describe('collections', () => {
  const names = ['a,b', '100%2C', '__proto__'];
  const foreign = {
    tracks: names.map((name) => ({ name, items: [{ path }] })),
    vertices: [{ name: 'a,b', items: [{ position: [0, 0, 1] }] }],
  };
  const truth = { particles: [{ path }], reference: { name: 'CMS', vertices: [[0, 0, 2]] } };
  const titles = (event, layers = []) =>
    foreignLayers(look, event, layers).map(({ collection, noun }) => `${collection.name} ${noun}`);

  test('are switched off one by one, also through a link', () => {
    const layers = collectionsOf({ foreign }, look.palette).map(({ hider }) => hider);
    const link = writeLink({ experiment: 'cms', cuts: {}, display: {}, selection: [], layers: layers.slice(0, 2) });
    expect(titles({ foreign }, readLink(link).link.layers)).toEqual(['__proto__ tracks', 'a,b vertices']);
  });

  test('take the place of a reference, which is drawn where there are none', () => {
    expect(titles({ foreign, truth })).toEqual(titles({ foreign }));
    expect(titles({ truth })).toEqual(['CMS tracks', 'CMS vertices']);
    expect(foreignLayers(look, { truth }, [])[0].refOf(0)).toEqual({ kind: 'particle', index: 0 });
  });

  test('are limited in number', () => {
    const tracks = Array(1000).fill(foreign.tracks[0]);
    expect(titles({ foreign: { tracks, vertices: [] } })).toHaveLength(MAX_COLLECTIONS);
  });

  test.each(Object.entries(PALETTES))('have colours that mean nothing else in the %s theme', (_, palette) => {
    const others = [...Object.values(meanings(palette)), ...palette.categories, ...palette.ramp];
    expect(palette.foreign.filter((colour) => others.includes(colour))).toEqual([]);
  });
});
