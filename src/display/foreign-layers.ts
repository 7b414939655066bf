// What another program reconstructed, a layer for each collection. This is fetched with the first event that has any.

import { truePt } from '../analysis/reconstructible.ts';
import { type CollisionEvent, hitPosition, ptOf } from '../event/event.ts';
import type { Collection, ForeignTrack, ForeignVertex } from '../event/foreign.ts';
import { norm, plus, stateFromPerigee } from '../event/helix.ts';
import { pathWithin } from '../event/reference.ts';
import { etaOf, type Vector } from '../event/units.ts';
import { familyOf } from '../families/family.ts';
import { plainLayer } from './host-layers.ts';
import { isAt } from './moment.ts';
import { type Palette, packColour } from './palette.ts';
import { extentOf } from './projection.ts';
import { trackPoints } from './shapes.ts';
import { type DrawnLayer, Strokes, tagOf } from './strokes.ts';
import { crowdOpacity, isShown, type Look } from './styles.ts';

/** Of tracks, and as many of vertices. Each costs a mesh and a line of the legend. */
export const MAX_COLLECTIONS = 24;
/** In one collection. */
const MAX_ITEMS = 1500;
const MAX_STROKES = 60_000;
/** A longer path is thinned. */
const MAX_POINTS = 2000;
/** In mm. A track that passes further from the z axis did not come from the beam, and starts at its first hit. */
const DISPLACED = 5;

/** A track with what the display filters ask of it. Each is NaN where the file does not say. */
interface Drawable {
  track: ForeignTrack;
  pt: number;
  eta: number;
}

interface Named {
  name: string;
  count: number;
  colour: string;
  /** Its name among the visible layers means that it is switched off, so that a file's collections show at first. */
  hider: string;
}

export type Listed =
  | (Named & { kind: 'tracks'; items: ForeignTrack[]; areParticles: boolean })
  | (Named & { kind: 'vertices'; items: ForeignVertex[] });

type Source = Pick<CollisionEvent, 'foreign' | 'truth'>;

/** The event's collections. A reference serves for whichever kind it has none of, so that nothing is drawn twice. */
export function collectionsOf({ foreign, truth }: Source, { foreign: colours }: Palette): Listed[] {
  const { reference, particles = [] } = truth ?? {};
  const either = <Item>(own: Collection<Item>[] = [], items: () => Item[]): Collection<Item>[] =>
    own.length || !reference
      ? own.slice(0, MAX_COLLECTIONS)
      : [{ name: reference.name, items: items() }].filter((made) => made.items.length);
  const tracks = either(foreign?.tracks, () => particles.map(({ path }) => ({ path })));
  const vertices = either(foreign?.vertices, () => (reference?.vertices ?? []).map((position) => ({ position })));
  const named = (kind: Listed['kind'], { name, items }: Collection<unknown>, place: number): Named => ({
    name,
    count: items.length,
    colour: colours[place % colours.length],
    // A link separates its layers by commas.
    hider: `no-${kind}:${name.replace(/[%,]/g, encodeURIComponent)}`,
  });
  const areParticles = !foreign?.tracks.length;
  return [
    ...tracks.map((own, i): Listed => ({ ...own, ...named('tracks', own, i), kind: 'tracks', areParticles })),
    ...vertices.map((own, i): Listed => ({ ...own, ...named('vertices', own, tracks.length + i), kind: 'vertices' })),
  ];
}

/** Gives the indices of a track's hits from the inside out, less those that the event lacks. */
function hitFinder({ hits, detector }: Look): (track: ForeignTrack) => number[] {
  let places: Map<number, number> | undefined;
  const { isAlongBeam } = familyOf(detector).drawing;
  const reach = (hit: number): number => (isAlongBeam ? hits.positions[3 * hit + 2] : norm(hitPosition(hits, hit)));
  return ({ hitIds }) => {
    if (!hitIds) return [];
    places ??= new Map(Array.from(hits.ids, (id, hit) => [id, hit]));
    return hitIds.flatMap((id) => places?.get(id) ?? []).sort((a, b) => reach(a) - reach(b));
  };
}

