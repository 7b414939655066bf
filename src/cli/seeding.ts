// What the commands say and write of ACTS's seeding.
import { explainFailures, rankReasons } from '../analysis/failures.ts';
import { hasLabels } from '../analysis/quality.ts';
import type { Reconstructible } from '../analysis/reconstructible.ts';
import {
  CENTRAL,
  isSeeding,
  matchSeeds,
  type SeedQuality,
  seedingExchangeOf,
  seedingStepOf,
  seedQualityOf,
  unseededIn,
} from '../analysis/seeds.ts';
import type { Values } from '../engine/parameter.ts';
import type { Result } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import { withField } from '../event/detector.ts';
import { emptyHits, hitsByParticle } from '../event/event.ts';
import { withMadeHits } from '../event/readout.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { findExperiment } from '../experiments/index.ts';
import { note } from './adapter.ts';
import { experimentWithoutEvent, type Job, jobOf, type RecoOptions } from './options.ts';
import { type Files, percent } from './output.ts';

export const SEEDING_FILES = ['acts-seeding.json', 'acts-seeding.py'];

export interface SeedingSummary extends SeedQuality {
  /** The particles that the efficiency is of. */
  text: string;
  /** Why each of those has no true seed, the commonest reason first. */
  losses: { reason: string; parameter: string; particles: number }[];
}

/** Nothing without seeds or without truth. The runner must still hold the result. */
export async function summariseSeeding(
  job: Job,
  runner: Runner,
  result: Result,
  chosen?: Reconstructible,
): Promise<SeedingSummary | undefined> {
  const step = seedingStepOf(result);
  const event = step && withMadeHits(job.event, result.made);
  const matching = event && hasLabels(event) && matchSeeds(result, event.truth, runner, chosen);
  if (!matching) return undefined;
  const lost = unseededIn(matching);
  const explained = await explainFailures(
    { runner, result, values: job.values },
    step,
    lost,
    hitsByParticle(event.truth),
  );
  const ranked = rankReasons([...explained].map(([particle, { reason }]) => [particle, reason]));
  return {
    ...seedQualityOf([matching.counts]),
    text: matching.text,
    losses: ranked.map(({ key, title, particles }) => ({ reason: title, parameter: key, particles: particles.length })),
  };
}

export function describeSeeds({ seeds, efficiency, centralEfficiency, purity }: SeedQuality): string {
  const central = `${percent(centralEfficiency)} above ${CENTRAL.minPt} GeV within |η| < ${CENTRAL.maxEta}`;
  return `${Math.round(seeds)} seeds, purity ${percent(purity)}, seed efficiency ${percent(efficiency)} (${central})`;
}

export function reportSeeding(summary: SeedingSummary): void {
  note(`  ${describeSeeds(summary)}, of ${summary.particles} ${summary.text}.`);
  const losses = summary.losses.map(({ reason, particles }) => `${reason}: ${particles}`);
  if (losses.length) note(`  The main reasons for no true seed: ${losses.slice(0, 4).join('; ')}.`);
}

/** Nothing while the seeding is off. */
export async function seedingFiles(experiment: Experiment, values: Values): Promise<Files> {
  if (!isSeeding(experiment.chain, values)) return {};
  const [{ writeJson, writePython }, [json, python]] = [await seedingExchangeOf(experiment), SEEDING_FILES];
  return { [json]: writeJson(values, experiment.detector), [python]: writePython(values, experiment.detector) };
}

export async function printSeeding(options: RecoOptions & { python?: boolean }): Promise<void> {
  const { experiment, detector = findExperiment(experiment).detector } = await experimentWithoutEvent(options);
  const inField = options.field === undefined ? detector : withField(detector, options.field);
  const event = { name: '', experiment, detector: inField, measurements: { hits: emptyHits() }, warnings: [] };
  const job = await jobOf(event, options);
  const { writeJson, writePython } = await seedingExchangeOf(job.experiment);
  for (const warning of event.warnings) console.error(`Warning: ${warning}`);
  note((options.python ? writePython : writeJson)(job.values, inField).trimEnd());
}
