// Space points from strip clusters, for a file that was written without them.
import { nearestLayer, radiusOf } from '../../../event/detector.ts';
import { cross, dot, norm, plus, scaled, unit } from '../../../event/helix.ts';
import { countTo, groupBy } from '../../../event/lists.ts';
import type { Vector } from '../../../event/units.ts';
import { LeftOut } from '../../../formats/left-out.ts';
import { LIMITS } from '../../../formats/limits.ts';
import { atlasDetector, STRIPS } from '../detector.ts';
import type { Block } from './blocks.ts';
import { type Check, positionOf, type SpacePoint } from './space-points.ts';

/** In mm: how far beyond its end a strip may be crossed, as tracks neither start at the origin nor fly straight. */
const OVERHANG = 3;

interface Strip {
  id: string;
  row: number;
  module: string;
  middle: Vector;
  direction: Vector;
  halfLength: number;
  /** How far it turns around the beam for each mm of its length. One face of every module hardly does. */
  tilt: number;
}

function stripOf(block: Block, row: number, check: Check): Strip {
  const [start, end] = ['0', '1'].map((suffix) => positionOf(block, row, suffix));
  const [middle, whole] = [scaled(plus(start, end), 0.5), plus(end, start, -1)];
  const fault = norm(whole) > 0 ? check(middle) : 'its two ends are one point';
  if (fault) throw block.fault(fault, row);
  const direction = unit(whole);
  const [id, phi, eta] = ['id', 'phiModule', 'etaModule'].map((name) => block.words(name)[row]);
  const module = [nearestLayer(atlasDetector.layers, middle), phi, eta].join();
  const tilt = Math.abs(cross(middle, direction)[2]) / radiusOf(middle);
  return { id, row, module, middle, direction, halfLength: norm(whole) / 2, tilt };
}

/** Where `other` lies in front of a strip, or behind it, as seen from the origin. */
function crossingOn({ middle, direction, halfLength }: Strip, other: Strip): Vector | undefined {
  const normal = cross(other.middle, other.direction);
  const along = -dot(middle, normal) / dot(direction, normal);
  return Math.abs(along) <= halfLength + OVERHANG ? plus(middle, direction, along) : undefined;
}

/** As ATLAS makes them, each lies on the strip that is not tilted. They are numbered from `first`. */
export function crossStrips(block: Block, first: number, check: Check, warnings: string[]): SpacePoint[] {
  for (const name of ['id', 'phiModule', 'etaModule', 'x0', 'y0', 'z0', 'x1', 'y1', 'z1']) block.words(name);
  const leftOut = new LeftOut(block.file, 'strip cluster');
  const strips = countTo(block.count).flatMap((row) => leftOut.attempt(() => stripOf(block, row, check)) ?? []);
  warnings.push(...leftOut.warnings());
  const points: SpacePoint[] = [];
  let pairs = 0;
  for (const module of groupBy(strips, (strip) => strip.module).values()) {
    const [straight, tilted] = [true, false].map((is) => module.filter(({ tilt }) => tilt < STRIPS.stereo / 2 === is));
    pairs += straight.length * tilted.length;
    if (pairs > LIMITS.hits) throw block.fault(`its strips make over ${LIMITS.hits} pairs, which is the limit`);
    for (const strip of straight)
      for (const other of tilted) {
        const position = crossingOn(other, strip) && crossingOn(strip, other);
        if (!position || check(position)) continue;
        const place = `${block.place}, rows ${strip.row + 1} and ${other.row + 1}`;
        points.push({ id: first + points.length, place, position, clusters: [strip.id, other.id] });
      }
  }
  return points;
}
