// How long a thread may be: see "The longest thread" in docs/performance.md.
import { readFileSync } from 'node:fs';
import type { Finding } from './survey.ts';

const USUAL_LIMIT = 2000;
const HARD_LIMIT = 100_000;

/** The kernels that the first column of that section's table names. */
export function explainedKernels(page = readFileSync('docs/performance.md', 'utf8')): Set<string> {
  const section = page.split(/^## /m).find((text) => text.startsWith('The longest thread')) ?? '';
  const rows = section.slice(section.indexOf('| Kernel')).match(/^\|[^|]*/gm) ?? [];
  return new Set(rows.flatMap((cell) => cell.match(/(?<=`)\w+(?=`)/g) ?? []));
}

export function faultOf({ kernel, longest, under }: Finding, explained: Set<string>): string | undefined {
  if (longest > HARD_LIMIT) return `over ${HARD_LIMIT}`;
  const needsReason = !under && longest > USUAL_LIMIT;
  return needsReason && !explained.has(kernel) ? `over ${USUAL_LIMIT} with no stated reason` : undefined;
}
