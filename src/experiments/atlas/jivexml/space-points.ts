// The hits of a JiveXML event: its space points, or its pixel clusters, which are space points too.
import type { Vector } from '../../../event/units.ts';
import { LeftOut } from '../../../formats/left-out.ts';
import { LIMITS } from '../../../formats/limits.ts';
import type { Block } from './blocks.ts';

export interface SpacePoint {
  /** Its row among all the file's, counted from 0. */
  id: number;
  place: string;
  position: Vector;
  /** The id of its pixel cluster, or those of its two strips. None if the file does not say. */
  clusters: string[];
}

/** Why a point cannot be in the detector, if so. */
export type Check = (position: Vector) => string | undefined;

/** What stands for a pixel's second cluster: −1, which some releases write without its sign. */
const NO_CLUSTER = ['-1', '4294967295', '18446744073709551615'];

export function positionOf(block: Block, row: number, suffix = ''): Vector {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) => block.length(axis + suffix, row));
  return [x, y, z];
}

export function readSpacePoints(blocks: Block[], check: Check, warnings: string[]): SpacePoint[] {
  const points: SpacePoint[] = [];
  let first = 0;
  for (const block of blocks) {
    if (first + block.count > LIMITS.hits)
      throw block.fault(`the event has over ${LIMITS.hits} hits, which is the limit`);
    const isPixels = block.tag === 'PixCluster';
    const [suffix, column, each] = isPixels ? ['0', 'id', 1] : ['', 'clusters', 2];
    for (const axis of 'xyz') block.words(axis + suffix);
    const ids = block.has(column) ? block.words(column, each * block.count) : [];
    const leftOut = new LeftOut(block.file, 'space point');
    for (let row = 0; row < block.count; row++)
      leftOut.attempt(() => {
        const position = positionOf(block, row, suffix);
        const fault = check(position);
        if (fault) throw block.fault(fault, row);
        const clusters = ids.slice(each * row, each * (row + 1)).filter((id) => !NO_CLUSTER.includes(id));
        points.push({ id: first + row, place: `${block.place}, row ${row + 1}`, position, clusters });
      });
    warnings.push(...leftOut.warnings());
    first += block.count;
  }
  return points;
}