/** Its path as given, or else the helix of its perigee, or else straight from hit to hit. */
function pointsOf({ detector, hits }: Look, { path, perigee }: ForeignTrack, own: number[]): Vector[] {
  if (path && path.length > 1) {
    const every = Math.ceil(path.length / MAX_POINTS);
    return path.filter((_, i) => i % every === 0 || i === path.length - 1);
  }
  if (!perigee) return own.map((hit) => hitPosition(hits, hit));
  if (!own.length) return pathWithin(extentOf(detector), detector.field, stateFromPerigee(perigee));
  const isDisplaced = familyOf(detector).drawing.startsAtFirstHit || Math.abs(perigee.d0) > DISPLACED;
  const track = { chi2: 0, ndf: 0, ...perigee, status: 0, passIndex: 0, hits: own };
  return trackPoints(detector, hits, track, isDisplaced ? hitPosition(hits, own[0]) : undefined);
}

function etaBetween(from: Vector | undefined, to: Vector | undefined): number {
  const [x, y, z] = from && to ? plus(to, from, -1) : [0, 0, 0];
  return Math.asinh(z / Math.hypot(x, y));
}

function trackStrokes(
  look: Look,
  { truth }: Source,
  { name, items, colour, areParticles }: Listed & { kind: 'tracks' },
  hitsOf: (track: ForeignTrack) => number[],
): Pick<DrawnLayer, 'strokes' | 'shown' | 'refOf'> {
  const { display, hits, moment } = look;
  const measured = (track: ForeignTrack, index: number): Drawable => {
    const { perigee, path } = track;
    if (perigee) return { track, pt: ptOf(perigee), eta: etaOf(perigee.theta) };
    const line = path ?? hitsOf(track).map((hit) => hitPosition(hits, hit));
    const pt = areParticles && truth ? truePt(truth.particles[index]) : Number.NaN;
    return { track, pt, eta: etaBetween(line[0], line.at(-1)) };
  };
  const passing = items
    .map((track, index) => ({ index, ...measured(track, index) }))
    .filter(({ track, pt, eta }) => isShown(display, pt, eta) && (!moment || isAt(moment, hits, hitsOf(track)[0])))
    .sort((a, b) => (b.pt || 0) - (a.pt || 0));
  // Where no momentum ranks them, an even share is drawn and not the first ones, which may all lie in one corner.
  const every = passing[0]?.pt ? 1 : Math.ceil(passing.length / MAX_ITEMS);
  const chosen = passing.filter((_, i) => i % every === 0).slice(0, MAX_ITEMS);
  const strokes = new Strokes();
  let shown = 0;
  for (const { track, index, pt } of chosen) {
    if (strokes.count > MAX_STROKES) break;
    const points = pointsOf(look, track, hitsOf(track));
    if (points.length < 2 || !points.flat().every(Number.isFinite)) continue;
    const opacity = crowdOpacity(display, chosen.length, 60) * Math.min(2.5, 0.5 + 0.25 * (pt || 2));
    strokes.addLine(points, packColour(colour, opacity), tagOf(chosen.length > 300 ? 1.25 : 2, index));
    shown++;
  }
  return {
    strokes,
    shown,
    refOf(index) {
      if (areParticles) return { kind: 'particle', index };
      const [item, own] = [items[index], hitsOf(items[index])];
      return { kind: 'foreign', index, collection: name, item, line: pointsOf(look, item, own), hits: own };
    },
  };
}

function vertexStrokes({ name, items, colour }: Listed & { kind: 'vertices' }): ReturnType<typeof trackStrokes> {
  const strokes = new Strokes();
  for (const [index, { position }] of items.slice(0, MAX_ITEMS).entries())
    strokes.add(position, position, packColour(colour, 0.7), tagOf(items.length > 8 ? 8 : 14, index));
  return {
    strokes,
    shown: strokes.count,
    refOf: (index) => ({ kind: 'foreign', index, collection: name, item: items[index], line: [], hits: [] }),
  };
}

/** @param layers the names of the visible layers, which say what is switched off. */
export function foreignLayers(look: Look, event: Source, layers: string[]): DrawnLayer[] {
  const hitsOf = hitFinder(look);
  return collectionsOf(event, look.palette).flatMap((own, place) => {
    if (!own.count || layers.includes(own.hider)) return [];
    return {
      ...plainLayer(`reference ${place}`, new Strokes()),
      ...(own.kind === 'tracks' ? trackStrokes(look, event, own, hitsOf) : vertexStrokes(own)),
      noun: own.kind,
      total: own.count,
      collection: { name: own.name, colour: own.colour },
    };
  });
}
