import { type Layout, NONE } from './layout.ts';
import { type List, type Memory, Store } from './memory.ts';
import type { BindingsOf, Shader } from './shader.ts';

/** By WGSL variable name: a list or store to bind, or plain values to pack into a uniform. */
export type Bindings = Record<string, List | Store | object>;

/** The members of a kernel's `settings`. */
export type SettingsOf<Kernel> =
  Kernel extends Shader<infer Takes>
    ? Takes extends { settings: infer Settings }
      ? keyof Exclude<Settings, List | Store> & string
      : never
    : never;

/** The settings that a kernel reads and a program lacks. */
type Undeclared<Kernel, Host> = Exclude<SettingsOf<Kernel>, Host extends { settings: infer Own } ? keyof Own : never>;

/**
 * What must be handed to a kernel that `Host` runs: all its bindings, but for `Bound` and those that a step gives
 * unasked. If the step lacks a setting, the compiler asks for `settings`, and names it.
 */
export type Arguments<Kernel, Host, Bound extends string = never> = Partial<BindingsOf<Kernel>> &
  Omit<
    BindingsOf<Kernel>,
    Bound | (Host extends { settings: object } ? 'settings' | 'detector' | 'beams' | 'hypothesis' : never)
  > &
  ([Undeclared<Kernel, Host>] extends [never] ? unknown : { settings: Record<Undeclared<Kernel, Host>, unknown> });

export interface Dispatch {
  kernel: Shader;
  /** One thread an item: of a list, whose count the GPU reads, or of a count that the host knows. */
  over: List | number;
  bindings: Bindings;
}

export function isList(value: unknown): value is List {
  return (value as List | undefined)?.items instanceof Store;
}

export function storeOf(value: unknown): Store | undefined {
  return isList(value) ? value.items : value instanceof Store ? value : undefined;
}

export function capacityOf(over: List | number): number {
  return typeof over === 'number' ? over : over.capacity;
}

/** Binds a list's count, or a known one, to a `var<uniform> name: Count`. */
export function countOf(over: List | number): Store | { count: number } {
  return typeof over === 'number' ? { count: over } : over.tally;
}

/** The most words that are set to `NONE` by a copy. */
export const MAX_COPIED_WORDS = 2 ** 14;

/** Dispatches in order, recorded now and submitted later by a `Queue`. */
export class Program {
  readonly dispatches: Dispatch[] = [];
  /** Words that are set to 0 or `NONE` before the first dispatch. */
  readonly fills: { store: Store; words: number; value: number }[] = [];

  constructor(readonly memory: Memory) {}

  run<Host extends Program, Kernel extends Shader>(
    this: Host,
    kernel: Kernel,
    over: List | number,
    bindings: NoInfer<Arguments<Kernel, Host>>,
  ): void {
    this.dispatch(kernel, over, bindings as Bindings);
  }

  /** `run` without its checks, for code that makes its own. */
  dispatch(kernel: Shader, over: List | number, bindings: Bindings): void {
    this.dispatches.push({ kernel, over, bindings: { ...bindings, work: countOf(over) } });
  }

  /** Sets words with no kernel, and says whether it could. Commands that do so cannot come between dispatches. */
  fillFirst(store: Store, words: number, value: number): boolean {
    const isCopyable = value === 0 || (value === NONE && words <= MAX_COPIED_WORDS);
    const binds = ({ bindings }: Dispatch): boolean => Object.values(bindings).some((own) => storeOf(own) === store);
    if (!isCopyable || this.dispatches.some(binds)) return false;
    if (words) this.fills.push({ store, words: Math.min(words, store.size / 4), value });
    return true;
  }

  /** Memory for `words` 32-bit values. Any later program may overwrite it. */
  scratch(name: string, words: number): Store {
    return this.memory.store(`scratch ${name}`, 4 * words);
  }

  scratchList(name: string, layout: Layout, capacity: number): List {
    return this.memory.list(`scratch ${name}`, layout, capacity);
  }

  /** Scratch with an item for each of `over`. */
  scratchEach(name: string, layout: Layout, over: List): List {
    return this.memory.each(`scratch ${name}`, layout, over);
  }
}
