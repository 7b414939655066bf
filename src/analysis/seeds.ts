// Judges seeds by their hits' labels. A seed is true if all three of its hits are one particle's.
import { type Chain, isSwitchedOn, stagesOf } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import { SEEDS } from '../engine/product.ts';
import type { Result, StepResult } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import type { Exchange, Stage } from '../engine/stage.ts';
import type { Detector } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import { hitsByParticle, labelledHits, type Truth, UNLABELLED } from '../event/event.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { reconstructibleIn } from './quality.ts';
import {
  describeReconstructible,
  isReconstructible,
  type Reconstructible,
  trueEta,
  truePt,
} from './reconstructible.ts';
import { USUAL_RULE } from './rules.ts';

const SEED_LAYERS = 3;
/** The particles that most analyses rest on: above this pT in GeV, and within this |η|. */
export const CENTRAL = { minPt: 1, maxEta: 2.5 };
const FAKE = -1;

/** They add up over events. */
export interface SeedCounts {
  seeds: number;
  /** The seeds whose hits are all labelled, and those of them that are true. */
  judged: number;
  pure: number;
  particles: number;
  seeded: number;
  /** The true seeds of those particles. */
  ownSeeds: number;
  centralParticles: number;
  centralSeeded: number;
}

export interface SeedMatching {
  /** For each seed its particle, `FAKE` or `UNLABELLED`. */
  particleOfSeed: Int32Array;
  /** For each particle, how many true seeds it has. */
  seedsOfParticle: Int32Array;
  /** The particles that count, and in words which those are. */
  seedable: number[];
  text: string;
  counts: SeedCounts;
}

/** Null where there is nothing to divide by. */
export interface SeedQuality {
  seeds: number;
  particles: number;
  efficiency: number | null;
  /** Of the particles that are `CENTRAL`. */
  centralEfficiency: number | null;
  purity: number | null;
  seedsPerParticle: number | null;
}

export function seedingStageOf(chain: Chain): Stage | undefined {
  return stagesOf(chain).find(({ writes }) => writes[0] === SEEDS);
}

export function isSeeding(chain: Chain, values: Values): boolean {
  const stage = seedingStageOf(chain);
  return !!stage && isSwitchedOn(stage, values);
}

/** The way to read and write the settings of an experiment's seeding. */
export async function seedingExchangeOf({ name, chain }: Experiment): Promise<Exchange> {
  const exchange = await seedingStageOf(chain)?.exchange?.();
  if (!exchange) throw new InputError(`ACTS's seeding is for silicon trackers around a beam, and ${name} is not one`);
  return exchange;
}

export function seedingStepOf({ steps }: Pick<Result, 'steps'>): StepResult | undefined {
  return steps.find(({ plan }) => plan.stage.writes[0] === SEEDS);
}

function chosenLayers({ plan }: StepResult, detector: Detector): boolean[] {
  return plan.stage.layersOf?.(detector, plan.values) ?? detector.layers.map(() => true);
}

function labelOfSeed(hits: number[], { labels }: Truth): number {
  if (hits.some((hit) => labels[hit] === UNLABELLED)) return UNLABELLED;
  return hits.every((hit) => labels[hit] === labels[hits[0]]) ? Math.max(FAKE, labels[hits[0]]) : FAKE;
}

/** A particle counts if the user's choice takes it and it has hits on three of the layers that give space points. */
export function matchSeeds(
  result: Result,
  truth: Truth,
  { detector, measurements }: Pick<Runner, 'detector' | 'measurements'>,
  chosen: Reconstructible = {},
): SeedMatching | undefined {
  const [{ seeds }, step] = [result, seedingStepOf(result)];
  if (!seeds || !step) return undefined;
  const particleOfSeed = Int32Array.from(seeds, ({ hits }) => labelOfSeed(hits, truth));
  const seedsOfParticle = new Int32Array(truth.particles.length);
  for (const particle of particleOfSeed) if (particle >= 0) seedsOfParticle[particle]++;

  const isChosen = chosenLayers(step, detector);
  const { layers } = measurements.hits;
  const selection = { ...reconstructibleIn(truth, USUAL_RULE, chosen), minHits: chosen.minHits };
  const seedable = hitsByParticle(truth).flatMap((hits, index) =>
    isReconstructible(selection, truth.particles[index], labelledHits(truth, index)) &&
    new Set(hits.map((hit) => layers[hit]).filter((layer) => isChosen[layer])).size >= SEED_LAYERS
      ? index
      : [],
  );
  const central = seedable.filter(
    (index) =>
      truePt(truth.particles[index]) > CENTRAL.minPt && Math.abs(trueEta(truth.particles[index])) < CENTRAL.maxEta,
  );
  const seededAmong = (some: number[]): number => some.filter((index) => seedsOfParticle[index]).length;
  const counts = {
    seeds: seeds.length,
    judged: particleOfSeed.filter((particle) => particle !== UNLABELLED).length,
    pure: particleOfSeed.filter((particle) => particle >= 0).length,
    particles: seedable.length,
    seeded: seededAmong(seedable),
    ownSeeds: seedable.reduce((sum, index) => sum + seedsOfParticle[index], 0),
    centralParticles: central.length,
    centralSeeded: seededAmong(central),
  };
  const counted = seedable.map((index) => truth.particles[index]);
  const which = describeReconstructible(selection, counted, undefined, truth.reference && 'tracks');
  const text = `${which} with space points on three layers${truth.within ? `, in the region with ${truth.within}` : ''}`;
  return { particleOfSeed, seedsOfParticle, seedable, counts, text };
}

/** The particles that count and have no true seed. */
export function unseededIn({ seedable, seedsOfParticle }: SeedMatching): number[] {
  return seedable.filter((particle) => !seedsOfParticle[particle]);
}

/** `seeds` is the mean over the events. */
export function seedQualityOf(events: SeedCounts[]): SeedQuality {
  const sum = (key: keyof SeedCounts): number => events.reduce((total, counts) => total + counts[key], 0);
  const ratio = (part: keyof SeedCounts, whole: keyof SeedCounts): number | null =>
    sum(whole) ? sum(part) / sum(whole) : null;
  return {
    seeds: sum('seeds') / events.length,
    particles: sum('particles'),
    efficiency: ratio('seeded', 'particles'),
    centralEfficiency: ratio('centralSeeded', 'centralParticles'),
    purity: ratio('pure', 'judged'),
    seedsPerParticle: ratio('ownSeeds', 'particles'),
  };
}
