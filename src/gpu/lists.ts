// Ways to make a list whose length only the GPU knows. All keep the order of their input, so results are repeatable.
import appendItems from '../../shaders/gpu/append_items.wgsl';
import compactFew from '../../shaders/gpu/compact_few.wgsl';
import fillWords from '../../shaders/gpu/fill_words.wgsl';
import keepItems from '../../shaders/gpu/keep_items.wgsl';
import setTally from '../../shaders/gpu/set_tally.wgsl';
import { sizeOf } from './layout.ts';
import type { List, Store } from './memory.ts';
import { type Arguments, capacityOf, countOf, isList, type Program } from './program.ts';
import { counting, haltFlag, scan } from './scan.ts';
import { type Shader, TEAM } from './shader.ts';

/** One workgroup compacts a list of up to this many words. */
const FEW_WORDS = 512 * TEAM;

/** Sets one word per item of `over`. Those of a list's spare room may be set too. */
export function fill(program: Program, words: Store | List, over: List | number, value: number): void {
  if (!program.fillFirst(isList(words) ? words.items : words, capacityOf(over), value))
    program.run(fillWords, over, { words, filler: { value } });
}

export function resume(program: Program): void {
  fill(program, haltFlag(program), 1, 0);
}

/** Sets a list's count to the word of `totals` that follows those of `over`, which is where `scan` leaves its total. */
export function setCount(program: Program, list: List, totals: Store, over: List | number = 0): void {
  program.run(setTally, 1, { totals, scanned: countOf(over), ...counting(program, list) });
}

/**
 * Count, scan, fill: runs a kernel that uses `shaders/gpu/emit.wgsl` twice, first to count what each thread makes and
 * then to store it in `into`, which the kernel binds under a name of its own.
 */
export function emit<Host extends Program, Kernel extends Shader>(
  program: Host,
  kernel: Kernel,
  over: List | number,
  into: List,
  bindings: NoInfer<Arguments<Kernel, Host, 'emitOffsets' | 'emitting'>>,
): void {
  const emitOffsets = program.scratch('emit offsets', capacityOf(over) + 1);
  program.dispatch(kernel, over, { ...bindings, emitOffsets, emitting: { storing: 0, capacity: 0 } });
  scan(program, emitOffsets, over, into);
  program.dispatch(kernel, over, { ...bindings, emitOffsets, emitting: { storing: 1, capacity: into.capacity } });
}

/** Scratch for one flag per item, as `compact` takes them. */
export function flagsFor(program: Program, over: List, name = 'flags'): Store {
  return program.scratch(name, over.capacity + 1);
}

/** Copies the items whose flag is 1. Afterwards each flag holds the number of kept items before it. */
export function compact(program: Program, source: List, flags: Store, destination: List): void {
  const item = { words: sizeOf(source.layout) / 4 };
  if (source.capacity * (item.words + 2) <= FEW_WORDS) {
    const bindings = { source, destination, values: flags, item, scanned: source.tally };
    program.run(compactFew, 1, { ...bindings, ...counting(program, destination) });
    return;
  }
  scan(program, flags, source, destination);
  program.run(keepItems, source, { source, destination, offsets: flags, item, kept: destination.tally });
}

export function concatenate(program: Program, sources: List[], destination: List): void {
  const parts = Math.ceil(sources.length / 4) || 1;
  const totals = program.scratch('concatenation', parts + 1);
  const absent = program.scratch('absent list', 0);
  for (let index = 0; index < parts; index++) {
    const own = sources.slice(4 * index, 4 * index + 4);
    const [listA = absent, listB = absent, listC = absent, listD = absent] = own;
    const [countA, countB, countC, countD] = [0, 1, 2, 3].map((i) => countOf(own[i] ?? 0));
    program.run(appendItems, Math.max(1, ...own.map(capacityOf)), {
      ...{ listA, listB, listC, listD, countA, countB, countC, countD },
      ...counting(program, destination),
      destination,
      totals,
      part: { index, words: sizeOf(destination.layout) / 4, isLast: index === parts - 1 },
    });
  }
}
