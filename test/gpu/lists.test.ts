import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NONE } from '../../src/gpu/layout.ts';
import { compact, concatenate, fill } from '../../src/gpu/lists.ts';
import { scan } from '../../src/gpu/scan.ts';
import { SORT_ENTRY, sort } from '../../src/gpu/sort.ts';
import { Random } from '../../src/simulation/random.ts';
import { scratchGpu } from '../support/helpers.ts';

// Either side of a workgroup, a block, and each level of the scan.
const SIZES = [0, 1, 2, 63, 64, 65, 255, 256, 257, 1024, 11_520, 11_521, 131_071, 131_072, 131_073];

/** Holds for every size above, and for random ones. */
function forAllLists(most, holds) {
  const property = fc.asyncProperty(fc.nat(5000), fc.nat(), (length, seed) => {
    const random = new Random(seed);
    return holds(Array.from({ length }, () => Math.floor(random.uniform() * most)));
  });
  return fc.assert(property, { numRuns: SIZES.length + 15, examples: SIZES.map((size) => [size, size]) });
}

describe('lists', () => {
  test('scan gives the sum before each value, and the total after the last', () =>
    forAllLists(1000, async (values) => {
      const gpu = await scratchGpu();
      const list = gpu.upload('values', 'u32', [...values, 12345]);
      scan(gpu.program, list.items, values.length);
      const expected = [0];
      for (const value of values) expected.push(expected.at(-1) + value);
      expect((await gpu.run(list))[0]).toEqual(expected);
    }));

  test('scan stops at 2^31 − 1 and does not wrap', async () => {
    const gpu = await scratchGpu();
    const list = gpu.upload('values', 'u32', [2 ** 30, 2 ** 30, 2 ** 30, 2 ** 30, 0]);
    scan(gpu.program, list.items, 4);
    expect((await gpu.run(list))[0]).toEqual([0, 2 ** 30, 2 ** 31 - 1, 2 ** 31 - 1, 2 ** 31 - 1]);
  });

  test.each([4, 17, 32])('sort by %i bits is stable', (bits) =>
    forAllLists(2 ** bits, async (keys) => {
      const gpu = await scratchGpu();
      const entries = keys.map((key, value) => ({ key, value }));
      const list = gpu.upload('entries', SORT_ENTRY, entries);
      sort(gpu.program, list, bits);
      const [sorted] = await gpu.run(list);
      expect(sorted.map(({ value }) => value).join()).toBe(
        entries
          .toSorted((a, b) => a.key - b.key)
          .map(({ value }) => value)
          .join(),
      );
    }),
  );

  test.each([0, NONE])('a fill with %i takes no kernel, unless an earlier kernel uses the words', async (value) => {
    const gpu = await scratchGpu();
    const [fresh, used] = ['fresh', 'used'].map((name) => gpu.upload(name, 'u32', [1, 2, 3, 4]));
    scan(gpu.program, used.items, 3);
    fill(gpu.program, fresh, 2, value);
    expect(gpu.program.dispatches).toHaveLength(1);
    fill(gpu.program, used, 2, value);
    expect(await gpu.run(fresh, used)).toEqual([
      [value, value, 3, 4],
      [value, value, 3, 6],
    ]);
  });

  test('compaction and concatenation keep the order', () =>
    forAllLists(100, async (values) => {
      const gpu = await scratchGpu();
      const source = gpu.upload('source', 'u32', values);
      const flags = gpu.upload('flags', 'u32', [...values.map((value) => value % 2), 0]);
      const [kept, joined] = [
        gpu.memory.list('kept', 'u32', values.length),
        gpu.memory.list('joined', 'u32', 2 * values.length),
      ];
      const none = gpu.upload('none', 'u32', []);
      compact(gpu.program, source, flags.items, kept);
      concatenate(gpu.program, [none, kept, none, none, none, source], joined);
      expect((await gpu.run(joined))[0].join()).toBe([...values.filter((value) => value % 2), ...values].join());
    }));
});
