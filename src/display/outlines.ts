// What a hit that is no point has measured: a strip, or a circle about a wire.
import { type Detector, radiusOf } from '../event/detector.ts';
import { type Hits, hitPosition, NOISE, type Truth } from '../event/event.ts';
import { alongStrip, ringAt, SECTOR } from '../event/forward.ts';
import { plus } from '../event/helix.ts';
import { countTo } from '../event/lists.ts';
import type { Vector } from '../event/units.ts';
import { plainLayer } from './host-layers.ts';
import { isAt } from './moment.ts';
import { meanings, packColour } from './palette.ts';
import { onLayer, samples } from './shapes.ts';
import { type DrawnLayer, Strokes, tagOf } from './strokes.ts';
import { crowdOpacity, type Look } from './styles.ts';

const MOST_OUTLINES = 3000;

export function hasOutlines({ layers }: Detector): boolean {
  return layers.some(({ sensor }) => sensor && sensor.kind !== 'points' && sensor.kind !== 'crossed');
}

export function outlinesOf({ layers }: Detector, hits: Hits, hit: number): Vector[][] {
  const [layer, middle] = [layers[hits.layers[hit]], hitPosition(hits, hit)];
  const { kind, stereo = 0, length = 0 } = layer.sensor ?? {};
  const radius = radiusOf(middle);
  if (kind === 'arcs')
    return [samples(6, (t) => onLayer(layer, Math.atan2(middle[1], middle[0]) + SECTOR * (t - 0.5), radius))];
  const { from, to } = ringAt(layer, radius);
  if (kind === 'radial') return [[from, to].map((end) => alongStrip(layer, middle, end))];
  if (kind === 'straight') return [[-0.5, 0.5].map((end) => plus(middle, [Math.tan(stereo), 1, 0], end * length))];
  return [];
}

function someHits(
  { hits, moment }: Look,
  isWanted: (hit: number) => boolean,
  most: number,
): { chosen: number[]; total: number } {
  const all = countTo(hits.count).filter(isWanted);
  const now = all.filter((hit) => isAt(moment, hits, hit));
  return { chosen: now.filter((_, i) => i % Math.ceil(now.length / most) === 0), total: all.length };
}

export function outlineLayer(look: Look): DrawnLayer {
  const { detector, hits, display, palette } = look;
  const { chosen, total } = someHits(
    look,
    (hit) => hasOutlines({ ...detector, layers: [detector.layers[hits.layers[hit]]] }),
    MOST_OUTLINES,
  );
  const strokes = new Strokes();
  const colour = packColour(palette.hit, 0.7 * crowdOpacity(display, chosen.length, 250));
  for (const hit of chosen)
    for (const line of outlinesOf(detector, hits, hit)) strokes.addLine(line, colour, tagOf(1, hit));
  return {
    ...plainLayer('outlines', strokes),
    noun: 'strips',
    shown: chosen.length,
    total,
    refOf: (index) => ({ kind: 'hit', index }),
  };
}

export function ghostLayer(look: Look, { labels }: Truth): DrawnLayer {
  const { chosen, total } = someHits(look, (hit) => labels[hit] === NOISE, 20 * MOST_OUTLINES);
  const strokes = new Strokes();
  const colour = packColour(meanings(look.palette).ghost, 0.6 * crowdOpacity(look.display, chosen.length, 1500));
  for (const hit of chosen)
    strokes.add(hitPosition(look.hits, hit), hitPosition(look.hits, hit), colour, tagOf(2.5, hit));
  return { name: 'ghosts', noun: 'ghosts and noise', key: 'ghost', strokes, isDots: true, shown: chosen.length, total };
}
