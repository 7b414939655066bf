import { MAX_PROGRAMS } from './clock.ts';
import type { Gpu, Pipeline } from './gpu.ts';
import { type Layout, memberOf, NONE, pack, sizeOf, unpackAll } from './layout.ts';
import { type List, type Memory, type Store, TALLY, type Tally } from './memory.ts';
import { capacityOf, type Dispatch, MAX_COPIED_WORDS, type Program, storeOf } from './program.ts';
import { type Shader, workgroupsFor } from './shader.ts';

/** WebGPU checks each indirect dispatch with a kernel of its own, which costs more than this many idle threads. */
const MAX_DIRECT = 8192;
/** The host waits for the GPU about this often, and only then can abandon its work or grow a list. */
export const BATCH_MS = 200;
/** Room for the answers of one round trip. */
const ANSWER_BYTES = 2 ** 22;
const UNIFORM_ALIGNMENT = 256;
const GROUPS_OFFSET = memberOf(TALLY, 'groups').offset;

interface Span {
  store: Store;
  bytes: number;
  start?: number;
}

export interface Range {
  list: List;
  count: number;
  first?: number;
}

/** Something to learn from the GPU: what to run, what to read afterwards, and what to make of it. */
export interface Question<Answer> {
  program?: Program;
  ranges: Range[];
  expectedMs?: number;
  answer(parts: ArrayBuffer[]): Answer;
}

export interface Submission {
  /** GPU time of each program where the adapter has timestamps. Otherwise equal shares of the wall time. */
  milliseconds: number[];
  isTimed: boolean;
  tallies: Tally[];
}

function spanOf({ list, count, first = 0 }: Range): Span {
  return { store: list.items, start: first * sizeOf(list.layout), bytes: count * sizeOf(list.layout) };
}

const bytesOf = (spans: Span[]): number => spans.reduce((sum, { bytes }) => sum + bytes, 0);

function slotSize(layout: Layout): number {
  return Math.ceil(sizeOf(layout) / UNIFORM_ALIGNMENT) * UNIFORM_ALIGNMENT;
}

/** Submits programs, times them and reads results back. Await one call before making the next. */
export class Queue {
  /** How many kernels it has dispatched, and how often it has waited for the GPU. */
  readonly counts = { dispatches: 0, roundTrips: 0 };

  constructor(
    private readonly gpu: Gpu,
    private readonly memory: Memory,
  ) {}

  async compile(programs: Program[]): Promise<Map<Shader, Pipeline>> {
    const kernels = [...new Set(programs.flatMap((program) => program.dispatches.map(({ kernel }) => kernel)))];
    // The two largest go first, or they would still be compiling alone at the end. The rest go in the order of need.
    const largest = kernels.toSorted((a, b) => b.code.length - a.code.length).slice(0, 2);
    kernels.sort((a, b) => Number(largest.includes(b)) - Number(largest.includes(a)));
    return new Map(
      await Promise.all(kernels.map(async (kernel) => [kernel, await this.gpu.pipeline(kernel)] as const)),
    );
  }

  /** Runs the programs in one round trip, and returns the tallies of the `watched` lists. */
  async submit(programs: Program[], watched: List[] = []): Promise<Submission> {
    const pipelines = await this.compile(programs);
    const start = performance.now();
    const spans: Span[] = watched.map(({ tally }) => ({ store: tally, bytes: TALLY.size }));
    const { clock } = this.gpu;
    // Metal gives zeros for a pass with nothing in it.
    const hasWork = programs.some(({ dispatches }) => dispatches.some(({ over }) => capacityOf(over)));
    const timestamps = hasWork ? clock.querySet : undefined;
    const times = this.memory.store(
      'timestamps',
      16 * MAX_PROGRAMS,
      GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC,
    );
    if (timestamps) spans.push({ store: times, bytes: 16 * programs.length });
    const staging = this.staging(bytesOf(spans));
    this.copy(spans, staging, 0, (encoder) => {
      this.send(programs, pipelines, timestamps);
      if (timestamps) encoder.resolveQuerySet(timestamps, 0, 2 * programs.length, times.buffer, 0);
    });
    const parts = await this.fetch(spans, staging);
    const wall = performance.now() - start;
    const measured = timestamps && clock.read(new BigInt64Array(parts[watched.length]), wall);
    return {
      milliseconds: measured ?? programs.map(() => wall / programs.length),
      isTimed: !!measured,
      tallies: watched.map((_, i) => unpackAll<Tally>(TALLY, parts[i])[0]),
    };
  }

  /** The bytes of some items of each list, after any program has run. */
  async read(requests: Range[], program?: Program): Promise<ArrayBuffer[]> {
    const spans = requests.map(spanOf);
    const staging = this.staging(bytesOf(spans));
    await this.post(spans, staging, 0, program);
    return this.fetch(spans, staging);
  }

  /**
   * The answers in order, many to a round trip. Each question is on its way before the next is taken, so a generator
   * may use the same memory for all. Nothing else may use the queue until the last answer.
   */
  async *ask<Answer>(questions: Iterable<Question<Answer>>, signal?: AbortSignal): AsyncGenerator<Answer> {
    let [asked, spans, totalMs]: [Question<Answer>[], Span[], number] = [[], [], 0];
    let staging = this.staging(ANSWER_BYTES);
    const collect = async (): Promise<(() => Answer)[]> => {
      const parts = asked.length ? await this.fetch(spans, staging) : [];
      const answers = asked.map(({ ranges, answer }) => answer.bind(undefined, parts.splice(0, ranges.length)));
      [asked, spans, totalMs] = [[], [], 0];
      return answers;
    };
    for (const question of questions) {
      const { program, ranges, expectedMs = 0 } = question;
      const own = ranges.map(spanOf);
      if (bytesOf([...spans, ...own]) > staging.size || totalMs + expectedMs > BATCH_MS) {
        for (const answer of await collect()) yield answer();
        staging = this.staging(bytesOf(own));
      }
      signal?.throwIfAborted();
      await this.post(own, staging, bytesOf(spans), program);
      asked.push(question);
      spans.push(...own);
      totalMs += expectedMs;
    }
    for (const answer of await collect()) yield answer();
  }

