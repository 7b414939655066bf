import scanBlocks from '../../shaders/gpu/scan_blocks.wgsl';
import scanTop from '../../shaders/gpu/scan_top.wgsl';
import sumBlocks from '../../shaders/gpu/sum_blocks.wgsl';
import type { List, Store } from './memory.ts';
import { capacityOf, countOf, type Program } from './program.ts';
import { type BindingsOf, GROUPS_PER_ROW, TEAM } from './shader.ts';

/** Values that one thread sums, below the top. Serial blocks need no barriers, which are slow on software adapters. */
const BLOCK = 128;
/** One workgroup scans this many alone, sooner than take two more dispatches. */
const TOP = 512 * TEAM;

/** Set by a list that overflows. Every later list is then empty, until `resume`. */
export function haltFlag(program: Program): Store {
  return program.scratch('halted', 1);
}

/** What a kernel binds to set a list's count with `shaders/gpu/counting.wgsl`. */
export function counting(
  program: Program,
  { tally, capacity }: List,
): Pick<BindingsOf<typeof scanTop>, 'tally' | 'limits' | 'halted'> {
  const limits = { capacity, workgroupSize: program.memory.workgroupSize, groupsPerRow: GROUPS_PER_ROW };
  return { tally, limits, halted: haltFlag(program) };
}

/**
 * Replaces one value per item of `over` by the sum of the values before it, and writes the total after the last.
 * `values` therefore needs one spare word. Sums stop at 2^31 − 1 and never wrap.
 * @param counted a list whose count is to be the total.
 */
export function scan(program: Program, values: Store, over: List | number, counted?: List, level = 0): void {
  const length = Math.ceil(capacityOf(over) / BLOCK ** level);
  const bindings = { values, scanned: countOf(over), level: { block: BLOCK, span: BLOCK ** level } };
  if (length <= TOP) {
    const list = counted ?? { ...program.scratchList('scan total', 'u32', 0), capacity: 2 ** 31 };
    program.run(scanTop, 1, { ...bindings, ...counting(program, list) });
    return;
  }
  const threads = Math.floor(length / BLOCK) + 1;
  const sums = program.scratch(`scan level ${level}`, threads + 1);
  program.run(sumBlocks, threads, { ...bindings, sums });
  scan(program, sums, over, counted, level + 1);
  program.run(scanBlocks, threads, { ...bindings, sums });
}
