// Layers that come from no compute buffer: the truth, and everything when there is no WebGPU.

import { truePt } from '../analysis/reconstructible.ts';
import type { Track } from '../engine/product.ts';
import { hitPosition, hitsByParticle, ptOf, type Truth } from '../event/event.ts';
import { etaOf, type Vector } from '../event/units.ts';
import { isAt } from './moment.ts';
import { meanings, packColour, ptFraction, rampColour } from './palette.ts';
import { particlePoints, trackPoints } from './shapes.ts';
import { type DrawnLayer, Strokes, tagOf } from './strokes.ts';
import { crowdOpacity, isShown, type Look } from './styles.ts';
import { hitLook } from './tracer.ts';

const MAX_LINES = 1500;
const MAX_HITS = 150_000;

export function plainLayer(name: string, strokes: Strokes): DrawnLayer {
  return { name, noun: '', strokes, isDots: false, shown: 0, total: 0 };
}

export function hitLayer(name: string, look: Look): DrawnLayer {
  const strokes = new Strokes();
  const { colour, width } = hitLook(look);
  const every = Math.ceil(look.hits.count / MAX_HITS);
  for (let hit = 0; hit < look.hits.count; hit += every) {
    if (!isAt(look.moment, look.hits, hit)) continue;
    const position = hitPosition(look.hits, hit);
    strokes.add(position, position, colour, tagOf(width, hit));
  }
  return {
    name,
    noun: 'hits',
    strokes,
    isDots: true,
    shown: strokes.count,
    total: look.hits.count,
    refOf: (index) => ({ kind: 'hit', index }),
  };
}

export function unusedLayer({ display, palette }: Look, positions: Float32Array): DrawnLayer {
  const strokes = new Strokes();
  const total = positions.length / 3;
  const colour = packColour(palette.neutral, 0.45 * crowdOpacity(display, total, 5000));
  for (let at = 0; at < positions.length; at += 3 * Math.ceil(total / MAX_HITS)) {
    const position: Vector = [positions[at], positions[at + 1], positions[at + 2]];
    strokes.add(position, position, colour, tagOf(total > 1000 ? 1.75 : 3));
  }
  return { name: 'unused', noun: 'unused hits', strokes, isDots: true, shown: strokes.count, total };
}

/** Every particle with hits, or only the reconstructible ones that no track found. */
export function particleLayer(name: 'truth' | 'missed', look: Look, truth: Truth): DrawnLayer {
  const { display, palette, matching } = look;
  const hitsOf = matching?.hitsOfParticle ?? hitsByParticle(truth);
  const all =
    name === 'truth'
      ? [...hitsOf.keys()].filter((p) => hitsOf[p].length > 1)
      : (matching?.reconstructible.filter((p) => matching.trackOfParticle[p] < 0) ?? []);
  const withPt = all
    .filter((index) => isAt(look.moment, look.hits, hitsOf[index][0]))
    .map((index) => ({
      index,
      pt: truePt(truth.particles[index]),
      pz: truth.particles[index].birth?.momentum[2] ?? 0,
    }));
  const passing = withPt.filter(({ pt, pz }) => Number.isNaN(pt) || isShown(display, pt, Math.asinh(pz / pt)));
  const chosen = passing
    .sort((a, b) => b.pt - a.pt || 0)
    .slice(0, MAX_LINES)
    .reverse();
  const strokes = new Strokes();
  for (const [i, { index, pt }] of chosen.entries()) {
    const colour =
      name === 'missed' ? meanings(palette).missed : pt ? rampColour(palette, ptFraction(pt)) : palette.neutral;
    const opacity = crowdOpacity(display, chosen.length - i, name === 'missed' ? 400 : 130);
    const points = particlePoints(look.detector, look.hits, truth.particles[index], hitsOf[index]);
    strokes.addLine(points, packColour(colour, opacity), tagOf(name === 'missed' ? 2 : 1.25, index));
  }
  const noun = name === 'missed' ? 'missed particles' : 'true particles';
  return {
    name,
    noun,
    strokes,
    isDots: false,
    shown: chosen.length,
    total: all.length,
    refOf: (index) => ({ kind: 'particle', index }),
  };
}

/** The baseline's tracks that the present cuts do not find. */
export function lostLayer({ display, palette, detector, hits, moment }: Look, tracks: Track[]): DrawnLayer {
  const passing = tracks.filter(
    (track) => isShown(display, ptOf(track), etaOf(track.theta)) && isAt(moment, hits, track.hits[0]),
  );
  const chosen = passing.sort((a, b) => ptOf(b) - ptOf(a) || 0).slice(0, MAX_LINES / 3);
  const strokes = new Strokes();
  const colour = packColour(meanings(palette).lost, crowdOpacity(display, chosen.length, 200));
  for (const track of chosen) strokes.addLine(trackPoints(detector, hits, track), colour, tagOf(1.5));
  return { ...plainLayer('lost', strokes), noun: 'lost tracks', shown: chosen.length, total: tracks.length };
}
