import type { Detector } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import type { Measurements } from '../event/event.ts';
import type { MadeHits } from '../event/readout.ts';
import { MAX_PROGRAMS } from '../gpu/clock.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { unpackAll } from '../gpu/layout.ts';
import { resume } from '../gpu/lists.ts';
import { type List, Memory, TooLarge } from '../gpu/memory.ts';
import { Queue, type Range } from '../gpu/queue.ts';
import { type Chain, canRun, type PlannedStep, planSteps, valuesInField } from './chain.ts';
import { Pace } from './pace.ts';
import { isSameValues, type Values } from './parameter.ts';
import { HIT_ITEMS, HITS, type Product, TIMES } from './product.ts';
import {
  type CountedOutput,
  countIn,
  fitWarnings,
  outputsOf,
  type Result,
  readBack,
  type StepResult,
  tellExcess,
} from './result.ts';
import { type Context, type Narrowed, type Output, Step } from './stage.ts';
import { unpackHits, uploadEvent } from './upload.ts';

const HEADROOM = 1.25;

const makesHits = ({ stage }: PlannedStep): boolean => stage.writes.includes(HITS);

const loadKernels = (plans: PlannedStep[]): Promise<unknown> => Promise.all(plans.map(({ stage }) => stage.load?.()));

/** Each value is in its range, and yet a stage cannot run with them. A scan or a tuning goes on to the next. */
export class UnworkableValues extends InputError {}

/** A stage made more than the adapter can hold. */
export class OverflowError extends Error {
  constructor({ stage, pass, values, declared }: PlannedStep, what: string) {
    // In a pass, the first stage's cuts decide how much all the others have to do.
    const cuts = [...declared.values()].flatMap(({ stage: owner, parameter: p }) => {
      if (p.kind !== 'number' || !p.cut) return [];
      return `${p.cut === 'min' ? 'raise' : 'lower'} ${owner.name}.${p.name} ${p.cut === 'min' ? 'above' : 'below'} ${values[p.name]}`;
    });
    const remedy = cuts.length ? cuts.slice(0, 3).join(', or ') : 'open a smaller event';
    super(`the stage ${stage.name}${pass ? ` (pass ${pass.name})` : ''} ${what}: ${remedy}`);
  }
}

export interface RunOptions {
  signal?: AbortSignal;
  /** Stops after the step that writes this. */
  upTo?: Product;
  /** Waits for each step, which is the one way to time it where the adapter has no timestamps. */
  isStepwise?: boolean;
  onProgress?: (fraction: number, next: PlannedStep) => void;
}

/** Runs a chain on one event, and keeps its products on the GPU so that the next run starts where values differ. */
export class Runner {
  readonly memory: Memory;
  readonly queue: Queue;
  private inputs: CountedOutput[] | undefined;
  private done: StepResult[] = [];
  private made: MadeHits | undefined;
  private uploadMs = 0;
  private capacities = new Map<string, number>();
  private hasRun = false;
  private readonly pace: Pace;
  /** The event's hits, or the words of its readout. */
  private readonly size: number;

  constructor(
    readonly gpu: Gpu,
    readonly chain: Chain,
    readonly detector: Detector,
    private readonly given: Narrowed,
  ) {
    this.memory = new Memory(gpu, () => this.release());
    this.pace = Pace.of(gpu, chain);
    this.size = given.readout?.words.length ?? given.hits.count;
    this.queue = new Queue(gpu, this.memory);
  }

  /** The event, with the hits that the chain has made of its readout once it has. */
  get measurements(): Measurements {
    return this.made ? { ...this.given, hits: this.made.hits } : this.given;
  }

  /** Makes the next run upload the event and compute everything again. */
  forget(): void {
    this.inputs = undefined;
    this.done = [];
  }

  release(): void {
    this.forget();
    this.memory.release();
    this.capacities.clear();
  }

