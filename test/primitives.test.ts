import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BIDDER, runAuction } from '../src/gpu/auction.ts';
import { EDGE, findComponents, spanningForest } from '../src/gpu/forest.ts';
import { NONE } from '../src/gpu/layout.ts';
import { compact, concatenate } from '../src/gpu/lists.ts';
import { scan } from '../src/gpu/scan.ts';
import { SORT_ENTRY, sort } from '../src/gpu/sort.ts';
import { Random } from '../src/simulation/random.ts';
import { scratchGpu } from './helpers.ts';

// Either side of a workgroup, a block, and each level of the scan.
const SIZES = [0, 1, 2, 63, 64, 65, 127, 128, 129, 1023, 1024, 1025, 131_071, 131_072, 131_073];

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

  test.each([4, 32])('sort by %i bits is stable', (bits) =>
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

  test('compaction and concatenation keep the order', () =>
    forAllLists(100, async (values) => {
      const gpu = await scratchGpu();
      const source = gpu.upload('source', 'u32', values);
      const flags = gpu.upload('flags', 'u32', [...values.map((value) => value % 2), 0]);
      const [kept, joined] = [
        gpu.memory.list('kept', 'u32', values.length),
        gpu.memory.list('joined', 'u32', 2 * values.length),
      ];
      compact(gpu.program, source, flags.items, kept);
      concatenate(gpu.program, [kept, source], joined);
      expect((await gpu.run(joined))[0].join()).toBe([...values.filter((value) => value % 2), ...values].join());
    }));
});

function kruskal(nodes, edges) {
  const parents = Array.from({ length: nodes }, (_, node) => node);
  const rootOf = (node) => (parents[node] === node ? node : rootOf(parents[node]));
  const forest = [];
  for (const edge of edges.toSorted((x, y) => x.weight - y.weight)) {
    if (rootOf(edge.a) === rootOf(edge.b)) continue;
    parents[rootOf(edge.a)] = rootOf(edge.b);
    forest.push(edge);
  }
  return { forest, roots: parents.map((_, node) => rootOf(node)) };
}

test("the spanning forest is Kruskal's, with ties, loops and disconnected graphs", () => {
  const graphs = fc.integer({ min: 1, max: 300 }).chain((nodes) => {
    const edge = fc.record(
      { a: fc.nat(nodes - 1), b: fc.nat(nodes - 1), weight: fc.integer({ min: -2, max: 5 }) },
      { noNullPrototype: true },
    );
    return fc.tuple(fc.constant(nodes), fc.array(edge, { maxLength: 2 * nodes, size: 'max' }));
  });
  const chain = Array.from({ length: 999 }, (_, a) => ({ a, b: a + 1, weight: 1000 - a }));
  const property = fc.asyncProperty(graphs, async ([nodes, edges]) => {
    const gpu = await scratchGpu();
    const list = gpu.upload('edges', EDGE, edges);
    const [tree, labels] = [gpu.memory.list('tree', EDGE, nodes), gpu.memory.each('roots', 'u32', nodes)];
    spanningForest(gpu.program, nodes, list, tree);
    findComponents(gpu.program, nodes, list, labels.items);
    const [forest, roots] = await gpu.run(tree, labels);
    const expected = kruskal(nodes, edges);
    expect(forest).toEqual(expected.forest);
    const firstOfEach = (all) => all.map((root) => all.indexOf(root));
    expect(firstOfEach(roots)).toEqual(firstOfEach(expected.roots));
  });
  return fc.assert(property, { numRuns: 40, examples: [[[1, []]], [[1000, chain]]] });
});

function bestTotal([bidder, ...rest], taken = []) {
  if (!bidder) return 0;
  const options = bidder.map(([item, benefit]) =>
    taken.includes(item) ? 0 : benefit + bestTotal(rest, [...taken, item]),
  );
  return Math.max(bestTotal(rest, taken), ...options);
}

test('the auction gives no item twice, and comes within ε a bidder of the best total', () => {
  const EPSILON = 40;
  const wishes = fc.uniqueArray(fc.tuple(fc.nat(5), fc.nat(4095)), { maxLength: 4, selector: ([item]) => item });
  const property = fc.asyncProperty(fc.array(wishes, { minLength: 1, maxLength: 7 }), async (all) => {
    const gpu = await scratchGpu();
    const bidders = all.map((own) => ({
      items: [0, 1, 2, 3].map((i) => own[i]?.[0] ?? NONE),
      benefits: own.map(([, benefit]) => benefit),
      item: NONE,
      bid: 0,
      purpose: [],
    }));
    const list = gpu.upload('bidders', BIDDER, bidders);
    runAuction(gpu.program, list, 6, EPSILON, gpu.memory.list('rounds', 'u32', 400));
    const won = (await gpu.run(list))[0].map(({ item }) => item);
    const items = won.filter((item) => item !== NONE);
    expect(new Set(items).size).toBe(items.length);
    const total = won.reduce((sum, item, i) => sum + (item === NONE ? 0 : all[i].find(([own]) => own === item)[1]), 0);
    expect(total).toBeGreaterThanOrEqual(bestTotal(all) - EPSILON * all.length);
  });
  // Greedy would give item 0 to the first bidder, and the second would get nothing.
  const trap = [
    [
      [0, 4000],
      [1, 3900],
    ],
    [[0, 3000]],
  ];
  return fc.assert(property, { numRuns: 25, examples: [[trap]] });
});
