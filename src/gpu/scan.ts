import scanBlocks from '../../shaders/gpu/scan_blocks.wgsl';
import sumBlocks from '../../shaders/gpu/sum_blocks.wgsl';
import type { List, Store } from './memory.ts';
import { capacityOf, countOf, type Program } from './program.ts';

/** Values that one thread sums. Serial blocks need no barriers, which are slow on software adapters. */
const BLOCK = 128;
/** One thread scans this many alone, sooner than take two more dispatches. */
const TOP = 1024;

/**
 * Replaces one value per item of `over` by the sum of the values before it, and writes the total after the last.
 * `values` therefore needs one spare word. Sums stop at 2^31 − 1 and never wrap.
 */
export function scan(program: Program, values: Store, over: List | number, level = 0): void {
  const length = Math.ceil(capacityOf(over) / BLOCK ** level);
  const isTop = length < TOP;
  const threads = isTop ? 1 : Math.floor(length / BLOCK) + 1;
  const sums = program.scratch(`scan level ${level}`, threads + 1);
  const bindings = {
    values,
    sums,
    scanned: countOf(over),
    level: { block: isTop ? TOP : BLOCK, span: BLOCK ** level, isTop },
  };
  if (!isTop) {
    program.run(sumBlocks, threads, bindings);
    scan(program, sums, over, level + 1);
  }
  program.run(scanBlocks, threads, bindings);
}
