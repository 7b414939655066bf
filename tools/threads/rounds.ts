// Counts the loop rounds of every thread, by rewriting each kernel on its way to the device. The engine is not told.
import { openGpu } from '../../src/cli/adapter.ts';
import type { Gpu } from '../../src/gpu/gpu.ts';

const MAX_KERNELS = 2048;
/** The longest thread, then the low and the high word of the sum over all threads. */
const WORDS = 3;

export interface Rounds {
  /** Of the one thread with the most, in any dispatch. A round of an inner loop counts as one, as does an outer one. */
  longest: number;
  total: number;
}

export interface RoundCounter {
  gpu: Gpu;
  /** By kernel name, since the last call. */
  take(): Promise<Map<string, Rounds>>;
}

/** The index of the brace that closes the one at `open`. */
function closingOf(code: string, open: number): number {
  let [at, depth] = [open, 1];
  while (depth) depth += { '{': 1, '}': -1 }[code[++at]] ?? 0;
  return at;
}

/** Linked WGSL has no comments, and no brace can stand in the head of a loop. */
function instrument(linked: string, slot: number): string {
  const code = linked.replace(/\b(?:for|while|loop)\b[^{]*\{/g, '$& threadRounds++;');
  const open = code.indexOf('{', code.indexOf('@compute'));
  const close = closingOf(code, open);
  const body = code.slice(open, close).replace(/\breturn;/g, 'reportRounds(); return;');
  return `${code.slice(0, open)}${body} reportRounds(); ${code.slice(close)}
@group(1) @binding(0) var<storage, read_write> kernelRounds: array<atomic<u32>>;
var<private> threadRounds: u32;
fn reportRounds() {
  if (threadRounds == 0u) { return; }
  atomicMax(&kernelRounds[${WORDS * slot}], threadRounds);
  if (atomicAdd(&kernelRounds[${WORDS * slot + 1}], threadRounds) > ~threadRounds) { atomicAdd(&kernelRounds[${WORDS * slot + 2}], 1u); }
}`;
}

function watch({ device, wait }: Gpu): RoundCounter['take'] {
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const size = 4 * WORDS * MAX_KERNELS;
  const buffer = device.createBuffer({ size, usage: STORAGE | COPY_SRC | COPY_DST });
  const staging = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: GPUShaderStage.COMPUTE, buffer: { type: 'storage' } }],
  });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer } }] });
  const names: string[] = [];

  const createModule = device.createShaderModule.bind(device);
  device.createShaderModule = ({ label = '', code }) => {
    if (!names.includes(label)) names.push(label);
    return createModule({ label, code: instrument(code, names.indexOf(label)) });
  };
  const createLayout = device.createPipelineLayout.bind(device);
  device.createPipelineLayout = ({ bindGroupLayouts }) =>
    createLayout({ bindGroupLayouts: [...bindGroupLayouts, layout] });
  const createEncoder = device.createCommandEncoder.bind(device);
  device.createCommandEncoder = (descriptor = {}) => {
    const encoder = createEncoder(descriptor);
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = (options = {}) => {
      const pass = begin(options);
      pass.setBindGroup(1, group);
      return pass;
    };
    return encoder;
  };

  return async () => {
    const encoder = createEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, size);
    encoder.clearBuffer(buffer);
    device.queue.submit([encoder.finish()]);
    await wait(staging.mapAsync(GPUMapMode.READ));
    const words = new Uint32Array(staging.getMappedRange().slice(0));
    staging.unmap();
    return new Map(
      names.flatMap((name, slot) => {
        const [longest, low, high] = words.subarray(WORDS * slot);
        return longest ? [[name, { longest, total: low + high * 2 ** 32 }]] : [];
      }),
    );
  };
}

/** The counts take a ninth storage buffer, which is one more than WebGPU's default limit. */
export async function openRoundCounter(): Promise<RoundCounter> {
  const gpu = await openGpu({}, (adapter) => {
    const request = adapter.requestDevice.bind(adapter);
    const { maxStorageBuffersPerShaderStage } = adapter.limits;
    adapter.requestDevice = (wanted) =>
      request({ ...wanted, requiredLimits: { ...wanted?.requiredLimits, maxStorageBuffersPerShaderStage } });
  });
  return { gpu, take: watch(gpu) };
}
