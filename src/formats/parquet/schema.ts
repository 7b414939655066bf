// The columns of a Parquet file: the leaves of its schema, named without the groups that only wrap a list.
import type { SchemaTree } from 'hyparquet';

export interface Leaf {
  name: string;
  /** From the root down. */
  path: SchemaTree[];
  /** The definition level of a value that is there. */
  defined: number;
  /** For each list that it is in, outermost first, the definition level from which that list has an item. */
  lists: number[];
}

const isList = ({ element }: SchemaTree): boolean =>
  element.converted_type === 'LIST' || element.logical_type?.type === 'LIST';

function isWrapping(path: SchemaTree[], depth: number): boolean {
  const [outer, parent] = [path[depth - 2], path[depth - 1]];
  if (isList(parent)) return true;
  // In the older, two-level lists, a group of these names is itself the item.
  return !!outer && isList(outer) && parent.children.length === 1 && !/^array$|_tuple$/.test(parent.element.name);
}

function leafOf(path: SchemaTree[]): Leaf {
  const leaf: Leaf = { name: '', path, defined: 0, lists: [] };
  const names: string[] = [];
  for (const [depth, { element }] of path.entries()) {
    if (!depth) continue;
    if (element.repetition_type !== 'REQUIRED') leaf.defined++;
    if (element.repetition_type === 'REPEATED') leaf.lists.push(leaf.defined);
    if (element.name && !isWrapping(path, depth)) names.push(element.name);
  }
  return { ...leaf, name: names.join('.') };
}

/** In the order of each row group's chunks. */
export function leavesOf(node: SchemaTree, above: SchemaTree[] = []): Leaf[] {
  const path = [...above, node];
  return node.element.type && above.length ? [leafOf(path)] : node.children.flatMap((child) => leavesOf(child, path));
}
