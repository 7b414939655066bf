import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openRoot } from '../../../src/formats/root/file.ts';
import { sourceOfBytes } from '../../../src/formats/source.ts';
import { rootBytes } from '../../support/root.ts';

const open = (bytes) => openRoot(sourceOfBytes('a.root', bytes));
const tableOf = async (name, path) => (await open(rootBytes(name))).table(path);
const plain = (values) => Array.from(values, (value) => (typeof value === 'object' ? Array.from(value) : value));

/** Compares columns with formulas of the entry's number, over a range that crosses baskets or clusters. */
async function expectColumns(table, start, end, formulas) {
  const names = Object.keys(formulas);
  const values = await table.read(names, start, end);
  for (const [place, name] of names.entries()) {
    const expected = Array.from({ length: end - start }, (_, i) => formulas[name](start + i));
    expect(plain(values[place]), name).toEqual(expected);
    expect(table.columns.find((column) => column.name === name).isList, name).toBe(Array.isArray(expected[0]));
  }
}

describe('as uproot writes them', () => {
  const KINDS = {
    double: (i) => i / 4,
    float: (i) => i / 2,
    short: (i) => i - 300,
    long: (i) => 2n ** 60n * BigInt(1 - (i % 3)) + BigInt(i),
    flag: (i) => Number(i % 3 === 0),
    list: (i) => [i, -i].slice(0, i % 3),
  };

  test.each(['zlib', 'lz4', 'zstd', 'lzma'])('a tree in a directory reads with %s', async (method) => {
    const file = await open(rootBytes(method));
    expect(file.trees).toEqual(['outer/inner/tree']);
    const table = await file.table(file.trees[0]);
    expect(table).toMatchObject({ entries: 600, place: 'a.root, tree outer/inner/tree' });
    await expectColumns(table, 7, 600, KINDS);
  });

  test('an RNTuple keeps all 64 bits, in each group of clusters', async () =>
    expectColumns(await tableOf('rntuple', 'kinds'), 290, 600, {
      ...KINDS,
      text: (i) => 'é'.repeat(i % 3),
      'pairs.v': (i) => KINDS.list(i).map((value) => value / 2),
      nested: (i) => [[BigInt(i)], [], [1n, 2n]].slice(0, i % 4).flat(),
      'nested.@size': (i) => [1, 0, 2].slice(0, i % 4),
    }));
});

describe('as ROOT writes them', () => {
  const items = (i) => [10 * i, 10 * i + 1].slice(0, i % 3);
  const doubled = (i) => items(i).map((value) => 2 * value);
  const [same, twice, word] = [(i) => i, (i) => 2 * i, (i) => `w${i}`];
  const COMMON = {
    rvec: items,
    'clusters.at.y': doubled,
    'clusters.charge': items,
    'clusters.cells': (i) => items(i).flatMap((value) => [value, -value]),
    'clusters.name': (i) => items(i).map(() => word(i)),
  };

  test('each kind of branch reads, also from the baskets within the tree', async () => {
    const table = await tableOf('branches', 'tree');
    expect(table.types.get('clusters')).toBe('vector<Cluster>');
    await expectColumns(table, 1, 12, {
      ...COMMON,
      ...{ 'leaves.a': same, 'leaves.b': items, counted: items, word, narrow: same, id: (i) => 2n ** 63n + BigInt(i) },
      ...{ doubles: items, flags: (i) => [0, 1].slice(0, i % 3), words: COMMON['clusters.name'], text: word },
      nested: (i) => items(i).flatMap((value, k) => Array(k + 1).fill(value)),
      'nested.@size': (i) => [1, 2].slice(0, i % 3),
      ...{ 'header.run': same, 'header.weights': items, 'header.title': word },
      ...{ 'point.y': twice, 'vector.fY': twice, 'object.fY': twice, 'whole.at.y': doubled, 'vectors.fY': doubled },
    });
  });

  test('each encoding of an RNTuple reads', async () =>
    expectColumns(await tableOf('branches', 'ntuple'), 1, 12, {
      ...COMMON,
      ...{ id: (i) => -(2n ** 62n) - BigInt(i), short: (i) => -i, half: same, truncated: same, quantised: same },
    }));
});

test('only the wanted basket is read, and only once', async () => {
  const [source, lengths] = [sourceOfBytes('a.root', rootBytes('zlib')), []];
  const read = (start, end) => lengths.push(end - start) && source.read(start, end);
  const table = await (await openRoot({ ...source, read })).table('outer/inner/tree');
  lengths.length = 0;
  for (const entry of [400, 401]) expect((await table.read(['double'], entry, entry + 1))[0][0]).toBe(entry / 4);
  expect(lengths).toHaveLength(1);
  expect(lengths[0]).toBeLessThan(1000);
});

test('a gzipped file opens', async () => expect((await open(gzipSync(rootBytes('lz4')))).trees).toHaveLength(1));

describe('a fault is named', () => {
  const changed = (name, change) => {
    const bytes = rootBytes(name);
    change(bytes);
    return bytes;
  };
  const firstColumn = async (bytes) => (await (await open(bytes)).table('outer/inner/tree')).read(['double'], 0, 600);

  test('in a file that is cut short', () =>
    expect(open(rootBytes('zlib').subarray(0, 20_000))).rejects.toThrow(/cut short: it has 20000 of its \d+ bytes/));

  test('in one that was never closed', () =>
    expect(open(changed('zlib', (bytes) => bytes.writeUInt32BE(0, 37)))).rejects.toThrow('never closed'));

  test.each([
    ['zlib', 'ZL'],
    ['lzma', 'XZ'],
  ])('in a basket of %s with one wrong bit', (name, mark) =>
    expect(firstColumn(changed(name, (bytes) => (bytes[bytes.indexOf(mark) + 200] ^= 1)))).rejects.toThrow(
      'a.root, tree outer/inner/tree, column double, entry 0: the ROOT data is damaged',
    ),
  );

  test('in a class whose array claims a billion dimensions', async () => {
    // A member's length and its number of dimensions stand before five lengths and its type.
    const bytes = changed('zlib', (own) => {
      const type = own.indexOf('\x09TObjArray', own.indexOf('\x09fBranches'));
      for (const back of [24, 28]) own.writeUInt32BE(2 ** 30, type - back);
    });
    await expect(firstColumn(bytes)).rejects.toThrow('an array is too long');
  });

  test('in a basket that claims a gigabyte', () => {
    const claim = (bytes) => bytes.writeUInt32BE(2 ** 30, bytes.indexOf('\x07TBasket') - 28);
    return expect(firstColumn(changed('zlib', claim))).rejects.toThrow('over 480 MiB, which is the limit');
  });
});
