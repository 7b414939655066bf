// The parameters of a track of which a file gives only points.
import type { Perigee } from '../event/event.ts';
import { uniformField } from '../event/field.ts';
import { directionOf, perigeeOf, plus, unit } from '../event/helix.ts';
import { CURVATURE_PER_TESLA, type Vector, wrapAngle } from '../event/units.ts';

/** In mm. Further out a path may have left the solenoid. */
const TRACKER_RADIUS = 1000;
/** In mm. A shorter chord has no direction, and a smaller sagitta is rounding. */
const LEAST_LENGTH = 1e-3;
/** A point may miss the helix by this share of the sagitta, which the momentum is then about as good as. */
const TOLERANCE = 0.1;
/** In 1/GeV. */
const MAX_QOP = 100;

const span = (from: Vector, to: Vector): number => Math.hypot(to[0] - from[0], to[1] - from[1]);
const azimuth = (from: Vector, to: Vector): number => Math.atan2(to[1] - from[1], to[0] - from[0]);

/** As far as it stays in the tracker and has not turned back. */
function innerPart(path: Vector[]): Vector[] {
  const end = path.findIndex(
    (point, i) =>
      i >= 3 && (Math.hypot(point[0], point[1]) >= TRACKER_RADIUS || span(path[0], point) < span(path[0], path[i - 1])),
  );
  return end < 0 ? path : path.slice(0, end);
}

/** The helix about z that a path follows, or whether it is straight or bends in some other way. */
export function helixThrough(path: Vector[], tesla: number): Perigee | 'straight' | 'other' {
  const inner = innerPart(path);
  const [a, b, c] = [inner[0], inner[inner.length >> 1], inner[inner.length - 1]];
  const twiceArea = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
  const curvature = (2 * twiceArea) / Math.max(span(a, b) * span(b, c) * span(a, c), 1e-9);
  const sagitta = (Math.abs(curvature) * span(a, c) ** 2) / 8;
  if (sagitta < LEAST_LENGTH) return 'straight';
  const halfTurnTo = (point: Vector): number => Math.asin(Math.max(-1, Math.min(1, 0.5 * curvature * span(a, point))));
  const theta = Math.atan2((2 * halfTurnTo(c)) / curvature, c[2] - a[2]);
  const phi = azimuth(a, c) - halfTurnTo(c);
  const missOf = (point: Vector): number =>
    Math.hypot(
      span(a, point) * wrapAngle(azimuth(a, point) - phi - halfTurnTo(point)),
      (point[2] - a[2]) * Math.sin(theta) - ((2 * halfTurnTo(point)) / curvature) * Math.cos(theta),
    );
  const qop = (-curvature * Math.sin(theta)) / (CURVATURE_PER_TESLA * tesla);
  if (!(Math.abs(qop) <= MAX_QOP) || inner.some((point) => missOf(point) > TOLERANCE * sagitta)) return 'other';
  return perigeeOf(uniformField(tesla), { position: a, direction: directionOf(phi, theta), qop });
}

/** The line along which a path starts, with no momentum. Nothing if it runs along z, where there is no perigee. */
export function lineThrough(path: Vector[]): Perigee | undefined {
  const [start] = path;
  const next = path.find((point) => span(start, point) >= LEAST_LENGTH);
  if (!next) return undefined;
  const direction = unit(plus(next, start, -1));
  const [phi, theta] = [azimuth(start, next), Math.acos(direction[2])];
  const ahead = start[0] * Math.cos(phi) + start[1] * Math.sin(phi);
  const d0 = start[1] * Math.cos(phi) - start[0] * Math.sin(phi);
  return theta > 0 ? { d0, z0: start[2] - ahead / Math.tan(theta), phi, theta, qop: 0 } : undefined;
}
