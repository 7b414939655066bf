import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Gpu, type GpuOptions } from '../gpu/gpu.ts';

const CHROME_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/snap/chromium/current/usr/lib/chromium-browser',
  '/opt/google/chrome',
];
const NAP_MS = 0.5;
const DRIVER_FILE = 'vk_swiftshader_icd.json';

/** Dawn crashes if its instance is collected while a device is in use. */
const instances: GPU[] = [];

export function findSwiftShader(): string | undefined {
  const beside = process.env.SAGITTA_BROWSER ? [join(process.env.SAGITTA_BROWSER, '..')] : [];
  return [...beside, ...CHROME_FOLDERS].map((folder) => join(folder, DRIVER_FILE)).find(existsSync);
}

/** Dawn polls on every turn of the event loop, which would take a whole core from a software adapter. */
async function nap<Value>(pending: Promise<Value>): Promise<Value> {
  let isSettled = false;
  const settled = pending.finally(() => {
    isSettled = true;
  });
  settled.catch(() => undefined);
  const never = new Int32Array(new SharedArrayBuffer(4));
  for (await nextTurn(); !isSettled; await nextTurn()) Atomics.wait(never, 0, 0, NAP_MS);
  return settled;
}

async function requestAdapter(): Promise<GPUAdapter | null> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  // Without this, Dawn rounds timestamps as a browser does.
  const instance = create(['disable-dawn-features=timestamp_quantization']);
  instances.push(instance);
  return instance.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
}

/** Hardware if there is any, then lavapipe, then a local Chrome's SwiftShader. `SAGITTA_ADAPTER=swiftshader` goes straight to that. */
export async function openGpu(options?: GpuOptions, prepare?: (adapter: GPUAdapter) => void): Promise<Gpu> {
  // Mesa complains on standard error without it.
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
  let adapter = process.env.SAGITTA_ADAPTER === 'swiftshader' ? null : await requestAdapter();
  const swiftShader = findSwiftShader();
  if (!adapter && swiftShader) {
    process.env.VK_ICD_FILENAMES = swiftShader;
    adapter = await requestAdapter();
  }
  if (!adapter)
    throw new Error(
      'no WebGPU adapter: install a Vulkan driver for your GPU, Mesa 23 or later for lavapipe, or Chromium',
    );
  prepare?.(adapter);
  return Gpu.open(adapter, { defaultLimits: process.env.SAGITTA_LIMITS === 'default', ...options, wait: nap });
}

export function note(text: string): void {
  console.log(text);
}

let usual: Promise<Gpu> | undefined;

/** The one that all the parts of a command share, so that each kernel is compiled once. */
export function commandGpu(): Promise<Gpu> {
  usual ??= openGpu();
  return usual;
}

/** Opens the GPU for a command, and says so if it is only software. */
export async function openAnnouncedGpu(say = note, options?: GpuOptions): Promise<Gpu> {
  const gpu = await (options ? openGpu(options) : commandGpu());
  if (gpu.isSoftware) say(`No hardware adapter: using the software adapter ${gpu.adapterName}.`);
  return gpu;
}
