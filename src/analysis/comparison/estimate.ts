// Rough parameters for a track that came as hits alone, good enough to draw it and to put it in a plot's bin.
import type { Perigee } from '../../event/event.ts';
import { type Field, fieldAt } from '../../event/field.ts';
import { directionOf, perigeeOf, plus } from '../../event/helix.ts';
import { CURVATURE_PER_TESLA, type Vector } from '../../event/units.ts';

/** Those of the helix through the first, middle and last points. Outside a solenoid, of the line through the first two of these. */
export function estimatePerigee(field: Field, points: Vector[]): Perigee {
  const [first, middle, last] = [points[0], points[points.length >> 1], points[points.length - 1]];
  const [near, far, rest] = [plus(middle, first, -1), plus(last, first, -1), plus(last, middle, -1)];
  const [chord, ...sides] = [near, far, rest].map(([x, y]) => Math.hypot(x, y));
  const tesla = fieldAt(field, first)[2];
  const curvature = (tesla && (2 * (near[0] * far[1] - near[1] * far[0])) / (chord * sides[0] * sides[1])) || 0;
  const halfTurn = Math.asin(Math.max(-1, Math.min(1, (curvature * chord) / 2)));
  const phi = Math.atan2(near[1], near[0]) - halfTurn;
  const theta = Math.atan2(curvature ? (2 * halfTurn) / curvature : chord, near[2]);
  const qop = curvature && (-curvature * Math.sin(theta)) / (CURVATURE_PER_TESLA * tesla);
  const perigee = perigeeOf(field, { position: first, direction: directionOf(phi, theta), qop });
  return Object.values(perigee).every(Number.isFinite) ? perigee : { d0: 0, z0: first[2], phi, theta, qop: 0 };
}
