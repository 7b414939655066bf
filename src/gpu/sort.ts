import countDigits from '../../shaders/gpu/count_digits.wgsl';
import gatherItems from '../../shaders/gpu/gather_items.wgsl';
import keyByWord from '../../shaders/gpu/key_by_word.wgsl';
import placeDigits from '../../shaders/gpu/place_digits.wgsl';
import radix from '../../shaders/gpu/radix.wgsl';
import { sizeOf } from './layout.ts';
import type { List } from './memory.ts';
import type { Program } from './program.ts';
import { scan } from './scan.ts';

export const SORT_ENTRY = radix.structs.SortEntry;
const DIGIT_BITS = 4;
const BLOCK = 128;

/** Scratch for one `SortEntry` per item of `over`, to be filled and then sorted. */
export function sortEntriesFor(program: Program, over: List, name = 'sort entries'): List {
  return program.scratchEach(name, SORT_ENTRY, over);
}

/** Stable radix sort, in place, of `SortEntry` items by the low `keyBits` of their keys. */
export function sort(program: Program, entries: List, keyBits = 32): void {
  const blocks = Math.ceil(entries.capacity / BLOCK);
  const buckets = blocks << DIGIT_BITS;
  const starts = program.scratch('sort starts', buckets + 1);
  let [source, destination] = [entries, sortEntriesFor(program, entries, 'sort spare')];
  // An even number of rounds leaves the result where the input was.
  const rounds = 2 * Math.ceil(keyBits / (2 * DIGIT_BITS));
  for (let i = 0; i < rounds; i++) {
    const digitRound = { shift: i * DIGIT_BITS, block: BLOCK, blocks };
    const bindings = { source, destination, starts, digitRound, sorted: entries.tally };
    program.run(countDigits, blocks, bindings);
    scan(program, starts, buckets);
    program.run(placeDigits, blocks, bindings);
    [source, destination] = [destination, source];
  }
}

/** Sorts items into `destination` by some of their words, the most significant last. */
export function sortByWords(
  program: Program,
  source: List,
  keys: { word: number; shift?: number; bits?: number }[],
  destination: List,
): void {
  const entries = sortEntriesFor(program, source);
  for (const [i, { word, shift = 0, bits = 32 }] of keys.entries()) {
    program.run(keyByWord, source, {
      source,
      entries,
      keying: { words: sizeOf(source.layout) / 4, word, shift, isAgain: i > 0 },
    });
    sort(program, entries, bits);
  }
  gather(program, entries, source, destination);
}

/** Copies the items that sorted `entries` point at, in their order. */
export function gather(program: Program, entries: List, source: List, destination: List): void {
  program.run(gatherItems, entries, { entries, source, destination, item: { words: sizeOf(source.layout) / 4 } });
}
