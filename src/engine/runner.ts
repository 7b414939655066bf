import type { Detector } from '../event/detector.ts';
import type { Measurements } from '../event/event.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { resume } from '../gpu/lists.ts';
import { type List, Memory, TooLarge } from '../gpu/memory.ts';
import { MAX_PROGRAMS, Queue } from '../gpu/queue.ts';
import { type Chain, type PlannedStep, planSteps } from './chain.ts';
import type { Values } from './parameter.ts';
import { TRACK_STATUS } from './product.ts';
import { type CountedOutput, isFitted, type Result, readBack, type StepResult } from './result.ts';
import { type Output, Step } from './stage.ts';
import { uploadEvent } from './upload.ts';

/** Steps go to the GPU in batches of about this long: few round trips, and far from any driver's watchdog. */
const BATCH_MS = 50;
const HEADROOM = 1.25;

/** A stage made more than the adapter can hold. */
export class OverflowError extends Error {
  constructor({ stage, pass }: PlannedStep, what: string) {
    const cuts = stage.parameters.flatMap((p) =>
      p.kind === 'number' && p.cut ? `${p.cut === 'least' ? 'raise' : 'lower'} ${stage.name}.${p.name}` : [],
    );
    const remedy = cuts.length ? cuts.slice(0, 3).join(', or ') : 'open a smaller event';
    super(`the stage ${stage.name}${pass ? ` (pass ${pass.name})` : ''} ${what}: ${remedy}`);
  }
}

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (fraction: number, next: PlannedStep) => void;
}

/** Runs a chain on one event, and keeps its products on the GPU so that the next run starts where values differ. */
export class Runner {
  readonly memory: Memory;
  readonly queue: Queue;
  private inputs: CountedOutput[] | undefined;
  private done: StepResult[] = [];
  private uploadMs = 0;
  private readonly capacities = new Map<string, number>();
  private readonly durations = new Map<string, number>();

  constructor(
    readonly gpu: Gpu,
    readonly chain: Chain,
    readonly detector: Detector,
    readonly measurements: Measurements,
  ) {
    this.memory = new Memory(gpu.device);
    this.queue = new Queue(gpu, this.memory);
  }

  /** Makes the next run upload the event and compute everything again. */
  forget(): void {
    this.inputs = undefined;
    this.done = [];
  }

  release(): void {
    this.forget();
    this.memory.release();
    this.queue.release();
  }

  /** Await one run, and any other use of `queue`, before starting the next. */
  async run(values: Values, { signal, onProgress }: RunOptions = {}): Promise<Result> {
    const start = performance.now();
    const inputs = this.inputs ?? (await this.upload());
    const plans = this.plan(values, inputs);
    const changed = this.done.findIndex(
      ({ plan }, i) => plan.id !== plans[i]?.id || !isSame(plan.values, plans[i].values),
    );
    this.done = (changed < 0 ? this.done : this.done.slice(0, changed)).map((step) => ({ ...step, isReused: true }));

    // Compiling everything at once keeps every core busy on the first run.
    const preview = this.recorder(inputs);
    if (!this.durations.size) await this.queue.compile(plans.map(preview));
    while (this.done.length < plans.length) {
      signal?.throwIfAborted();
      onProgress?.(this.done.length / plans.length, plans[this.done.length]);
      await this.submit(this.nextBatch(plans).map(this.recorder(inputs)), inputs);
    }

    const computed = performance.now();
    const run = { inputs, steps: [...this.done] };
    const reconstruction = await readBack(run, (requests) => this.queue.read(requests));
    const failures = reconstruction.tracks
      .filter((track) => !isFitted(track))
      .map(({ status }) => TRACK_STATUS[status]);
    const end = performance.now();
    return {
      ...run,
      ...reconstruction,
      clock: this.gpu.hasTimestamps ? 'gpu' : 'wall',
      uploadMs: this.uploadMs,
      readbackMs: end - computed,
      wallMs: end - start,
      gpuBytes: this.memory.bytes,
      warnings: [...new Set(failures)].map(
        (cause) =>
          `${failures.filter((other) => other === cause).length} track fits failed (${cause}) and are left out`,
      ),
    };
  }

