// The tracks and vertices of a result that was read from files, drawn by the host as no kernel has them.

import type { Kind } from '../engine/product.ts';
import { isFitted, type Reconstruction } from '../engine/result.ts';
import { stateFromPerigee } from '../event/helix.ts';
import { pathWithin } from '../event/reference.ts';
import { plainLayer } from './host-layers.ts';
import { extentOf } from './projection.ts';
import { trackPoints } from './shapes.ts';
import { type DrawnLayer, Strokes } from './strokes.ts';
import { type Look, styleTracks, styleVertices } from './styles.ts';

/** As `styleTracks` counts them, which is about a quarter of those that the host makes. */
const STROKE_BUDGET = 25_000;

function trackLayer(look: Look, result: Reconstruction): DrawnLayer {
  const { detector, hits } = look;
  const strokes = new Strokes();
  const styles = styleTracks(look, result, STROKE_BUDGET);
  for (const { item, start, hasStart, colour, tag } of styles) {
    const track = result.tracks[item];
    const points =
      track.hits.length || hasStart
        ? trackPoints(detector, hits, track, hasStart ? start : undefined)
        : pathWithin(extentOf(detector), detector.field, stateFromPerigee(track));
    strokes.addLine(points, colour, tag);
  }
  return {
    ...plainLayer('read tracks', strokes),
    noun: 'tracks',
    shown: styles.length,
    total: result.tracks.filter(isFitted).length,
    refOf: (index) => ({ kind: 'track', index }),
  };
}

function vertexLayers(look: Look, result: Reconstruction): DrawnLayer[] {
  const styles = styleVertices(look, result, 0, result.vertices.length, Number.POSITIVE_INFINITY);
  return ['primary vertices', 'secondary vertices'].flatMap((noun, kind) => {
    const strokes = new Strokes();
    for (const [index, { position, kind: own }] of result.vertices.entries())
      if (own === kind) strokes.add(position, position, styles[index].colour, styles[index].tag);
    const { count } = strokes;
    const refOf: DrawnLayer['refOf'] = (index) => ({ kind: 'vertex', index });
    return count ? { ...plainLayer(`read ${noun}`, strokes), noun, shown: count, total: count, refOf } : [];
  });
}

/** @param kinds those that the visible stages draw. */
export function resultLayers(look: Look, result: Reconstruction, kinds: (Kind | undefined)[]): DrawnLayer[] {
  return [
    ...(kinds.includes('tracks') ? [trackLayer(look, result)] : []),
    ...(kinds.includes('vertices') ? vertexLayers(look, result) : []),
  ];
}
