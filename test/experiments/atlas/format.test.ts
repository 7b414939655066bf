import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/event/errors.ts';
import { hasErrors, sigmaOf } from '../../../src/event/event.ts';
import { experimentFor } from '../../../src/experiments/index.ts';
import { read } from '../../support/files.ts';
import { block, id, JIVE_EVENT, jiveXml, POINTS, TRACKS } from '../../support/jivexml.ts';

const open = (...blocks) => read({ 'a.xml': jiveXml(...blocks) });
const points = block('S3D', '', POINTS);
const layersOf = (event) =>
  [...event.measurements.hits.layers].map((i) => experimentFor(event).detector.layers[i].name);
const near = (values) => values.map((value) => expect.closeTo(value, 3));

describe('JiveXML', () => {
  test("gives hits in mm, and ATLAS's tracks and vertices as a reference", async () => {
    const event = await read({ 'a.gz': gzipSync(JIVE_EVENT) });
    expect([event.name, event.experiment, event.warnings]).toEqual(['run12-event9007199254740993', 'atlas', []]);
    expect(layersOf(event)).toEqual(['pixel 1', 'pixel 2', 'SCT 1', 'SCT 1']);
    expect([...event.measurements.hits.positions.slice(9)]).toEqual([299, 0, 40]);
    expect([...event.truth.labels]).toEqual([0, 0, 0, -2]);
    expect(event.truth.reference).toEqual({ name: 'ATLAS', vertices: [[1, 0, 10]] });
    const [first, second] = event.foreign.tracks[0].items;
    expect([first.hitIds, second.hitIds]).toEqual([[0, 1, 2], []]);
    expect(first.perigee).toMatchObject({ d0: 0.1, z0: 10, qop: -0.05 });
    const { phi, theta, qop } = second.perigee;
    expect([phi, theta, qop]).toEqual(near([4 - 2 * Math.PI, Math.PI / 4, Math.SQRT1_2 / 2]));
  });

  test('has the insertable B-layer only if a hit is on it', async () => {
    const hasIbl = (event) => experimentFor(event).detector.layers.some(({ name }) => name === 'IBL');
    expect(hasIbl(await open(points))).toBe(false);
    const later = await open(block('S3D', '', { ...POINTS, x: [3.3, 5.05, 29.9, 29.9] }));
    expect([later.detector, ...layersOf(later).slice(0, 2)]).toEqual([undefined, 'IBL', 'pixel 1']);
  });

  test("keeps collections apart, with the inner detector's first", async () => {
    const path = { numPolyline: [4, 0], polylineX: [0, 1, 2, 3], polylineY: [0, 0, 0, 1], polylineZ: [0, 0, 0, 0] };
    const { foreign } = await open(
      points,
      block('Track', '__proto__', { ...TRACKS, ...path }),
      block('Track', '__proto__', TRACKS),
      block('Track', 'CombinedInDetTracks', TRACKS),
      block('RVx', 'V0', { x: [3], y: [0], z: [0], primVxCand: [3], numTracks: [0] }),
      block('RVx', '', { x: [0, 0, 0, 1], y: [0, 0, 0, 0], z: [5, 1, 1, 2], vertexType: [3, 1, 0, 2] }),
    );
    expect(foreign.tracks.map(({ name }) => name)).toEqual(['CombinedInDetTracks', '__proto__', '__proto__ (2)']);
    expect(foreign.tracks[1].items.map(({ path }) => path?.at(-1))).toEqual([[30, 10, 0], undefined]);
    const described = ({ position, isPrimary }) => [position[2], isPrimary];
    expect(foreign.vertices.map(({ name, items }) => [name, ...items.flatMap(described)])).toEqual([
      ['RVx', 10, true, 50, true, 20, false],
      ['V0', 0, false],
    ]);
  });

  test('tells pile-up from the dummy and from decays, where vertices have no types', async () => {
    const columns = { x: [0, 0, 0, 1], y: [0, 0, 0, 0], z: [1, 5, 1, 2], primVxCand: [1, 0, 0, 0] };
    const { truth } = await open(
      points,
      block('Track', '', TRACKS),
      block('RVx', '', { ...columns, numTracks: [9, 4, 0, 2] }),
    );
    expect(truth.reference.vertices.map(([, , z]) => z)).toEqual([10, 50]);
  });

  test('with tracks alone gives those, and their errors unless they are placeholders', async () => {
    const placeholder = [1, 2, 3, 4, 5, ...Array(10).fill(0)];
    const covMatrix = [...placeholder, 1, 0, 4, 0, 0, 9, 0, 0, 0, 16, 0, 0, 0, 0, 1];
    const [first, second] = (await open(block('Track', 'Tracks', { ...TRACKS, covMatrix }))).measurements.tracks;
    expect(hasErrors(first)).toBe(false);
    // At θ = 45°, θ moves half as fast as its cotangent, and q/p = sin θ · q/pT moves with both.
    const qop = Math.SQRT1_2 * Math.hypot(0.01, 0.5 * 0.02);
    expect(['d0', 'z0', 'phi', 'theta', 'qop'].map((name) => sigmaOf(second, name))).toEqual(
      [0.1, 0.2, 0.03, 0.02, qop].map((sigma) => expect.closeTo(sigma, 9)),
    );
  });

  test('with no space points makes them from the clusters', async () => {
    // The second strip is 1 mm behind the first, and crosses it at z = 3 cm as seen from the origin.
    const behind = 3 * (30 / 29.9);
    const strips = {
      id: [id(3), id(4), id(5)],
      phiModule: [0, 0, 0],
      etaModule: [1, 1, 1],
      x0: [29.9, 30, 30],
      y0: [0, -0.04 * behind, 1],
      z0: [0, 0, 0],
      x1: [29.9, 30, 30],
      y1: [0, 0.04 * (12 - behind), 1.48],
      z1: [12, 12, 12],
    };
    const event = await open(
      block('PixCluster', '', { id: [id(1)], x0: [5.05], y0: [0], z0: [1] }),
      block('STC', '', strips),
      block('Track', 'Tracks', TRACKS),
    );
    expect([...event.measurements.hits.positions]).toEqual(near([50.5, 0, 10, 299, 0, 30]));
    expect([...event.truth.labels]).toEqual([0, 0]);
  });

  test.each([
    ['comments and blank lines', (text) => `\n\n${text.replace('<Event', '<!-- <a> -->\n<Event')}`],
    ['Windows line ends and a mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['single quotes and no prolog', (text) => text.slice(text.indexOf('<Event')).replaceAll('"', "'")],
    ['an entity that is never used', (text) => text.replace('SYSTEM "event.dtd"', '[<!ENTITY a "<b/>">]')],
  ])('reads alike with %s', async (_, change) =>
    expect((await read({ 'a.xml': change(JIVE_EVENT) })).foreign).toEqual((await read({ a: JIVE_EVENT })).foreign),
  );
});

describe('bad JiveXML', () => {
  test('loses only the bad point, track or collection, and says where it is', async () => {
    const event = await open(
      block('S3D', '', { ...POINTS, x: ['-nan', 8.85, 20, 29.9] }),
      block('Track', 'Tracks', { ...TRACKS, pt: [0, 2] }),
      block('Track', 'Short', { ...TRACKS, d0: [0] }),
    );
    expect([[...event.measurements.hits.ids], event.foreign.tracks.map(({ items }) => items.length)]).toEqual([
      [1, 3],
      [1],
    ]);
    expect(event.warnings).toEqual([
      'a.xml, S3D at line 5, row 1: x is "-nan", which is no number; the space point is left out',
      expect.stringMatching(/^a.xml, S3D at line 5, row 3: the point lies 72.50 mm from/),
      expect.stringMatching(/^a.xml, Track "Tracks" at line 19, row 1: pt 0 .* the track is left out$/),
      'a.xml, Track "Short" at line 45: <d0> has 1 values, and needs 2; the collection is left out',
    ]);
  });

  const withEntity = (declaration) =>
    JIVE_EVENT.replace('5.05', '&a;').replace('SYSTEM "event.dtd"', `[<!ENTITY a ${declaration}>]`);
  test.each([
    ['an entity', withEntity('"5.05"'), 'line 7: it uses an XML entity, and those are never expanded'],
    ['an external entity', withEntity('SYSTEM "other.txt"'), 'line 7: it uses an XML entity'],
    ['a cut', JIVE_EVENT.slice(0, -10), 'the XML is damaged or cut short'],
    ['a short column', jiveXml(block('S3D', '', { ...POINTS, y: [0] })), '<y> has 1 values, and needs 4'],
    ['no tracker', jiveXml(block('Jet', '', { pt: [1] })), 'no space points (S3D), clusters'],
    ['too many hits', jiveXml(block('S3D', '', POINTS, 9e9)), 'over 8000000 hits'],
    ['too many tracks', jiveXml(points, block('Track', '', TRACKS, 1e6)), 'over 200000'],
    ['too many collections', jiveXml('<RVx/>'.repeat(1001)), 'over 1000 collections'],
    ['deep nesting', jiveXml('<a>'.repeat(100)), 'nested over 64 deep'],
    ['a huge tag', jiveXml(`<a b="${'c'.repeat(1e5)}"/>`), 'a tag has over 65536 characters'],
  ])('is refused for %s', async (_, text, message) => {
    const error = await read({ 'a.xml': text }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });
});
