// An event's tracker hits, from all its collections of them.
import { counted } from '../../event/counts.ts';
import { radiusOf } from '../../event/detector.ts';
import { cross, directionOf, dot } from '../../event/helix.ts';
import { groupBy } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { FileFault, LeftOut } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import { type Collection, type Frame, type Item, itemsOf } from './frame.ts';

/** In mm. No collider's central tracker is larger, and muon chambers and far-forward stations lie beyond. */
const ENVELOPE = { radius: 2400, halfLength: 4000 };
/** In mm. A number beyond it is no position. */
export const FURTHEST = 1e6;
/** Detectors that write tracker hits and are no part of the central tracker. */
export const OTHER_SYSTEMS = /[Mm]uon|MUON|Yoke|RICH|DIRC|Cherenkov|^Arc|^ARC|Lumi|Preshower|Tagger|RomanPot|OffM|^B0/;
/** The bit of a hit's `type` that marks a single strip, as in LCIO. */
const ONE_DIMENSIONAL = 1 << 29;

export interface Hit extends Item {
  /** Its place among the event's hits of its sort, with the collections in the order of their names. */
  id: number;
  position: Vector;
}

export interface EventHits {
  isDigitised: boolean;
  hits: Hit[];
  /** The hits that are not for the tracker, by the reason. */
  others: Map<string, Hit[]>;
  warnings: string[];
}

const isCentral = ({ name }: Collection): boolean => !OTHER_SYSTEMS.test(name);

export function isInside(collection: Collection, position: Vector): boolean {
  return isCentral(collection) && radiusOf(position) <= ENVELOPE.radius && Math.abs(position[2]) <= ENVELOPE.halfLength;
}

/** Completes "Left out 3 hits …". */
function reasonAgainst({ collection, index, position }: Hit): string {
  if (!isInside(collection, position)) return 'from outside the central tracker';
  if (collection.kind === 'wireHit') return 'on wires';
  const isStrip = collection.number('du', index) > 0 && collection.number('dv', index) === 0;
  return isStrip || collection.number('type', index) & ONE_DIMENSIONAL ? 'on single strips' : '';
}

/** @param isDigitised whether other events of the file have digitised hits. This one then takes no simulated ones. */
export async function readHits(frame: Frame, isDigitised: boolean): Promise<EventHits> {
  const digitised = await frame.load('digitisedHit');
  const takesDigitised = isDigitised || digitised.some((own) => own.size && isCentral(own));
  const collections = await (takesDigitised ? frame.load('digitisedHit', 'wireHit') : frame.load('simulatedHit'));
  if (collections.reduce((sum, { size }) => sum + size, 0) > LIMITS.hits)
    throw new FileFault(`${frame.place}: it has over ${LIMITS.hits} hits, which is the limit`);
  const leftOut = new LeftOut(frame.place, 'hit');
  const all = [...itemsOf(collections)].flatMap(
    ({ collection, index }, id) =>
      leftOut.attempt((): Hit => {
        const position = collection.vector('position', index);
        if (!position.every((value) => Math.abs(value) <= FURTHEST))
          collection.fail(index, `its position is ${position.join(', ')}`);
        return { collection, index, id, position };
      }) ?? [],
  );
  const others = groupBy(all, reasonAgainst);
  const hits = others.get('') ?? [];
  others.delete('');
  return { isDigitised: takesDigitised, hits, others, warnings: leftOut.warnings() };
}

function countsOf(hits: Hit[]): string {
  const groups = [...groupBy(hits, ({ collection }) => collection.name)];
  const told = groups.slice(0, 20).map(([name, { length }]) => `${name.slice(0, 60)} ${length}`);
  return `${told.join(', ')}${groups.length > told.length ? ', …' : ''}`;
}

export function notesOnHits({ isDigitised, hits, others }: EventHits): string[] {
  const sort = isDigitised ? 'digitised hits' : 'simulated hits';
  return [
    hits.length ? `Read ${counted(hits.length, sort)}: ${countsOf(hits)}` : 'The event has no tracker hits',
    ...[...others].map(([reason, own]) => `Left out ${counted(own.length, 'hits')} ${reason}: ${countsOf(own)}`),
  ];
}

/** The two directions that a hit on a plane measures. */
function axesOf({ collection, index }: Item): Vector[] {
  return ['u', 'v'].map((axis) =>
    directionOf(collection.number(`${axis}.b`, index), collection.number(`${axis}.a`, index)),
  );
}

/** Of its sensor, where the hit gives one. */
export function normalOf(hit: Item): Vector | undefined {
  if (!hit.collection.has('u.a')) return undefined;
  const [u, v] = axesOf(hit);
  const normal = cross(u, v);
  return dot(normal, normal) > 0.5 ? normal : undefined;
}

/** Around the beam, along z and along the radius, in mm. 0 where the hit gives none. */
export function errorsOf(hit: Hit): Vector {
  const { collection, index, position } = hit;
  const value = (member: string): number => collection.number(member, index);
  const [cosine, sine] = [position[0] / radiusOf(position), position[1] / radiusOf(position)];
  const directions: Vector[] = [
    [-sine, cosine, 0],
    [0, 0, 1],
    [cosine, sine, 0],
  ];
  let variances: number[];
  if (value('du') > 0) {
    const [u, v] = axesOf(hit);
    variances = normalOf(hit)
      ? directions.map((along) => (value('du') * dot(u, along)) ** 2 + (value('dv') * dot(v, along)) ** 2)
      : [value('du') ** 2, value('dv') ** 2, value('dv') ** 2];
  } else if (collection.has('positionError.xx')) {
    // EDM4eic's are in the sensor's own frame, with nothing across it.
    const along = Math.max(value('positionError.yy'), value('positionError.zz'));
    variances = [value('positionError.xx'), along, along];
  } else {
    const [xx, xy, yy, xz, yz, zz] = collection.array('covMatrix', index, 'position.x');
    variances = directions.map(
      ([x, y, z]) => xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + xz * x * z + yz * y * z),
    );
  }
  return variances.map((variance) => (variance > 0 && variance < FURTHEST ? Math.sqrt(variance) : 0)) as Vector;
}
