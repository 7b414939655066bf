// A TTree as a table.
import type { File, TBuffer, Tree } from 'jsroot/io';
import { InputError } from '../../event/errors.ts';
import { runsOf } from './baskets.ts';
import { type BranchColumn, columnsOf } from './branches.ts';
import { joined, type Values } from './numbers.ts';
import type { Records } from './records.ts';
import { type Contents, LIST_BYTES } from './table.ts';

export function contentsOfTree(
  buffer: TBuffer,
  className: string,
  file: File,
  records: Records,
): Contents<BranchColumn> {
  const tree = {};
  buffer.mapObject(1, tree);
  const { fEntries, fBranches } = buffer.classStreamer<Tree>(tree, className);
  return {
    entries: fEntries,
    columns: columnsOf(fBranches, file),
    types: fBranches.arr.flatMap((branch) => (branch?.fClassName ? [[branch.fName, branch.fClassName]] : [])),
    async read({ branch, isList, decode }, start, end, spend) {
      if (branch.fEntries < end)
        throw new InputError(
          `${records.source.name}: the branch ${branch.fName} has only ${branch.fEntries} of its tree's ${fEntries} entries`,
        );
      const pieces: Values[] = [];
      for await (const run of runsOf(records, branch, start, end)) {
        spend(Math.max(run.count, run.startOf(run.count) - run.startOf(0)) + (isList ? LIST_BYTES * run.count : 0));
        pieces.push(decode(run));
      }
      return joined(pieces);
    },
  };
}
