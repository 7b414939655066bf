// What other GPUs and browsers do, played by a mock around the real device.
import { describe, expect, test, vi } from 'vitest';
import { assignmentTable } from '../../src/analysis/tables.ts';
import { Runner } from '../../src/engine/runner.ts';
import { findExperiment } from '../../src/experiments/index.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { fill } from '../../src/gpu/lists.ts';
import { Memory } from '../../src/gpu/memory.ts';
import { Program } from '../../src/gpu/program.ts';
import { Queue } from '../../src/gpu/queue.ts';
import { sharedGpu, simulated, valuesOf } from '../support/helpers.ts';
import { around, mockGpu } from '../support/mock-gpu.ts';

// Its chain has the fewest kernels, which each device compiles anew.
const telescope = findExperiment('telescope');
const { measurements } = simulated(5, 1, telescope);
const values = valuesOf({}, telescope);
const runnerOn = (gpu) => new Runner(gpu, telescope.chain, telescope.detector, measurements);
const written = (result) => assignmentTable(result, measurements.hits);
const expected = written(await runnerOn(await sharedGpu()).run(values));

/** Gives each resolved timestamp the value of `tickOf`. */
const withTicks = (tickOf) => (device) => {
  around(device, 'createBuffer', (create, wanted) =>
    create({ ...wanted, usage: wanted.usage | GPUBufferUsage.COPY_DST }),
  );
  around(device, 'createCommandEncoder', (create) => {
    const encoder = create();
    encoder.resolveQuerySet = (_, __, count, buffer) =>
      device.queue.writeBuffer(buffer, 0, BigInt64Array.from({ length: count }, (_, i) => BigInt(tickOf(i))).buffer);
    return encoder;
  });
};

describe('timestamps', () => {
  test.each([
    ['a refused query set', (device) => around(device, 'createQuerySet', (make, set) => make({ ...set, count: 1e6 }))],
    ['zero timestamps', withTicks(() => 0)],
    ['timestamps that outrun the wall clock', withTicks((i) => (i + 1) * 1e12)],
  ])('%s leave the result as it is, timed by the wall clock', async (_, change) => {
    const result = await runnerOn(await mockGpu(change)).run(values);
    expect([result.tracks.length > 0, written(result), result.clock]).toEqual([true, expected, 'wall']);
    for (const { milliseconds } of result.steps) expect(milliseconds > 0 && milliseconds < result.wallMs).toBe(true);
  });

  test('take one query set a device, and good ones are used', async () => {
    let sets = 0;
    const gpu = await mockGpu((device) => {
      around(device, 'createQuerySet', (make, set) => ++sets && make(set));
      withTicks((i) => 1e9 + 5e5 * i)(device);
    });
    for (const memory of [new Memory(gpu), new Memory(gpu)]) {
      const program = new Program(memory);
      fill(program, memory.store('words', 4), 1, 7);
      expect((await new Queue(gpu, memory).submit([program])).milliseconds).toEqual([0.5]);
    }
    expect(sets).toBe(1);
  });
});

test('an allocation that fails is reported, wherever it is, and the next run succeeds', async () => {
  let refused: RegExp | undefined;
  const uncaptured = [];
  const gpu = await mockGpu((device) => {
    const scopes = [];
    device.addEventListener('uncapturederror', ({ error }) => uncaptured.push(error.message));
    around(device, 'pushErrorScope', (push, filter) => scopes.push({ filter }) && push(filter));
    around(device, 'popErrorScope', (pop) => {
      const { error } = scopes.pop();
      return pop().then((real) => error ?? real);
    });
    around(device, 'createBuffer', (create, wanted) => {
      if (!refused?.test(wanted.label)) return create(wanted);
      scopes.findLast(({ filter }) => filter === 'out-of-memory').error = { message: 'no memory' };
      // With no usage it is as invalid as a buffer that found no memory.
      return create({ ...wanted, usage: 0 });
    });
  });
  for (const label of [/^hits$/, /links$/, /^uniforms$/, /^staging$/]) {
    const runner = runnerOn(gpu);
    refused = label;
    await expect(runner.run(values)).rejects.toThrow(/is out of memory: tighten the cuts/);
    expect(runner.memory.bytes).toBe(0);
    refused = undefined;
    expect(written(await runner.run(values))).toBe(expected);
  }
  expect(uncaptured).toEqual([]);
});

test('questions that share their memory are answered in order, many to a round trip', async () => {
  const gpu = await sharedGpu();
  const memory = new Memory(gpu);
  const queue = new Queue(gpu, memory);
  function* questions() {
    // The fourth is too large for the room that is left, and the last is expected to be slow.
    for (const [value, count] of [3, 0, 5, 2 ** 21, 0, 2].entries()) {
      const [program, list] = [new Program(memory), memory.each('words', 'u32', count)];
      fill(program, list, count, value + 1);
      const answer = ([bytes]) => [bytes.byteLength / 4, new Uint32Array(bytes).at(-1) ?? 0].join();
      yield { program, ranges: [{ list, count }], expectedMs: value === 5 ? 1000 : 1, answer };
    }
  }
  const answers = [];
  for await (const answer of queue.ask(questions())) answers.push(answer);
  expect([answers, queue.counts.roundTrips]).toEqual([['3,1', '0,0', '5,3', '2097152,4', '0,0', '2,6'], 3]);
  memory.release();
});

describe('a device', () => {
  const adapterWith = (bytes, device = {}) => ({
    features: new Set(),
    info: { description: 'made up' },
    limits: { maxStorageBufferBindingSize: bytes, maxBufferSize: 2 * bytes },
    requestDevice: async ({ requiredLimits }) => ({
      features: new Set(),
      limits: { maxStorageBufferBindingSize: 2 ** 27, ...requiredLimits },
      ...device,
    }),
  });

  test.each([
    [2 ** 29, false, 2 ** 27 - 4],
    [2 ** 32, false, 2 ** 28 - 4],
    [2 ** 29, true, 2 ** 25 - 4],
  ])('that offers %i bytes, with defaultLimits %s, holds %i words', async (bytes, defaultLimits, words) => {
    const memory = new Memory(await Gpu.open(adapterWith(bytes), { defaultLimits }));
    const hit = { length: 4, stride: 4, element: 'u32' };
    expect([memory.limit('u32'), memory.limit(hit)]).toEqual([words, 2 ** 23 - 1]);
  });

  test('in Firefox is polled until it answers, and no longer', async () => {
    vi.stubGlobal('navigator', { userAgent: 'Gecko/20100101 Firefox/153.0' });
    let [polls, answer] = [0, undefined];
    const queue = { submit: () => ++polls === 3 && answer() };
    const gpu = await Gpu.open(adapterWith(2 ** 27, { queue })).finally(() => vi.unstubAllGlobals());
    await gpu.wait(new Promise((resolve) => (answer = resolve)));
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(polls).toBe(3);
  });
});
