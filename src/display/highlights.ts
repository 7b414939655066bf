// What is drawn over the event for the objects that are selected or under the pointer.

import type { FitStep } from '../analysis/inspect.ts';
import { FIT_STATES, type HitSearch, type TrackStory } from '../analysis/inspect.ts';
import type { Residual } from '../engine/product.ts';
import { isFitted, type Reconstruction } from '../engine/result.ts';
import { hitPosition, type Truth } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import { plainLayer } from './host-layers.ts';
import { outlinesOf } from './outlines.ts';
import type { Palette } from './palette.ts';
import { category, meanings, packColour } from './palette.ts';
import type { Picked } from './picking.ts';
import { OVERLAYS } from './settings.ts';
import { errorRing, particlePoints, trackPoints, windowOutline } from './shapes.ts';
import { type DrawnLayer, type Ref, Strokes, tagOf } from './strokes.ts';
import { type Look, startOfTrack } from './styles.ts';

/** A link, tracklet or candidate, as the GPU holds it. */
export interface ItemStory {
  noun: string;
  passIndex: number;
  hits: number[];
  fields: Record<string, number>;
}

/** What the GPU said of the object that was selected last. */
export interface Story {
  ref: Ref;
  track?: TrackStory;
  residuals?: Residual[];
  hit?: HitSearch[];
  item?: ItemStory;
}

export interface Subject {
  look: Look;
  result?: Reconstruction;
  truth?: Truth;
  story?: Story;
}

export function hitsOfParticle({ labels }: Truth, particle: number): number[] {
  const hits: number[] = [];
  for (let hit = labels.indexOf(particle); hit >= 0; hit = labels.indexOf(particle, hit + 1)) hits.push(hit);
  return hits;
}

export function shapeOf(
  { look: { detector, hits }, result, truth, story }: Subject,
  ref: Ref,
): { lines: Vector[][]; markers: Vector[] } {
  const at = (hit: number): Vector => hitPosition(hits, hit);
  const outlines = (hit: number): Vector[][] =>
    outlinesOf(
      detector,
      hits,
      hit,
      result?.tracks.find((track) => track.hits.includes(hit)),
    );
  const withHits = (lines: Vector[][], own: number[]): { lines: Vector[][]; markers: Vector[] } => ({
    lines: [...lines, ...own.flatMap((hit) => outlines(hit).slice(0, 1))],
    markers: own.filter((hit) => !outlinesOf(detector, hits, hit).length).map(at),
  });
  const lineOf = (all: Reconstruction, track: number): Vector[] =>
    isFitted(all.tracks[track])
      ? trackPoints(detector, hits, all.tracks[track], startOfTrack(all, hits, track, detector))
      : [];
  if (ref.kind === 'hit' && ref.index < hits.count) return withHits([], [ref.index]);
  if (ref.kind === 'track' && result?.tracks[ref.index])
    return withHits([lineOf(result, ref.index)], result.tracks[ref.index].hits);
  if (ref.kind === 'vertex' && result?.vertices[ref.index]) {
    const tracks = [...result.vertexOfTrack.keys()].filter((track) => result.vertexOfTrack[track] === ref.index);
    return {
      lines: tracks.slice(0, 300).map((track) => lineOf(result, track)),
      markers: [result.vertices[ref.index].position],
    };
  }
  if (ref.kind === 'particle' && truth?.particles[ref.index]) {
    const own = hitsOfParticle(truth, ref.index);
    return withHits([particlePoints(detector, hits, truth.particles[ref.index], own)], own);
  }
  if (ref.kind === 'foreign')
    return 'position' in ref.item ? { lines: [], markers: [ref.item.position] } : withHits([ref.line], ref.hits);
  const own = (story?.ref === ref && story.item?.hits) || [];
  return withHits([own.map(at)], own);
}

function addStory(strokes: Strokes, { look: { palette, detector, hits, display }, story }: Subject): void {
  for (const { passIndex, windows, outward, inward } of story?.hit ?? []) {
    const colour = category(palette, passIndex);
    const from = hitPosition(hits, story?.ref.index ?? 0);
    for (const window of windows)
      strokes.addLine(windowOutline(detector.layers[window.layer], window), packColour(colour, 1), tagOf(2));
    for (const partner of [...outward, ...inward].map((hit) => hitPosition(hits, hit))) {
      strokes.add(from, partner, packColour(colour, 0.6), tagOf(1));
      strokes.add(partner, partner, packColour(colour, 1), tagOf(5));
    }
  }
  for (const step of story?.track?.steps ?? []) {
    for (const name of FIT_STATES)
      strokes.addLine(errorRing(step[name], display.errorScale), packColour(meanings(palette)[name], 1), tagOf(1.5));
  }
}

export function selectionLayer(subject: Subject, selection: Ref[]): DrawnLayer {
  const strokes = new Strokes();
  const { highlight } = subject.look.palette;
  for (const ref of selection) {
    const { lines, markers } = shapeOf(subject, ref);
    const isBundle = lines.length > 4;
    for (const line of lines)
      strokes.addLine(line, packColour(highlight, isBundle ? 0.6 : 1), tagOf(isBundle ? 1.25 : 2.5));
    for (const marker of markers)
      strokes.add(
        marker,
        marker,
        packColour(highlight, 1),
        tagOf(markers.length > 30 ? 3.5 : markers.length > 1 ? 6 : 10),
      );
  }
  addStory(strokes, subject);
  return plainLayer(OVERLAYS.selection, strokes);
}

export function hoverLayer({ layer: { strokes: all }, object }: Picked, colour: string): DrawnLayer {
  const strokes = new Strokes();
  for (let i = 0; i < all.count; i++) {
    if (all.object(i) !== object || !all.colour(i)) continue;
    const [a, b] = [all.end(i, 'a'), all.end(i, 'b')];
    strokes.add(a, b, packColour(colour, 0.85), tagOf(all.width(i) + (a.join() === b.join() ? 5 : 1.25)));
  }
  return plainLayer(OVERLAYS.hover, strokes);
}

/** Marks where along its track the filter has got to. */
export function kalmanLayer({ filtered: { position } }: FitStep, palette: Palette): DrawnLayer {
  const strokes = new Strokes();
  strokes.add(position, position, packColour(meanings(palette).filtered, 0.9), tagOf(14));
  return plainLayer(OVERLAYS.kalman, strokes);
}
