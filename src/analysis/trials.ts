// Tries sets of values on events with truth.

import type { Values } from '../engine/parameter.ts';
import { SEEDS } from '../engine/product.ts';
import { OverflowError, UnworkableValues } from '../engine/runner.ts';
import { withMadeHits } from '../event/readout.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { runnerOf } from '../experiments/registry.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type Counts, type LabelledEvent, matchTracks, type Quality, qualityOf, sumCounts } from './quality.ts';
import type { Reconstructible } from './reconstructible.ts';
import type { MatchingRule } from './rules.ts';
import { matchSeeds, type SeedCounts, type SeedQuality, seedQualityOf } from './seeds.ts';

/** One set of values on one event. */
export interface Outcome {
  counts: Counts;
  /** Where there are seeds. */
  seeds?: SeedCounts;
  /** The stages' times, summed. */
  milliseconds: number;
  /** Set where the values asked for more than the adapter holds. */
  error?: string;
}

/** One set of values on all the events. */
export interface Trial extends Quality {
  /** Only those that were varied. */
  values: Values;
  seeding?: SeedQuality;
  /** For one event, on average. */
  milliseconds: number;
  error?: string;
}

export interface Bench {
  gpu: Gpu;
  experiment: Experiment;
  base: Values;
  rule?: MatchingRule;
  reconstructible?: Reconstructible;
  /** Stops each run at the seeds, and so leaves the figures of tracks empty. */
  endsAtSeeds?: boolean;
  signal?: AbortSignal;
  /** Called after each run. */
  onRun?: () => void;
}

export async function tryOnEvent(
  { gpu, experiment, base, rule = experiment.rule, reconstructible, endsAtSeeds, signal, onRun }: Bench,
  event: LabelledEvent,
  points: Values[],
): Promise<Outcome[]> {
  const runner = runnerOf(gpu, event);
  const outcomes: Outcome[] = [];
  try {
    for (const point of points) {
      try {
        const result = await runner.run({ ...base, ...point }, { signal, upTo: endsAtSeeds ? SEEDS : undefined });
        const { tracks, steps, made } = result;
        const seen = withMadeHits(event, made);
        const milliseconds = steps.reduce((sum, step) => sum + step.milliseconds, 0);
        outcomes.push({
          counts: endsAtSeeds ? sumCounts([]) : matchTracks(tracks, seen, rule, reconstructible).counts,
          seeds: matchSeeds(result, seen.truth, runner, reconstructible)?.counts,
          milliseconds,
        });
      } catch (error) {
        if (!(error instanceof OverflowError || error instanceof UnworkableValues)) throw error;
        outcomes.push({ counts: sumCounts([]), milliseconds: 0, error: error.message });
      }
      signal?.throwIfAborted();
      onRun?.();
    }
  } finally {
    runner.release();
  }
  return outcomes;
}

export function trialOf(values: Values, outcomes: Outcome[]): Trial {
  const error = outcomes.find((outcome) => outcome.error)?.error;
  const milliseconds = outcomes.reduce((sum, outcome) => sum + outcome.milliseconds, 0) / outcomes.length;
  const seeds = error ? [] : outcomes.flatMap((outcome) => outcome.seeds ?? []);
  const quality = qualityOf(sumCounts(error ? [] : outcomes.map(({ counts }) => counts)));
  return { values, ...quality, ...(seeds.length > 0 && { seeding: seedQualityOf(seeds) }), milliseconds, error };
}

/** Takes the events one at a time, so that only one is on the GPU. */
export async function tryOnEvents(bench: Bench, events: LabelledEvent[], points: Values[]): Promise<Trial[]> {
  const byEvent: Outcome[][] = [];
  for (const event of events) byEvent.push(await tryOnEvent(bench, event, points));
  return points.map((point, i) =>
    trialOf(
      point,
      byEvent.map((outcomes) => outcomes[i]),
    ),
  );
}