  private async upload(): Promise<CountedOutput[]> {
    const start = performance.now();
    const outputs = uploadEvent(this.memory, this.detector, this.measurements);
    await this.gpu.device.queue.onSubmittedWorkDone();
    this.uploadMs = performance.now() - start;
    this.inputs = outputs.map((output) => ({ ...output, count: output.list.capacity }));
    return this.inputs;
  }

  /** The steps that have everything that they read. */
  private plan(values: Values, inputs: Output[]): PlannedStep[] {
    const available = new Set(inputs.map(({ product }) => product));
    return planSteps(this.chain, values).filter(({ stage }) => {
      if (!stage.reads.every((product) => available.has(product))) return false;
      for (const product of stage.writes) available.add(product);
      return true;
    });
  }

  private nextBatch(plans: PlannedStep[]): PlannedStep[] {
    // Without timestamps only a step that is submitted alone can be timed.
    const most = this.gpu.hasTimestamps ? MAX_PROGRAMS - 1 : 1;
    const batch = plans.slice(this.done.length, this.done.length + most);
    let total = 0;
    const over = batch.findIndex(({ id }) => {
      total += this.durations.get(id) ?? BATCH_MS;
      return total > BATCH_MS;
    });
    return over < 0 ? batch : batch.slice(0, Math.max(1, over));
  }

  /** Records steps in turn, after those that are done. */
  private recorder(inputs: Output[]): (plan: PlannedStep, index: number) => Step {
    const { memory, detector, measurements, capacities } = this;
    const outputs = [...inputs, ...this.done.flatMap((step) => step.outputs)];
    return (plan, index) => {
      const step = new Step(plan, { memory, detector, measurements, capacities, outputs });
      try {
        if (index === 0) resume(step);
        plan.stage.encode(step);
      } catch (error) {
        throw error instanceof TooLarge ? new OverflowError(plan, 'needs more memory than WebGPU can bind') : error;
      }
      return step;
    };
  }

  /** Adds the steps to `done`, up to the first that overflows, whose list is then given room. */
  private async submit(steps: Step[], inputs: CountedOutput[]): Promise<void> {
    const watched = [...new Set(steps.flatMap((step) => [...step.growable, ...step.outputs.map(({ list }) => list)]))];
    const { milliseconds, tallies } = await this.queue.submit(steps, watched);
    const tallyOf = (list: List): { count: number; needed: number } => tallies[watched.indexOf(list)];
    for (const [i, step] of steps.entries()) {
      const { plan } = step;
      const full = step.growable.find((list) => tallyOf(list).needed > list.capacity);
      if (full) {
        const [{ needed }, limit] = [tallyOf(full), this.memory.limit(full.layout)];
        if (needed > limit) throw new OverflowError(plan, `would make ${needed} items, and WebGPU can hold ${limit}`);
        this.capacities.set(full.items.label, Math.ceil(needed * HEADROOM));
        return;
      }
      const earlier = [...inputs, ...this.done.flatMap(({ outputs }) => outputs)];
      const sources = earlier.filter(({ product }) => product === plan.stage.reads[0]);
      // A stage outside the passes gathers what all of them made.
      const itemsIn = sources
        .slice(plan.pass || plan.stage.reads[0].kind === 'working' ? -1 : 0)
        .reduce((sum, { count }) => sum + count, 0);
      const outputs = step.outputs.map((output) => ({ ...output, count: tallyOf(output.list).count }));
      this.durations.set(plan.id, milliseconds[i]);
      this.done.push({ plan, itemsIn, outputs, milliseconds: milliseconds[i], isReused: false });
    }
  }
}

function isSame(a: Values, b: Values): boolean {
  return Object.keys(a).every((name) => a[name] === b[name]);
}
