/** The adapter has refused memory or a command. */
export class GpuFault extends Error {}

/** Collects the errors of calls to WebGPU, which it reports only later. */
export class Faults {
  private pending: Promise<(GPUError | null)[]>[] = [];

  constructor(
    private readonly device: GPUDevice,
    private readonly adapterName: string,
  ) {}

  watch<Value>(calls: () => Value): Value {
    const { device } = this;
    device.pushErrorScope('out-of-memory');
    device.pushErrorScope('validation');
    try {
      return calls();
    } finally {
      // Some browsers reject these when the device is lost, which is reported in its own way.
      this.pending.push(Promise.all([device.popErrorScope(), device.popErrorScope()]).catch(() => []));
    }
  }

  /** What went wrong since it was last asked. A lack of memory comes first, as it makes later commands invalid. */
  async take(): Promise<GpuFault | undefined> {
    const errors = await Promise.all(this.pending.splice(0));
    if (errors.some(([, exhausted]) => exhausted))
      return new GpuFault(`${this.adapterName} is out of memory: tighten the cuts, or open a smaller event`);
    const invalid = errors.find(([error]) => error)?.[0];
    return invalid ? new GpuFault(`WebGPU refused a command: ${invalid.message}`) : undefined;
  }
}
