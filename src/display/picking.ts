import type { Vector } from '../event/units.ts';
import { isInWedge, type Lens, NEAREST, type Pose, projector, throughLens } from './projection.ts';
import type { DrawnLayer, Ref } from './strokes.ts';

/** In pixels. */
const TOLERANCE = 6;
/** A marker lies on the lines through it, so it counts as this much nearer, or it could never be picked. */
const MARKER_ADVANTAGE = 2.5;

export interface Picked {
  layer: DrawnLayer;
  object: number;
  ref: Ref;
}

function distanceToSegment(x: number, y: number, [ax, ay]: Vector, [bx, by]: Vector): number {
  const [dx, dy] = [bx - ax, by - ay];
  const share = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.sqrt((ax + share * dx - x) ** 2 + (ay + share * dy - y) ** 2);
}

/** The drawn object nearest to a pixel. It looks at the very strokes that are drawn, so what is hidden is not found. */
export function pick(
  layers: DrawnLayer[],
  lens: Lens,
  pose: Pose,
  at: { x: number; y: number; width: number; height: number },
  tolerance = TOLERANCE,
): Picked | undefined {
  const project = projector(pose, at.width, at.height);
  let best: Picked | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const layer of layers) {
    const { strokes, refOf } = layer;
    for (let i = 0; refOf && i < strokes.count; i++) {
      if (!strokes.colour(i)) continue;
      const a = strokes.end(i, 'a');
      const b = layer.isDots ? a : strokes.end(i, 'b');
      const side = a[1] + b[1] < 0 ? -1 : 1;
      const from = project(throughLens(lens, a, side));
      const to = layer.isDots ? from : project(throughLens(lens, b, side));
      const distance = distanceToSegment(at.x, at.y, from, to) - strokes.width(i) / 2;
      if (!(distance <= tolerance) || Math.min(from[2], to[2]) < NEAREST * pose.distance) continue;
      const cost =
        distance - (a.every((value, axis) => value === b[axis]) ? MARKER_ADVANTAGE * Number(distance < 1.5) : 0);
      if (cost >= least || isInWedge(lens, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2)) continue;
      least = cost;
      best = { layer, object: strokes.object(i), ref: refOf(strokes.object(i)) };
    }
  }
  return best;
}
