import findRoots from '../../shaders/gpu/find_roots.wgsl';
import forest from '../../shaders/gpu/forest.wgsl';
import joinComponents from '../../shaders/gpu/join_components.wgsl';
import keyEdges from '../../shaders/gpu/key_edges.wgsl';
import plantForest from '../../shaders/gpu/plant_forest.wgsl';
import reserveEdges from '../../shaders/gpu/reserve_edges.wgsl';
import { compact, fill, flagsFor } from './lists.ts';
import type { List, Store } from './memory.ts';
import { capacityOf, type Program } from './program.ts';
import { gather, sort, sortEntriesFor } from './sort.ts';

export const EDGE = forest.structs.Edge;

/** Leaves in `roots` one node of each node's connected component. Returns flags for the edges that joined them. */
export function findComponents(program: Program, nodes: List | number, edges: List, roots: Store): Store {
  const count = capacityOf(nodes);
  const inForest = flagsFor(program, edges, 'in forest');
  const bindings = {
    edges,
    roots,
    inForest,
    lightest: program.scratch('lightest', count),
    parents: program.scratch('parents', count),
  };
  fill(program, inForest, edges, 0);
  program.run(plantForest, nodes, bindings);
  // Every round at least halves the components that can still be joined.
  for (let left = count; left > 1; left >>= 1) {
    program.run(reserveEdges, edges, bindings);
    program.run(joinComponents, nodes, bindings);
    program.run(findRoots, nodes, bindings);
  }
  return inForest;
}

/** The minimum spanning forest, lightest edge first. Of equal edges the earlier counts as the lighter. */
export function spanningForest(program: Program, nodes: List | number, edges: List, into: List): void {
  const entries = sortEntriesFor(program, edges);
  const sorted = program.scratchEach('sorted edges', EDGE, edges);
  program.run(keyEdges, edges, { edges, entries });
  sort(program, entries);
  gather(program, entries, edges, sorted);
  compact(
    program,
    sorted,
    findComponents(program, nodes, sorted, program.scratch('forest roots', capacityOf(nodes))),
    into,
  );
}
