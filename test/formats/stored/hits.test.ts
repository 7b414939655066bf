import { expect, test } from 'vitest';
import { DETECTORS } from '../../../src/experiments/index.ts';
import { LIMITS } from '../../../src/formats/limits.ts';
import { sourceOfBytes } from '../../../src/formats/source.ts';
import { arraysReader } from '../../../src/formats/stored/arrays.ts';
import { storedHits } from '../../../src/formats/stored/hits.ts';
import { csv, readAll } from '../../support/files.ts';
import { flatOf, listsOf, RADII, starOf, tableOf } from '../../support/stored.ts';

const STARS = [0, 1, 2].map((event) => starOf(event));

function opened(tables, choice = {}) {
  const format = storedHits(async () => [tables].flat());
  const main = sourceOfBytes('a.root', new Uint8Array());
  const options = { detectors: DETECTORS, field: 2, ...choice };
  return {
    list: () => format.list(main, options),
    read: (part) => format.read({ name: 'a', main, part, companions: {} }, options),
  };
}

const xOf = ({ measurements: { hits } }) => [...hits.positions.filter((_, i) => i % 3 === 0)];

test('a flat table, in any order, and one with lists give the events of the same table as text', async () => {
  const flat = flatOf(STARS, [7n, 8n, 9n]);
  const rows = flat.x.map((_, row) => Object.values(flat).map((column) => column[row]));
  const [, text] = await readAll({ 'a.csv': csv(Object.keys(flat).join(), rows) }, { field: 2 });
  const dealt = (column) => column.map((_, row) => column[(row % 3) * 150 + Math.floor(row / 3)]);
  const mixed = Object.fromEntries(Object.entries(flat).map(([name, column]) => [name, dealt(column)]));
  for (const data of [flat, mixed, { ...listsOf(STARS), event_id: [7, 8, 9] }]) {
    const file = opened(tableOf(data));
    expect(await file.list()).toEqual({ parts: ['7', '8', '9'], isNumbered: true, hasTruth: true });
    const event = await file.read('8');
    expect(event.measurements).toEqual(text.measurements);
    expect(event.truth).toEqual(text.truth);
    expect(event.detector.layers.map(({ position }) => position)).toEqual(RADII);
    expect((await file.read('9')).detector.layers).toBe(event.detector.layers);
  }
});

test('with no event column, each entry of lists is an event, and a flat table is one', async () => {
  expect((await opened(tableOf(listsOf(STARS))).list()).parts).toEqual(['0', '1', '2']);
  const file = opened(tableOf(STARS[0]));
  expect((await file.list()).parts).toEqual([]);
  expect(xOf(await file.read())).toEqual(STARS[0].x.map(Math.fround));
});

test('in a known detector, only the wanted columns of the wanted entry are read', async () => {
  const { detector } = await opened(tableOf(STARS[0])).read();
  const reads = [];
  const table = tableOf({ ...listsOf(STARS), energy: [[1], [2], [3]], id: [4, 5, 6] }, { reads });
  await opened(table, { detector }).read('2');
  expect(reads).toEqual([{ columns: ['z', 'x', 'y', 'particle_id'], start: 2, end: 3 }]);
});

test('an empty event and one past the first thousands are in the detector of the first', async () => {
  const stars = Array.from({ length: 2010 }, (_, event) => starOf(event, 1));
  stars[5] = { x: [], y: [], z: [], particle_id: [] };
  const file = opened(tableOf(listsOf(stars)), { lengthUnit: 'mm' });
  const [empty, late] = [await file.read('5'), await file.read('2009')];
  expect([...late.measurements.hits.layers]).toEqual([0, 1, 2, 3, 4]);
  expect(empty.measurements.hits.count).toBe(0);
  expect(empty.detector.layers).toBe(late.detector.layers);
});

test("a structure's members are known by their own names, and units by their endings", async () => {
  const { x, y, z } = STARS[0];
  const inCm = (values) => [values.map((value) => value / 10)];
  const named = { 'hits.x': [x], 'hits.y': [y], 'hits.z': [z] };
  expect(xOf(await opened(tableOf(named)).read('0'))[0]).toBe(40);
  const swapped = opened(tableOf(named), { columns: { x: 'hits.y', y: 'hits.x' } });
  expect(xOf(await swapped.read('0'))[0]).toBe(0);
  expect(xOf(await opened(tableOf({ x_cm: inCm(x), y_cm: inCm(y), z_cm: inCm(z) })).read('0'))[0]).toBe(40);
});