  private staging(bytes: number): Store {
    return this.memory.store('staging', bytes, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
  }

  private async post(spans: Span[], staging: Store, offset: number, program?: Program): Promise<void> {
    const pipelines = program && (await this.compile([program]));
    this.copy(spans, staging, offset, () => pipelines && this.send([program], pipelines));
  }

  private copy(spans: Span[], staging: Store, offset: number, first: (encoder: GPUCommandEncoder) => void): void {
    const { device } = this.gpu;
    this.memory.faults.watch(() => {
      const encoder = device.createCommandEncoder();
      first(encoder);
      // Mapping waits only for work that touches the buffer, so touch it even when nothing is read.
      if (!offset && !bytesOf(spans)) encoder.clearBuffer(staging.buffer, 0, 4);
      let end = offset;
      for (const { store, bytes, start = 0 } of spans) {
        if (bytes) encoder.copyBufferToBuffer(store.buffer, start, staging.buffer, end, bytes);
        end += bytes;
      }
      device.queue.submit([encoder.finish()]);
    });
  }

  /** The one round trip: waits for what was copied to `staging`. */
  private async fetch(spans: Span[], { buffer }: Store): Promise<ArrayBuffer[]> {
    const size = Math.max(bytesOf(spans), 4);
    const mapping = this.memory.faults.watch(() => buffer.mapAsync(GPUMapMode.READ, 0, size));
    this.counts.roundTrips++;
    // A fault is the better reason, where the mapping fails too.
    await this.gpu.wait(mapping).catch(() => undefined);
    try {
      await this.memory.check();
      await mapping;
      const mapped = buffer.getMappedRange(0, size);
      let offset = 0;
      return spans.map(({ bytes }) => {
        offset += bytes;
        return mapped.slice(offset - bytes, offset);
      });
    } finally {
      if (buffer.mapState === 'mapped') buffer.unmap();
    }
  }

  /** Each program is a submission of its own, since that is what a driver's watchdog times. */
  private send(programs: Program[], pipelines: Map<Shader, Pipeline>, querySet?: GPUQuerySet): void {
    const { device } = this.gpu;
    const uniforms = this.packUniforms(programs.flatMap(({ dispatches }) => dispatches));
    programs.forEach(({ fills, dispatches }, i) => {
      const encoder = device.createCommandEncoder();
      for (const { store, words, value } of fills) {
        if (value) encoder.copyBufferToBuffer(this.nones(), 0, store.buffer, 0, 4 * words);
        else encoder.clearBuffer(store.buffer, 0, 4 * words);
      }
      const pass = encoder.beginComputePass({
        timestampWrites: querySet && { querySet, beginningOfPassWriteIndex: 2 * i, endOfPassWriteIndex: 2 * i + 1 },
      });
      for (const { kernel, over, bindings } of dispatches) {
        const { pipeline, layout } = pipelines.get(kernel) as Pipeline;
        const entries = kernel.bindings.map(({ name, binding, layout: uniform }): GPUBindGroupEntry => {
          const store = storeOf(bindings[name]);
          const size = uniform && Math.ceil(sizeOf(uniform) / 16) * 16;
          return { binding, resource: store ? { buffer: store.buffer, size } : (uniforms.pop() as GPUBufferBinding) };
        });
        if (capacityOf(over) === 0) continue;
        this.counts.dispatches++;
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
        if (typeof over === 'number' || over.capacity <= MAX_DIRECT)
          pass.dispatchWorkgroups(...workgroupsFor(capacityOf(over), this.gpu.workgroupSize));
        else pass.dispatchWorkgroupsIndirect(over.tally.buffer, GROUPS_OFFSET);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
    });
  }

  private nones(): GPUBuffer {
    const store = this.memory.store('nones', 4 * MAX_COPIED_WORDS);
    if (!store.isAllocated) this.memory.write(store, new Uint32Array(MAX_COPIED_WORDS).fill(NONE).buffer);
    return store.buffer;
  }

  /** Uploads every plain-valued binding in one write. The slots come last first, ready to be popped. */
  private packUniforms(dispatches: Dispatch[]): GPUBufferBinding[] {
    const plain = dispatches.flatMap(({ kernel, bindings }) =>
      kernel.bindings.flatMap(({ name, layout }) => {
        const value = bindings[name];
        if (storeOf(value)) return [];
        if (!value || !layout) throw new Error(`the kernel ${kernel.name} was given no ${name}`);
        return [{ layout, value }];
      }),
    );
    const view = new DataView(new ArrayBuffer(plain.reduce((sum, { layout }) => sum + slotSize(layout), 0)));
    const { buffer } = this.memory.store('uniforms', view.byteLength);
    let offset = 0;
    const slots = plain.map(({ layout, value }) => {
      const slot = { buffer, offset, size: slotSize(layout) };
      pack(view, offset, layout, value);
      offset += slot.size;
      return slot;
    });
    if (offset) this.gpu.device.queue.writeBuffer(buffer, 0, view.buffer);
    return slots.reverse();
  }
}
