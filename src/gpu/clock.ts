import { Faults } from './faults.ts';

/** The most programs that are timed at once. */
export const MAX_PROGRAMS = 128;

/** A device's timestamps, for as long as they agree with the wall clock. Metal has 32 query sets for all tabs, so there is one. */
export class Clock {
  private latest = 0n;

  private constructor(public querySet: GPUQuerySet | undefined) {}

  static async open(device: GPUDevice): Promise<Clock> {
    if (!device.features.has('timestamp-query')) return new Clock(undefined);
    const faults = new Faults(device, '');
    const querySet = faults.watch(() => device.createQuerySet({ type: 'timestamp', count: 2 * MAX_PROGRAMS }));
    return new Clock((await faults.take()) ? undefined : querySet);
  }

  /** The time between each pair of timestamps. Nothing, now and from now on, if they stand still or outrun the wall clock. */
  read(ticks: BigInt64Array, wallMs: number): number[] | undefined {
    const times = Array.from({ length: ticks.length / 2 }, (_, i) =>
      Math.max(0, Number(ticks[2 * i + 1] - ticks[2 * i]) / 1e6),
    );
    // Browsers round both clocks, the wall's to as much as 17 ms.
    const isTooFast = times.some((time) => time > 1.5 * wallMs + 20);
    const isStill = ticks.every((tick) => tick === 0n) || (wallMs > 20 && ticks.every((tick) => tick === this.latest));
    this.latest = ticks[ticks.length - 1];
    if (isTooFast || isStill) this.querySet = undefined;
    return this.querySet && times;
  }
}
