// The figures of seeds against pT and η: particles by their true values, and seeds by those of their three points.
import type { Seed } from '../engine/product.ts';
import { type Hits, hitPosition, type Truth, UNLABELLED } from '../event/event.ts';
import { CURVATURE_PER_TESLA } from '../event/units.ts';
import { type RateBin, rateProfile, VARIABLES } from './profiles.ts';
import { trueEta, truePt } from './reconstructible.ts';
import type { SeedMatching } from './seeds.ts';

export type SeedVariable = 'pt' | 'eta';
export type SeedProfiles = Record<'efficiency' | 'purity' | 'seedsPerParticle', RateBin[]>;

/** A seed that is straighter than this, in GeV, goes in the last bin. */
const MAX_PT = 99;

/** From the circle through its points, and the chord from its first to its last. */
function kinematicsOf({ hits: own }: Seed, hits: Hits, tesla: number): Record<SeedVariable, number> {
  const [a, b, c] = own.map((hit) => hitPosition(hits, hit));
  const side = (from: number[], to: number[]): number => Math.hypot(to[0] - from[0], to[1] - from[1]);
  const doubleArea = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  const radius = (side(a, b) * side(b, c) * side(a, c)) / (2 * doubleArea);
  return {
    pt: Math.min(MAX_PT, CURVATURE_PER_TESLA * Math.abs(tesla) * radius),
    eta: Math.asinh((c[2] - a[2]) / side(a, c)),
  };
}

/** The mean of each bin, with its standard error. */
function meanProfile(entries: (Record<SeedVariable, number> & { value: number })[], variable: SeedVariable): RateBin[] {
  const { edges } = VARIABLES[variable];
  return edges.slice(1).flatMap((high, i) => {
    const values = entries.flatMap((entry) =>
      entry[variable] >= edges[i] && entry[variable] < high ? entry.value : [],
    );
    const total = values.length;
    const mean = values.reduce((sum, value) => sum + value, 0) / total;
    const error = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / total;
    return total ? { low: edges[i], high, total, rate: mean, lower: mean - error, upper: mean + error } : [];
  });
}

export function seedProfiles(
  { seedable, seedsOfParticle, particleOfSeed }: SeedMatching,
  { seeds, hits, truth, tesla }: { seeds: Seed[]; hits: Hits; truth: Truth; tesla: number },
  variable: SeedVariable,
): SeedProfiles {
  const particles = seedable.map((index) => ({
    pt: truePt(truth.particles[index]),
    eta: trueEta(truth.particles[index]),
    passes: seedsOfParticle[index] > 0,
    value: seedsOfParticle[index],
  }));
  const judged = seeds.flatMap((seed, i) =>
    particleOfSeed[i] === UNLABELLED ? [] : { ...kinematicsOf(seed, hits, tesla), passes: particleOfSeed[i] >= 0 },
  );
  return {
    efficiency: rateProfile(particles, variable),
    purity: rateProfile(judged, variable),
    seedsPerParticle: meanProfile(particles, variable),
  };
}
