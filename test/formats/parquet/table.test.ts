import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/event/errors.ts';
import { LIMITS } from '../../../src/formats/limits.ts';
import { unpackHybrid } from '../../../src/formats/parquet/hybrid.ts';
import { openParquet } from '../../../src/formats/parquet/table.ts';
import { sourceOfBytes } from '../../../src/formats/source.ts';
import { parquetOf } from '../../support/parquet.ts';
import { between, SEEDED } from '../../support/properties.ts';

const FIXTURES = ['first-pages', 'second-pages'];
const fixture = (name) => readFileSync(`test/fixtures/parquet/${name}.parquet`);
const open = (bytes) => openParquet(sourceOfBytes('a.parquet', bytes));
const upTo = (length, of) => Array.from({ length }, (_, i) => of(i));
const some = (i, value) => (i % 11 === 5 ? null : value);
/** As in the fixtures' script. */
const COLUMNS = {
  f64: (i) => i / 4 - 3,
  f32: (i) => some(i, (i % 7) / 2),
  i64: (i) => i * i - 100,
  u64: (i) => 2n ** 63n + BigInt(i % 5),
  u8: (i) => 200 + (i % 3),
  text: (i) => `layer ${i % 4}`,
  flag: (i) => i % 3 === 0,
  list: (i) =>
    some(
      i,
      upTo(i % 6, (k) => some(i + k, i + k / 2)),
    ) ?? [],
  'hits.x': (i) => upTo(i % 3, (k) => i + k),
};

test.each(FIXTURES)("pyarrow's %s give their values, in any range and order", async (name) => {
  const table = await open(name === FIXTURES[0] ? gzipSync(fixture(name)) : fixture(name));
  expect(table.columns.map(({ name }) => name)).toEqual(Object.keys(COLUMNS));
  for (const [start, end] of [[50, 52], [0, 60], [30, 40], ...upTo(60, (i) => [i, i + 1])]) {
    const columns = await table.read(Object.keys(COLUMNS), start, end);
    expect(columns.map((cells) => [...cells])).toEqual(
      Object.values(COLUMNS).map((of) => upTo(end - start, (i) => of(start + i))),
    );
  }
  expect(await table.readNested('lists', 0, 60)).toEqual(upTo(60, (i) => upTo(i % 4, (k) => upTo(k, (j) => j))));
});

test('of one large row group, only the pages that hold the entries are read', async () => {
  const x = upTo(300, (entry) => upTo(500, (i) => entry + i / 1024));
  const bytes = parquetOf({ x, y: x }, { rowGroupSize: 300, pageSize: 2 ** 14, codec: 'UNCOMPRESSED' });
  const whole = sourceOfBytes('a.parquet', bytes);
  let taken = 0;
  const read = (start, end) => {
    taken += end - start;
    return whole.read(start, end);
  };
  expect(await (await openParquet({ ...whole, read })).read(['y'], 3, 6)).toEqual([x.slice(3, 6)]);
  expect(taken).toBeLessThan(bytes.length / 20);
});

test('a run that claims more values than its page has gives only those', () => {
  expect([...unpackHybrid(Uint8Array.of(0xfe, 0xff, 0xff, 0xff, 0x0f, 5), 3, 2)]).toEqual([5, 5]);
  // The format's own example of packed values.
  expect([...unpackHybrid(Uint8Array.of(3, 0b10001000, 0b11000110, 0b11111010), 3, 8)]).toEqual(upTo(8, (i) => i));
});

test('a cut file, an encrypted one and a footer past the limit are refused by their cause', async () => {
  const bytes = fixture(FIXTURES[0]);
  await expect(open(bytes.subarray(0, 3000))).rejects.toThrow('a.parquet: the Parquet file is damaged or cut off');
  await expect(open(Buffer.concat([bytes, Buffer.from('PARE')]))).rejects.toThrow('is encrypted');
  const tail = Buffer.from('....PAR1');
  tail.writeUInt32LE(LIMITS.footerBytes + 1);
  const large = { name: 'a.parquet', size: async () => 2 ** 31, read: async () => tail };
  await expect(openParquet(large)).rejects.toThrow('its footer has over 64 MiB, which is the limit');
});

test.each(FIXTURES)('changed bytes in %s give values or a one-line error that names the file', (name) => {
  const edit = fc.record({ at: between(0, 1), byte: fc.oneof(fc.constantFrom(0, 127, 255), fc.nat(255)) });
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const bytes = fixture(name);
    for (const { at, byte } of edits) bytes[Math.floor(at * (bytes.length - 1))] = byte;
    try {
      const table = await open(bytes);
      for (const { name: column } of table.columns)
        expect((await table.read([column], 0, table.entries))[0].length).toBe(60);
      for (const column of table.nested) await table.readNested(column, 0, table.entries);
    } catch (error) {
      expect(error, error.stack).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^a\.parquet: .*$/);
    }
  });
  return fc.assert(property, { ...SEEDED, numRuns: Number(process.env.SAGITTA_MUTATIONS ?? 150) });
});
