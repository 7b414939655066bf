import countDigits from '../../shaders/gpu/count_digits.wgsl';
import gatherItems from '../../shaders/gpu/gather_items.wgsl';
import keyByWord from '../../shaders/gpu/key_by_word.wgsl';
import placeDigits from '../../shaders/gpu/place_digits.wgsl';
import radix from '../../shaders/gpu/radix.wgsl';
import sortFew from '../../shaders/gpu/sort_few.wgsl';
import { sizeOf } from './layout.ts';
import type { List } from './memory.ts';
import type { Program } from './program.ts';
import { scan } from './scan.ts';
import { TEAM } from './shader.ts';

export const SORT_ENTRY = radix.structs.SortEntry;
const MAX_DIGIT_BITS = 6;
const BLOCK = 256;
/** As in `sort_few.wgsl`. Each of its rounds loops `overhead` times, and twice over a thread's share. */
const FEW = { digitBits: 4, overhead: 96, maxLoops: 1500 };

/** Scratch for one `SortEntry` per item of `over`, to be filled and then sorted. */
export function sortEntriesFor(program: Program, over: List, name = 'sort entries'): List {
  return program.scratchEach(name, SORT_ENTRY, over);
}

/** Stable radix sort, in place, of `SortEntry` items whose keys have `keyBits` bits. */
export function sort(program: Program, entries: List, keyBits = 32): void {
  const spare = sortEntriesFor(program, entries, 'sort spare');
  // An even number of rounds leaves the result where the input was.
  const roundsOf = (digitBits: number): number => 2 * Math.ceil(keyBits / (2 * digitBits));
  const count = roundsOf(FEW.digitBits);
  if (count * (FEW.overhead + 2 * Math.ceil(entries.capacity / TEAM)) <= FEW.maxLoops) {
    const starts = program.scratch('sort starts', TEAM << FEW.digitBits);
    program.run(sortFew, 1, { entries, spare, starts, sorted: entries.tally, rounds: { count } });
    return;
  }
  const rounds = roundsOf(MAX_DIGIT_BITS);
  const digitBits = Math.ceil(keyBits / rounds);
  const blocks = Math.ceil(entries.capacity / BLOCK);
  const buckets = blocks << digitBits;
  const starts = program.scratch('sort starts', buckets + 1);
  let [source, destination] = [entries, spare];
  for (let i = 0; i < rounds; i++) {
    const digitRound = { shift: i * digitBits, digits: 2 ** digitBits, block: BLOCK, blocks };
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
