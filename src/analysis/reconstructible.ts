// Which particles count towards the efficiency.
import { InputError, quote } from '../event/errors.ts';
import type { Particle } from '../event/event.ts';

export const LIMITS = {
  minPt: { label: 'Min pT', unit: 'GeV' },
  maxPt: { label: 'Max pT', unit: 'GeV' },
  minEta: { label: 'Min η', unit: '' },
  maxEta: { label: 'Max η', unit: '' },
  minRadius: { label: 'Min production radius', unit: 'mm' },
  maxRadius: { label: 'Max production radius', unit: 'mm' },
  minHits: { label: 'Min labelled hits', unit: '' },
};
export type Limit = keyof typeof LIMITS;

/** `marked` is for a source that says itself which of its particles count. */
export const ORIGINS = { primary: 'Primaries', secondary: 'Secondaries', any: 'Any', marked: "The source's choice" };

/** What is left out takes its default, which for most limits is none. */
export interface Reconstructible extends Partial<Record<Limit, number>> {
  origin?: keyof typeof ORIGINS;
}

export function truePt({ birth }: Particle): number {
  return birth ? Math.hypot(birth.momentum[0], birth.momentum[1]) : Number.NaN;
}

export function trueEta(particle: Particle): number {
  return Math.asinh((particle.birth?.momentum[2] ?? Number.NaN) / truePt(particle));
}

export function productionRadius({ birth }: Particle): number {
  return birth && !birth.isUnplaced ? Math.hypot(birth.position[0], birth.position[1]) : Number.NaN;
}

const RANGES = [
  { low: 'minPt', high: 'maxPt', name: 'pT', of: truePt },
  { low: 'minEta', high: 'maxEta', name: 'η', of: trueEta },
  { low: 'minRadius', high: 'maxRadius', name: 'production radius', of: productionRadius },
] as const;

/** `base` with changes, which may be typed text. An empty one brings the default back. */
export function withLimits(base: Reconstructible, changes: Record<string, unknown>): Reconstructible {
  const reconstructible: Record<string, unknown> = { ...base };
  for (const [name, given] of Object.entries(changes)) {
    const text = String(given ?? '').trim();
    const refuse = (expected: string): never => {
      throw new InputError(`the reconstructible particles' ${name} must be ${expected}, not ${quote(text)}`);
    };
    const value = Number(text);
    if (name !== 'origin' && !Object.hasOwn(LIMITS, name))
      throw new InputError(
        `reconstructible particles have no ${quote(name)}: try ${Object.keys(LIMITS).join(', ')}, origin`,
      );
    if (!text) delete reconstructible[name];
    else if (name === 'origin')
      reconstructible[name] = Object.hasOwn(ORIGINS, text) ? text : refuse('primary, secondary or any');
    else if (name === 'minHits')
      reconstructible[name] = Number.isInteger(value) && value > 0 ? value : refuse('1, 2, 3 or more');
    else if (name.endsWith('Eta')) reconstructible[name] = Number.isFinite(value) ? value : refuse('a number');
    else reconstructible[name] = Number.isFinite(value) && value >= 0 ? value : refuse('a number from 0 up');
  }
  for (const { low, high } of RANGES)
    if (Number(reconstructible[low]) > Number(reconstructible[high]))
      throw new InputError(
        `the reconstructible particles' ${low} of ${reconstructible[low]} is above their ${high} of ${reconstructible[high]}`,
      );
  return reconstructible;
}

/**
 * A limit on something that the truth does not give lets a particle pass.
 * @param minMark the value of `Particle.wanted` that makes one the source's choice.
 */
export function isReconstructible(
  reconstructible: Reconstructible,
  particle: Particle,
  hits: number,
  minMark = 1,
): boolean {
  const { origin, minHits = 0 } = reconstructible;
  const { isPrimary, wanted: mark = Number(isPrimary) } = particle;
  const hasOrigin = origin === 'marked' ? mark >= minMark : origin === 'any' || isPrimary === (origin === 'primary');
  return (
    hasOrigin &&
    !particle.isOutside &&
    hits >= minHits &&
    RANGES.every(
      ({ low, high, of }) =>
        !(of(particle) < Number(reconstructible[low]) || of(particle) > Number(reconstructible[high])),
    )
  );
}

/**
 * As in "primaries with 4 or more labelled hits, pT ≥ 1 GeV".
 * @param counted the particles that it lets pass.
 * @param marked what the source's choice is.
 * @param primaries what they are, if not true particles.
 */
export function describeReconstructible(
  reconstructible: Reconstructible,
  counted: Particle[],
  marked = 'particles that the source marks',
  primaries = 'primaries',
): string {
  const { origin = 'any', minHits } = reconstructible;
  const noun = { primary: primaries, secondary: 'secondaries', any: 'particles', marked }[origin];
  const ranges = RANGES.flatMap(({ low, high, name, of }) => {
    const [from, to] = [reconstructible[low], reconstructible[high]];
    if (from === undefined && to === undefined) return [];
    const range = to === undefined ? `${name} ≥ ${from}` : `${from === undefined ? '' : `${from} ≤ `}${name} ≤ ${to}`;
    const unknown = counted.filter((particle) => Number.isNaN(of(particle))).length;
    return `${range} ${LIMITS[low].unit}`.trim() + (unknown ? ` (not known for ${unknown}, which count anyway)` : '');
  });
  return [minHits ? `${noun} with ${minHits} or more labelled hits` : noun, ...ranges].join(', ');
}