  /** Await one run, and any other use of `queue`, before starting the next. */
  async run(values: Values, options: RunOptions = {}): Promise<Result> {
    if (this.hasRun) return this.runSteps(values, options);
    this.capacities = this.pace.roomFor(this.size, values);
    this.hasRun = true;
    const isInherited = this.capacities.size > 0;
    return this.runSteps(values, options).catch((error) => {
      if (!isInherited || !(error instanceof OverflowError)) throw error;
      // An event must not fail for the room that another one needed.
      this.release();
      return this.runSteps(values, options);
    });
  }

  private async runSteps(values: Values, { signal, onProgress, upTo, isStepwise }: RunOptions): Promise<Result> {
    const start = performance.now();
    const before = { ...this.queue.counts };
    const inputs = this.send();
    const plans = this.plan(values, inputs, upTo);
    await loadKernels(plans);
    const changed = this.done.findIndex(
      ({ plan }, i) =>
        plan.id !== plans[i]?.id ||
        (plan.pass && plan.seeds !== plans[i].seeds) ||
        !isSameValues(plan.hypothesis, plans[i].hypothesis) ||
        !isSameValues(plan.values, plans[i].values),
    );
    this.done = (changed < 0 ? this.done : this.done.slice(0, changed)).map((step) => ({ ...step, isReused: true }));

    // A kernel that does not compile is reported by the step that waits for it.
    if (plans.some((plan) => this.pace.expectedMs(plan, this.size) === undefined))
      this.compile(values, upTo).catch(() => undefined);
    while (this.done.length < plans.length) {
      signal?.throwIfAborted();
      onProgress?.(this.done.length / plans.length, plans[this.done.length]);
      await this.submit(this.record(this.nextBatch(plans, isStepwise)), inputs);
      await this.readMadeHits();
    }

    this.pace.noteRoom(this.capacities, this.size, values);

    const computed = performance.now();
    const run = { inputs, steps: [...this.done] };
    const reconstruction = await readBack(run, (requests) => this.queue.read(requests));
    const end = performance.now();
    const excess = tellExcess({ ...run, ...reconstruction });
    return {
      ...run,
      ...reconstruction,
      made: this.made,
      clock: this.gpu.hasTimestamps ? 'gpu' : 'wall',
      uploadMs: this.uploadMs,
      readbackMs: end - computed,
      wallMs: end - start,
      gpuBytes: this.memory.bytes,
      dispatches: this.queue.counts.dispatches - before.dispatches,
      roundTrips: this.queue.counts.roundTrips - before.roundTrips,
      warnings: [...excess.warnings, ...fitWarnings(reconstruction.tracks)],
      notes: excess.notes,
    };
  }

  /** Compiles all the chain's kernels at once, which keeps every core busy. They then serve any runner on this GPU. */
  async compile(values: Values, upTo?: Product): Promise<void> {
    const inputs = this.inputs ?? uploadEvent(this.memory, this.detector, this.measurements);
    const plans = this.plan(values, inputs, upTo);
    if (plans.some(({ stage }) => stage.load)) await loadKernels(plans);
    const context = { ...this.contextAfter([]), outputs: [...inputs] };
    await this.queue.compile(plans.map(this.recorder(context)));
  }

  /** What a step saw when it ran, for kernels that look again at its work. */
  contextOf(step: StepResult): Context {
    const index = this.done.findIndex(({ plan }) => plan === step.plan);
    if (index < 0) throw new Error(`the step ${step.plan.id} has been run again since`);
    return this.contextAfter(this.done.slice(0, index));
  }

  private contextAfter(steps: StepResult[]): Context {
    const { memory, detector, measurements, capacities } = this;
    return {
      memory,
      detector,
      measurements,
      capacities,
      outputs: [...(this.inputs ?? []), ...steps.flatMap((step) => step.outputs)],
    };
  }

  async read<Item>(range: Range): Promise<Item[]> {
    return unpackAll<Item>(range.list.layout, (await this.queue.read([range]))[0]);
  }

