// A GPU runs threads in any order, and a software adapter nearly in the order of their indices.
import { expect, test } from 'vitest';
import { Runner } from '../src/engine/runner.ts';
import { EXPERIMENTS } from '../src/experiments/index.ts';
import { Memory } from '../src/gpu/memory.ts';
import { Program } from '../src/gpu/program.ts';
import { Queue } from '../src/gpu/queue.ts';
import { simulated, trackml, valuesOf } from './support/helpers.ts';
import { around, mockGpu } from './support/mock-gpu.ts';

const CALL = /(?<=if \(index < work\.count\) \{\s*)each\(index\)/;
// Steps through the items by a prime, backwards. A stride of 0 leaves their order.
const SHUFFLING = `
@group(1) @binding(0) var<uniform> shuffleStride: u32;
fn shuffled(index: u32, count: u32) -> u32 {
  if (shuffleStride == 0u) { return index; }
  let stride = select(shuffleStride, 1u, count % shuffleStride == 0u || count > 0xffffffffu / shuffleStride);
  return count - 1u - index * stride % count;
}`;

let setStride: (stride: number) => void;
const unshuffled = new Set();
const gpu = await mockGpu((device) => {
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: GPUShaderStage.COMPUTE, buffer: {} }],
  });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer } }] });
  setStride = (stride) => device.queue.writeBuffer(buffer, 0, Uint32Array.of(stride));
  around(device, 'createShaderModule', (create, { label, code }) => {
    // The threads of a single workgroup keep their order, by barriers.
    if (!CALL.test(code) && !code.includes('Barrier')) unshuffled.add(label);
    return create({
      label,
      code: code.replace(CALL, 'each(shuffled(index, work.count))') + SHUFFLING,
    });
  });
  around(device, 'createPipelineLayout', (create, { bindGroupLayouts }) =>
    create({ bindGroupLayouts: [...bindGroupLayouts, layout] }),
  );
  around(device, 'createCommandEncoder', (create) => {
    const encoder = create();
    around(encoder, 'beginComputePass', (begin, options) => {
      const pass = begin(options);
      pass.setBindGroup(1, group);
      return pass;
    });
    return encoder;
  });
});

async function inBothOrders(work) {
  const results = [];
  for (const stride of [0, 1021]) {
    setStride(stride);
    results.push(await work());
  }
  return results;
}

test('shuffling shows in a kernel that appends in the order of its threads', async () => {
  const code = `struct Work { count: u32 }
    @group(0) @binding(0) var<uniform> work: Work;
    @group(0) @binding(1) var<storage, read_write> words: array<atomic<u32>>;
    override workgroupSize: u32;
    fn each(index: u32) { atomicStore(&words[1u + atomicAdd(&words[0], 1u)], index); }
    @compute @workgroup_size(workgroupSize) fn main(@builtin(local_invocation_index) index: u32) {
      if (index < work.count) { each(index); }
    }`;
  const layout = { name: 'Work', size: 4, members: [{ name: 'count', offset: 0, layout: 'u32' }] };
  const bindings = [
    { name: 'work', binding: 0, type: 'uniform', layout },
    { name: 'words', binding: 1, type: 'storage' },
  ];
  const [plain, shuffled] = await inBothOrders(async () => {
    const memory = new Memory(gpu);
    const [program, words] = [new Program(memory), memory.each('words', 'u32', 51)];
    program.dispatch({ name: 'append', code, bindings }, 50, { words });
    return [...new Uint32Array((await new Queue(gpu, memory).read([{ list: words, count: 51 }], program))[0])];
  });
  expect(shuffled).not.toEqual(plain);
  expect(shuffled.toSorted()).toEqual(plain.toSorted());
});

// Every kernel compiles anew, so the other experiments run only on request.
const SHUFFLED = process.env.SAGITTA_SHUFFLE === 'all' ? EXPERIMENTS : [trackml];

test.each(SHUFFLED)('shuffling the threads changes nothing in $name', async (experiment) => {
  const { measurements } = simulated(Math.min(5, experiment.pileup), 1, experiment);
  const [plain, shuffled] = await inBothOrders(async () => {
    const runner = new Runner(gpu, experiment.chain, experiment.detector, measurements);
    const { tracks, vertices, vertexOfTrack, warnings } = await runner.run(valuesOf({}, experiment));
    runner.release();
    return JSON.stringify({ tracks, vertices, vertexOfTrack, warnings });
  });
  expect([JSON.parse(plain).tracks.length > 0, shuffled === plain, [...unshuffled]]).toEqual([true, true, []]);
});
