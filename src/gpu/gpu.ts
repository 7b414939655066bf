import { Clock } from './clock.ts';
import type { Shader } from './shader.ts';

export interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** How the host passes the time until the GPU answers. */
export type Wait = <Value>(pending: Promise<Value>) => Promise<Value>;

/** None of these changes a result, but for how large an event fits. */
export interface GpuOptions {
  timestamps?: boolean;
  wait?: Wait;
  /** Keeps to WebGPU's default limits, where the adapter would let a buffer be larger. */
  defaultLimits?: boolean;
  workgroupSize?: number;
}

const MAX_COMPILING = 4;
/** Eight times the default. A list that outgrows this is better refused than given the rest of the memory. */
const MAX_BINDING = 2 ** 30;
const POLL_MS = 2;

/** Firefox looks for finished work every 100 ms, and at each submission (Mozilla bug 1870699). So submit nothing, often. */
function waitFor(device: GPUDevice): Wait {
  if (!globalThis.navigator?.userAgent?.includes('Firefox')) return (pending) => pending;
  return (pending) => {
    const timer = setInterval(() => device.queue.submit([]), POLL_MS);
    return pending.finally(() => clearInterval(timer));
  };
}

function describeAdapter({ vendor, architecture, device, description }: GPUAdapterInfo): string {
  const parts = device && !device.startsWith('0x') ? [device, description] : [vendor, architecture, description];
  // Dawn's name for lavapipe repeats its description, with hyphens for spaces.
  const name = description.startsWith('llvmpipe') ? `lavapipe, ${description}` : parts.filter(Boolean).join(' ');
  return name.replace(/ 0\.0\.1$/, '') || 'unnamed adapter';
}

/** A device with its compiled kernels. */
export class Gpu {
  readonly adapterName: string;
  readonly isSoftware: boolean;
  private readonly pipelines = new Map<Shader, Promise<Pipeline>>();

  private readonly waiting: (() => void)[] = [];
  private compiling = 0;

  private constructor(
    readonly device: GPUDevice,
    info: GPUAdapterInfo,
    readonly wait: Wait,
    readonly workgroupSize: number,
    readonly clock: Clock,
  ) {
    this.adapterName = describeAdapter(info);
    this.isSoftware = info.isFallbackAdapter || /llvmpipe|swiftshader|basic render/i.test(this.adapterName);
  }

  get hasTimestamps(): boolean {
    return !!this.clock.querySet;
  }

  static async open(
    adapter: GPUAdapter,
    { timestamps = true, wait, workgroupSize = 64, defaultLimits }: GpuOptions = {},
  ): Promise<Gpu> {
    const wanted = ['core-features-and-limits', ...(timestamps ? ['timestamp-query'] : [])] as GPUFeatureName[];
    const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
    const bytes = Math.min(maxStorageBufferBindingSize, maxBufferSize, MAX_BINDING);
    const device = await adapter.requestDevice({
      requiredFeatures: wanted.filter((f) => adapter.features.has(f)),
      requiredLimits: defaultLimits ? {} : { maxStorageBufferBindingSize: bytes, maxBufferSize: bytes },
    });
    return new Gpu(device, adapter.info, wait ?? waitFor(device), workgroupSize, await Clock.open(device));
  }

  pipeline(kernel: Shader): Promise<Pipeline> {
    let compiled = this.pipelines.get(kernel);
    if (!compiled) {
      compiled = this.enqueue(kernel);
      this.pipelines.set(kernel, compiled);
    }
    return compiled;
  }

  /** Chrome compiles its own drawing in the same few threads as our kernels, so flooding them would freeze the page. */
  private async enqueue(kernel: Shader): Promise<Pipeline> {
    if (this.compiling >= MAX_COMPILING) await new Promise<void>((resolve) => this.waiting.push(resolve));
    else this.compiling++;
    try {
      return await this.compile(kernel);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.compiling--;
    }
  }

  private async compile({ name, code, bindings }: Shader): Promise<Pipeline> {
    const { device } = this;
    const module = device.createShaderModule({ label: name, code });
    const layout = device.createBindGroupLayout({
      entries: bindings.map(({ binding, type }) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } })),
    });
    try {
      const pipeline = await device.createComputePipelineAsync({
        label: name,
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: { module, constants: { workgroupSize: this.workgroupSize } },
      });
      return { pipeline, layout };
    } catch (error) {
      const [first] = (await module.getCompilationInfo()).messages.filter(({ type }) => type === 'error');
      const cause = first ? `${first.message} in "${code.split('\n')[first.lineNum - 1]?.trim()}"` : String(error);
      throw new Error(`the kernel ${name} does not compile on ${this.adapterName}: ${cause}`);
    }
  }
}
