import { randomExponential, randomGamma, randomLcg, randomNormal, randomPoisson } from 'd3-random';

/** A seeded source of the distributions that the simulator draws from. */
export class Random {
  readonly uniform: () => number;
  readonly normal: () => number;

  constructor(private readonly seed: number) {
    // Neighbouring seeds of a linear congruential generator start alike, so the seed is hashed first.
    let hash = Math.imul(seed ^ (seed >>> 16), 0x45d9f3b) + 0x9e3779b9;
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    this.uniform = randomLcg(((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32);
    this.normal = randomNormal.source(this.uniform)();
  }

  /** Another stream of the same seed, whose draws leave this one as it is. */
  apart(stream: number): Random {
    return new Random(~this.seed - 1e6 * stream);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  exponential(mean: number): number {
    return randomExponential.source(this.uniform)(1 / mean)();
  }

  gamma(shape: number, mean: number): number {
    return randomGamma.source(this.uniform)(shape, mean / shape)();
  }

  poisson(mean: number): number {
    return mean > 0 ? randomPoisson.source(this.uniform)(mean)() : 0;
  }
}
