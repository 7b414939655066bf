// Turns a measurement on one of ACTS's surfaces into a point and its errors.
import { dot, plus } from '../../event/helix.ts';
import type { Vector } from '../../event/units.ts';
import type { Sensor } from '../hits/modules.ts';

/** In mm, for a strip whose sensor's size is not given. */
export const USUAL_STRIP = 100;

/** The values of ACTS's `SurfaceBounds::BoundsType`. */
const BOUNDS = { cylinder: 1, diamond: 2, disc: 3, rectangle: 6, trapezoid: 7, discTrapezoid: 9, annulus: 11 };
const POLAR = [BOUNDS.disc, BOUNDS.discTrapezoid, BOUNDS.annulus];

type Pair<Value> = [Value, Value];

export interface Measurement {
  /** Nothing for a coordinate that is not measured. */
  local: Pair<number | undefined>;
  sigmas: Pair<number>;
}

export interface Located {
  position: Vector;
  /** In mm: around the beam, and along the layer. */
  errors: Pair<number>;
  /** Set where a strip's length is only assumed. */
  isGuessed: boolean;
}

/** The range of a local coordinate on a sensor, where its bounds give one. */
function rangeOf({ bounds }: Sensor, axis: number): Pair<number> | undefined {
  const [a, b, c, d, e] = bounds?.values ?? [];
  const ranges: Record<number, (Pair<number> | undefined)[]> = {
    [BOUNDS.rectangle]: [
      [a, c],
      [b, d],
    ],
    [BOUNDS.trapezoid]: [
      [-Math.max(a, b), Math.max(a, b)],
      [-c, c],
    ],
    [BOUNDS.diamond]: [
      [-b, b],
      [-d, e],
    ],
    [BOUNDS.cylinder]: [undefined, [-b, b]],
    [BOUNDS.disc]: [[a, b]],
    [BOUNDS.annulus]: [[a, b]],
    [BOUNDS.discTrapezoid]: [[c, d]],
  };
  const range = ranges[bounds?.type ?? -1]?.[axis];
  return range && range[1] > range[0] ? range : undefined;
}

/** The point, and how far it moves for a unit of each local coordinate. A disc has r and φ, and a cylinder rφ and z. */
function onSurface({ centre, u, v, normal, bounds }: Sensor, [first, second]: number[]): [Vector, Vector, Vector] {
  const turned = (angle: number, length: number): Vector =>
    plus(plus([0, 0, 0], u, length * Math.cos(angle)), v, length * Math.sin(angle));
  if (bounds && POLAR.includes(bounds.type))
    return [plus(centre, turned(second, first), 1), turned(second, 1), turned(second + Math.PI / 2, first)];
  const radius = bounds?.type === BOUNDS.cylinder ? bounds.values[0] : 0;
  if (!(radius > 0)) return [plus(plus(centre, u, first), v, second), u, v];
  const angle = first / radius;
  return [plus(plus(centre, turned(angle, radius), 1), normal, second), turned(angle + Math.PI / 2, 1), normal];
}

/** A strip's hit is put at its middle, and may be anywhere along it. */
export function locate(sensor: Sensor, { local, sigmas }: Measurement): Located {
  const ranges = local.map((value, axis) => (value === undefined ? rangeOf(sensor, axis) : [value, value]));
  const [low, high] = [-USUAL_STRIP / 2, USUAL_STRIP / 2];
  const ends = ranges.map((range) => range ?? [low, high]);
  const [position, ...steps] = onSurface(
    sensor,
    ends.map(([from, to]) => (from + to) / 2),
  );
  const own = ends.map(([from, to], axis) => (to - from) / Math.sqrt(12) || sigmas[axis]) as Pair<number>;
  const isGuessed = ranges.includes(undefined);
  if (!local.includes(undefined) && !POLAR.includes(sensor.bounds?.type ?? -1))
    return { position, errors: own, isGuessed };
  // A tilted strip's length also blurs its place around the beam.
  const phi = Math.atan2(position[1], position[0]);
  const around = Math.hypot(...steps.map((step, axis) => own[axis] * dot(step, [-Math.sin(phi), Math.cos(phi), 0])));
  const whole = steps.reduce((sum, step, axis) => sum + own[axis] ** 2 * dot(step, step), 0);
  return { position, errors: [around, Math.sqrt(Math.max(0, whole - around ** 2))], isGuessed };
}
