// A model of each stage's time, after Hu, Liu and Dong, "A Throughput-Aware Analytical Performance Model for GPU
// Applications", 2014:  T = dispatches·t₀ + max(operations/F, bytes/B + gathers/G) + atomics/A.
// A browser tells nothing of its GPU's make-up, so five small kernels measure the five rates.
import contend from '../../shaders/analysis/contend.wgsl';
import copyWords from '../../shaders/analysis/copy_words.wgsl';
import gatherWords from '../../shaders/analysis/gather_words.wgsl';
import multiplyAdd from '../../shaders/analysis/multiply_add.wgsl';
import fillWords from '../../shaders/gpu/fill_words.wgsl';
import { countOut, type StepResult } from '../engine/result.ts';
import type { Work } from '../engine/stage.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type List, Memory } from '../gpu/memory.ts';
import { Program } from '../gpu/program.ts';
import { Queue } from '../gpu/queue.ts';
import type { Shader } from '../gpu/shader.ts';

/** Nanoseconds for one of each. */
export type Rates = Work & { dispatches: number };

export interface Prediction {
  milliseconds: number;
  /** The largest of the parts. */
  bound: 'overhead' | 'compute' | 'memory' | 'atomics';
  parts: Record<Prediction['bound'], number>;
}

const THREADS = 2 ** 19;
/** Long enough for a browser's coarse timestamps. */
const MIN_MS = 10;

export async function measureRates(gpu: Gpu): Promise<Rates> {
  const memory = new Memory(gpu);
  const queue = new Queue(gpu, memory);
  const bindings = {
    source: memory.store('source', 16 * THREADS),
    words: memory.store('words', 16 * THREADS),
    filler: { value: 0 },
  };
  const nanoseconds = async (kernel: Shader<typeof bindings>, over: List | number, units: number): Promise<number> => {
    const time = async (repeats: number): Promise<number> => {
      const program = new Program(memory);
      for (let i = 0; i < repeats; i++) program.run(kernel, over, bindings);
      return (await queue.submit([program])).milliseconds[0];
    };
    let repeats = 1;
    await time(1);
    while (repeats < 2048 && (await time(repeats)) < MIN_MS) repeats *= 2;
    return Number(((1e6 * Math.min(await time(repeats), await time(repeats))) / (repeats * units)).toPrecision(3));
  };
  try {
    return {
      // Most of the chain's dispatches are indirect, so this one is too.
      dispatches: await nanoseconds(fillWords, memory.each('few', 'u32', 2 * gpu.workgroupSize), 1),
      operations: await nanoseconds(multiplyAdd, THREADS, 1024 * THREADS),
      bytes: await nanoseconds(copyWords, THREADS, 32 * THREADS),
      gathers: await nanoseconds(gatherWords, THREADS, 32 * THREADS),
      atomics: await nanoseconds(contend, THREADS, 8 * THREADS),
    };
  } finally {
    memory.release();
  }
}

/** By stage name. */
export function predict(steps: StepResult[], rates: Rates): Record<string, Prediction> {
  const sums = new Map<string, Prediction['parts']>();
  for (const step of steps) {
    const { name, cost } = step.plan.stage;
    const time = (work: keyof Work): number =>
      (((cost?.perItemIn[work] ?? 0) * step.itemsIn + (cost?.perItemOut?.[work] ?? 0) * countOut(step)) * rates[work]) /
      1e6;
    const sum = sums.get(name) ?? { overhead: 0, compute: 0, memory: 0, atomics: 0 };
    sum.overhead += (step.dispatches * rates.dispatches) / 1e6;
    sum.compute += time('operations');
    sum.memory += time('bytes') + time('gathers');
    sum.atomics += time('atomics');
    sums.set(name, sum);
  }
  const predictions = [...sums].map(([name, parts]): [string, Prediction] => {
    const [[bound]] = Object.entries(parts).sort(([, a], [, b]) => b - a) as [Prediction['bound'], number][];
    return [
      name,
      { milliseconds: parts.overhead + Math.max(parts.compute, parts.memory) + parts.atomics, bound, parts },
    ];
  });
  return Object.fromEntries(predictions);
}
