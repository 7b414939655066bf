import type { Values } from '../engine/parameter.ts';
import { type Result, stageTotals } from '../engine/result.ts';
import type { Runner, RunOptions } from '../engine/runner.ts';
import { measureRates, type Prediction, predict, type Rates } from './model.ts';

export interface Benchmark {
  adapter: string;
  /** Wall time from upload to results on the host, with nothing reused. */
  medianMs: number;
  /** Median time by stage name, on the clock that `clock` names. */
  stages: Record<string, number>;
  /** What the model of `model.ts` expects of each stage, and the rates that it measured. */
  model: Record<string, Prediction>;
  rates: Rates;
  clock: Result['clock'];
  uploadMs: number;
  readbackMs: number;
  /** Medians of a whole run: the kernels dispatched, and how often the host waited for the GPU. */
  dispatches: number;
  roundTrips: number;
  runs: number;
  hits: number;
  tracks: number;
  gpuMiB: number;
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function roundMs(milliseconds: number): number {
  return Number(milliseconds.toFixed(2));
}

export async function benchmark(
  runner: Runner,
  values: Values,
  runs: number,
  options?: RunOptions,
): Promise<Benchmark> {
  // The warm-up compiles the kernels and sizes the buffers.
  const warm = await runner.run(values, options);
  const time = async (isStepwise: boolean) => {
    runner.forget();
    const { wallMs, uploadMs, readbackMs, steps, dispatches, roundTrips } = await runner.run(values, {
      ...options,
      isStepwise,
    });
    return { wallMs, uploadMs, readbackMs, steps, dispatches, roundTrips };
  };
  const [timed, stepwise]: Awaited<ReturnType<typeof time>>[][] = [[], []];
  for (let run = 0; run < runs; run++) {
    if (!runner.gpu.hasTimestamps) stepwise.push(await time(true));
    timed.push(await time(false));
  }
  const rates = await measureRates(runner.gpu);
  const middle = (of: (run: (typeof timed)[number]) => number, among = timed): number => roundMs(median(among.map(of)));
  return {
    adapter: runner.gpu.adapterName,
    medianMs: middle(({ wallMs }) => wallMs),
    stages: Object.fromEntries(
      stageTotals(warm.steps).map(({ stage }, i) => [
        stage.name,
        middle(({ steps }) => stageTotals(steps)[i].milliseconds, stepwise.length ? stepwise : timed),
      ]),
    ),
    model: predict(warm.steps, rates),
    rates,
    clock: warm.clock,
    uploadMs: middle(({ uploadMs }) => uploadMs),
    readbackMs: middle(({ readbackMs }) => readbackMs),
    dispatches: Math.ceil(middle(({ dispatches }) => dispatches)),
    roundTrips: Math.ceil(middle(({ roundTrips }) => roundTrips)),
    runs,
    hits: runner.measurements.hits.count,
    tracks: warm.tracks.length,
    gpuMiB: Math.ceil(runner.memory.bytes / 2 ** 20),
  };
}