  /** Puts the event on the GPU, unless it is there. */
  async upload(): Promise<CountedOutput[]> {
    const inputs = this.send();
    await this.memory.check();
    return inputs;
  }

  private send(): CountedOutput[] {
    if (this.inputs) return this.inputs;
    const start = performance.now();
    const outputs = uploadEvent(this.memory, this.detector, this.measurements);
    this.uploadMs = performance.now() - start;
    this.inputs = outputs.map((output) => ({ ...output, count: output.list.capacity }));
    return this.inputs;
  }

  /** The steps that have everything that they read. */
  private plan(values: Values, inputs: Output[], upTo?: Product): PlannedStep[] {
    const available = new Set(inputs.map(({ product }) => product));
    return planSteps(this.chain, valuesInField(this.chain, values, this.detector.field)).filter(({ stage }) => {
      if (upTo && available.has(upTo)) return false;
      if (!canRun(stage, available, this.detector)) return false;
      for (const product of stage.writes) available.add(product);
      return true;
    });
  }

  private nextBatch(plans: PlannedStep[], isStepwise = false): PlannedStep[] {
    const next = plans.slice(this.done.length, this.done.length + (isStepwise ? 1 : MAX_PROGRAMS));
    return next.slice(0, Math.min(this.pace.batchOf(next, this.size), next.findIndex(makesHits) + 1 || next.length));
  }

  /** The one readback inside a chain. Later stages lay out their grids by the hits, and the host names and judges them. */
  private async readMadeHits(): Promise<void> {
    const last = this.done.at(-1);
    if (!last || last.isReused || !makesHits(last.plan)) return;
    const [hits, items, times] = await this.queue.read(
      [HITS, HIT_ITEMS, TIMES].flatMap((product) => outputsOf({ inputs: [], steps: [last] }, product)),
    );
    this.made = {
      hits: { ...unpackHits(hits), ...(times && { times: new Float32Array(times) }) },
      items: new Uint32Array(items),
    };
  }

  private record(plans: PlannedStep[]): Step[] {
    try {
      return plans.map(this.recorder());
    } catch (error) {
      // The room that earlier lists were given is what this step cannot match, and tighter cuts must not inherit it.
      this.capacities.clear();
      this.forget();
      throw error;
    }
  }

  /** Records steps in turn, after those that are done. */
  private recorder(context = this.contextAfter(this.done)): (plan: PlannedStep, index: number) => Step {
    return (plan, index) => {
      const step = new Step(plan, context);
      try {
        if (index === 0) resume(step);
        plan.stage.encode(step);
        this.given.narrow?.(step);
      } catch (error) {
        throw error instanceof TooLarge ? new OverflowError(plan, 'needs more memory than WebGPU can bind') : error;
      }
      return step;
    };
  }

  /** Adds the steps to `done`, up to the first that overflows, whose list is then given room. */
  private async submit(steps: Step[], inputs: CountedOutput[]): Promise<void> {
    const listsOf = (step: Step): List[] => [
      ...step.growable,
      ...step.counters.values(),
      ...step.outputs.map(({ list }) => list),
    ];
    const watched = [...new Set(steps.flatMap(listsOf))];
    const { milliseconds: times, isTimed, tallies } = await this.queue.submit(steps, watched);
    const milliseconds = isTimed
      ? times
      : this.pace.share(
          times[0] * steps.length,
          steps.map(({ plan }) => plan),
        );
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
      const itemsIn = countIn(plan, [...inputs, ...this.done.flatMap(({ outputs }) => outputs)]);
      const outputs = step.outputs.map((output) => ({ ...output, count: tallyOf(output.list).count }));
      this.pace.noteTime(plan, milliseconds[i], this.size);
      this.done.push({
        plan,
        itemsIn,
        outputs,
        excesses: [...step.counters].map(([warning, list]) => ({ warning, count: tallyOf(list).count })),
        dispatches: step.dispatches.length,
        milliseconds: milliseconds[i],
        isReused: false,
      });
    }
  }
}
