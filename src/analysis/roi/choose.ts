// Ways to a region of interest: from what a user gave, and about a track or a jet.
import type { Track } from '../../engine/product.ts';
import { isFitted } from '../../engine/result.ts';
import { InputError, quote } from '../../event/errors.ts';
import { ptOf } from '../../event/event.ts';
import { MAX_ETA, type Range, type Roi } from '../../event/roi.ts';
import { etaOf, wrapAngle } from '../../event/units.ts';

/** The half widths in η and φ of a region about a track, and about a jet, whose cone has that radius. */
export const REACH = { track: 0.2, jet: 0.4 };
/** In GeV: the most that one track adds to a cone, so that one wild fit is no jet. */
const MAX_WEIGHT = 10;
/** Cones are tried about this many of the stiffest tracks. */
const SEEDS = 300;

const LIMITS = { eta: MAX_ETA, phi: 6.3 };

function rangeOf(name: keyof Roi, given: unknown): Range {
  const ends = typeof given === 'string' ? given.split(':').map((end) => (end.trim() ? Number(end) : end)) : given;
  const refuse = (expected: string): never => {
    const shown = Array.isArray(given) ? given.join(':') : String(given);
    throw new InputError(`the region's ${name} must ${expected}, not ${quote(shown)}`);
  };
  if (!Array.isArray(ends) || ends.length !== 2 || !ends.every(Number.isFinite)) refuse('be two numbers, as 0.5:1.5');
  const [from, to] = ends as Range;
  if (Math.max(Math.abs(from), Math.abs(to)) > LIMITS[name])
    refuse(`lie within ±${LIMITS[name]}${name === 'phi' ? ' radians' : ''}`);
  if (name === 'eta' && from >= to) refuse('go from a lower value to a higher one');
  if (from === to || from - to >= 2 * Math.PI) refuse('have a width');
  return [from, to];
}

/** Each range is two numbers, or text as `FROM:TO`. With neither range there is no region. */
export function parseRoi(given: object): Roi | undefined {
  const { eta, phi, ...others } = given as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new InputError(`a region has no ${quote(unknown)}: try eta, phi`);
  if (eta === undefined && phi === undefined) return undefined;
  return {
    ...(eta !== undefined && { eta: rangeOf('eta', eta) }),
    ...(phi !== undefined && { phi: rangeOf('phi', phi) }),
  };
}

/** To the hundredth, which is what links and the screen show. */
export function roundedRange(from: number, to: number): Range {
  return [Math.round(100 * from) / 100 + 0, Math.round(100 * to) / 100 + 0];
}

export function roiAbout({ theta, phi }: Pick<Track, 'theta' | 'phi'>, reach: number): Roi {
  const eta = Math.max(reach - MAX_ETA, Math.min(MAX_ETA - reach, etaOf(theta)));
  return {
    eta: roundedRange(eta - reach, eta + reach),
    phi: roundedRange(wrapAngle(phi - reach), wrapAngle(phi + reach)),
  };
}

/** The axis of the cone that holds the most pT, or with no field the most tracks. */
export function densestCone(tracks: Track[]): Pick<Track, 'theta' | 'phi'> | undefined {
  const all = tracks
    .filter(isFitted)
    .map((track) => ({ eta: etaOf(track.theta), phi: track.phi, weight: Math.min(ptOf(track), MAX_WEIGHT) || 1 }))
    .sort((a, b) => b.weight - a.weight);
  let best: { sum: number; eta: number; phi: number } | undefined;
  for (const seed of all.slice(0, SEEDS)) {
    let [sum, eta, phi] = [0, 0, 0];
    for (const other of all) {
      const [along, around] = [other.eta - seed.eta, wrapAngle(other.phi - seed.phi)];
      if (along * along + around * around > REACH.jet ** 2) continue;
      sum += other.weight;
      eta += other.weight * along;
      phi += other.weight * around;
    }
    if (sum > (best?.sum ?? 0)) best = { sum, eta: seed.eta + eta / sum, phi: seed.phi + phi / sum };
  }
  return best && { theta: 2 * Math.atan(Math.exp(-best.eta)), phi: wrapAngle(best.phi) };
}