test('the tree is the one with positions, or else the one that is named', async () => {
  const [a, b] = ['a', 'b'].map((name, i) => tableOf(STARS[i], { name }));
  const meta = tableOf({ run: [1] }, { name: 'meta' });
  expect((await opened([meta, a]).read()).notes).toContain('The hits are those of the tree "a"');
  await expect(opened([meta, a, b]).read()).rejects.toThrow(
    '2 of its 3 trees have the columns x, y and z: pass --tree',
  );
  expect(xOf(await opened([meta, a, b], { tree: 'b' }).read())).toEqual(STARS[1].x.map(Math.fround));
  await expect(opened([a], { tree: 'c' }).read()).rejects.toThrow('there is no tree "c"');
});

test('lists of unequal length are refused by their entry', async () => {
  const file = opened(tableOf({ ...listsOf(STARS), particle_id: [[1], [2], [3]] }));
  await expect(file.read('1')).rejects.toThrow('a.root, entry 1: particle_id has 1 values, and z has 150');
});

test('a file with more events than the limit opens, and says so', async () => {
  const stars = Array(LIMITS.entries + 1).fill(starOf(0, 4));
  const file = opened(tableOf(listsOf(stars)), { detector: (await opened(tableOf(STARS[0])).read()).detector });
  expect((await file.list()).parts.length).toBe(LIMITS.entries);
  expect((await file.read('49999')).warnings[0]).toContain('--skip-events 50000 reads on');
  expect((await opened(tableOf(listsOf(stars)), { skipEvents: 50_000 }).list()).parts).toEqual(['50000']);
  expect((await opened(tableOf(flatOf(STARS, [7, 8, 9])), { skipEvents: 1 }).list()).parts).toEqual(['8', '9']);
});

test('arrays become an event with their own truth and field', async () => {
  const particles = [{ id: '0', isPrimary: false, collision: 0 }];
  const all = STARS.map(({ x, y, z }) => ({
    file: 'a.root',
    positions: x.flatMap((_, i) => [x[i], y[i], z[i]]),
    truth: { particles, labels: Int32Array.from(x, (_, i) => (i < 5 ? 0 : -1)) },
    errors: { error: x.map(() => 0.007) },
    field: 1.7,
  }));
  const read = arraysReader(async function* () {
    for (const [entry, arrays] of all.entries()) yield [String(entry), arrays];
  });
  const files = { name: 'a', main: sourceOfBytes('a.root', new Uint8Array()), part: '1', companions: {} };
  const event = await read(files, all[1], { detectors: DETECTORS });
  expect(event.detector.field.strength).toBe(1.7);
  expect(event.detector.layers.map(({ position, sigmaU }) => [position, sigmaU])).toEqual(RADII.map((r) => [r, 0.007]));
  expect(event.truth.labels).toEqual(all[1].truth.labels);
  expect(event.truth.particles[0].isPrimary).toBe(false);
});

test('the preview offers every tree, and the one that is chosen is remembered for such files', async () => {
  const tables = ['a', 'b'].map((name, i) => tableOf(listsOf([STARS[i]]), { name }));
  const main = sourceOfBytes('a.root', new Uint8Array());
  const { trees, signature } = await storedHits(async () => tables).preview(main, { detectors: {} });
  expect(trees.map(({ choice, rows }) => [choice.tree, choice.columns.x, rows[1][0]])).toEqual([
    ['a', 'x', '85'],
    ['b', 'x', '45.9257'],
  ]);
  const event = await opened(tables, { remembered: { [signature]: { ...trees[1].choice, field: 2 } } }).read('0');
  expect(xOf(event)).toEqual(STARS[1].x.map(Math.fround));
});

test('once the field is missed, no more events are read to miss it again', async () => {
  const reads = [];
  const file = opened(tableOf(listsOf(STARS), { reads }), { field: undefined, lengthUnit: 'mm' });
  await expect(file.read('0')).rejects.toThrow('--field');
  reads.length = 0;
  await expect(file.read('1')).rejects.toThrow('--field');
  expect(reads).toEqual([]);
});
