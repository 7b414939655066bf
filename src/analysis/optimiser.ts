// A Latin hypercube to get off plateaus, and then a compass search, both along the parameters' sliders. Cuts make the
// objective a staircase, so nothing here uses a gradient.

import { findParameter } from '../engine/chain.ts';
import { fromFraction, type NumberParameter, toFraction, type Values } from '../engine/parameter.ts';
import { InputError } from '../event/errors.ts';
import { Random } from '../simulation/random.ts';
import type { LabelledEvent } from './quality.ts';
import { isSeeding, seedingStageOf } from './seeds.ts';
import { type Bench, type Trial, tryOnEvents } from './trials.ts';

/** The objective is efficiency·(efficiency) − fakes·(fake rate) − time·(time over that at the start). */
export interface Weights {
  efficiency: number;
  fakes: number;
  time: number;
}

export const DEFAULT_WEIGHTS: Weights = { efficiency: 1, fakes: 2, time: 0 };

export const OBJECTIVES = ['tracks', 'seeds'] as const;
export type Objective = (typeof OBJECTIVES)[number];
/** A tenth more seeds than at the start then costs as much as ten points of their efficiency. */
export const DEFAULT_SEED_WEIGHT = 1;

export interface Study {
  /** If not tracks. For seeds, their efficiency takes the place of the tracks', and any excess of seeds that of fakes. */
  objective?: Objective;
  keys: string[];
  weights: Weights;
  /** The most sets of values to try. */
  budget: number;
  seed: number;
  training: LabelledEvent[];
  validation: LabelledEvent[];
  onTrials?: (trials: Trial[]) => void;
}

export interface Tuning {
  /** The first is the start. */
  trials: Trial[];
  best: Trial;
  /** The start and the best, on events that the search did not see. */
  validation?: { start: Trial; best: Trial };
}

/** Fewer seeds gain this share of what more would cost, so that the search saves some to spend on a looser cut. */
const SAVED_SEEDS = 0.01;
const FIRST_STEP = 0.2;
const LAST_STEP = 0.02;

/** How many of some events are tuned on, when the last third is held back for validation. */
export function trainingCount(events: number): number {
  return events - Math.floor((events + 1) / 3);
}

/** Seeds, where nothing else is varied. */
export function usualObjective({ chain }: Bench['experiment'], keys: string[]): Objective {
  const seeding = seedingStageOf(chain);
  return keys.length && keys.every((key) => key.split('.')[0] === seeding?.name) ? 'seeds' : 'tracks';
}

/** What a trial gains and what it costs: the efficiency and the fake rate, or those of seeds and their number. */
export function gainAndCost({ efficiency, fakeRate, seeding }: Trial, objective?: Objective): [number | null, number] {
  return objective === 'seeds' ? [seeding?.efficiency ?? null, seeding?.seeds ?? 0] : [efficiency, fakeRate ?? 0];
}

function scoreOf(trial: Trial, start: Trial, { weights: { efficiency, fakes, time }, objective }: Study): number {
  if (trial.error) return Number.NEGATIVE_INFINITY;
  const [gain, cost] = gainAndCost(trial, objective);
  const more = cost / (gainAndCost(start, objective)[1] || 1) - 1;
  const excess = objective === 'seeds' ? Math.max(more, SAVED_SEEDS * more) : cost;
  return efficiency * (gain ?? 0) - fakes * excess - (time * trial.milliseconds) / (start.milliseconds || 1);
}

/** The trials that no other beats on both gain and cost, by rising cost. */
export function paretoFront(trials: Trial[], objective?: Objective): Trial[] {
  const [gainOf, costOf] = [0, 1].map((part) => (trial: Trial) => Number(gainAndCost(trial, objective)[part]));
  const sound = trials.filter((trial) => gainAndCost(trial, objective)[0] !== null);
  sound.sort((a, b) => costOf(a) - costOf(b) || gainOf(b) - gainOf(a));
  return sound.filter((trial, i) => sound.slice(0, i).every((other) => gainOf(other) < gainOf(trial)));
}

function latinHypercube(random: Random, points: number, dimensions: number): number[][] {
  const columns = Array.from({ length: dimensions }, () => {
    const shuffled = Array.from({ length: points }, (_, i) => [random.uniform(), (i + random.uniform()) / points]);
    return shuffled.sort(([a], [b]) => a - b).map(([, fraction]) => fraction);
  });
  return Array.from({ length: points }, (_, i) => columns.map((column) => column[i]));
}

export function tunedParameters({ chain }: Bench['experiment'], keys: string[]): NumberParameter[] {
  return keys.map((key) => {
    const parameter = findParameter(chain, key);
    if (parameter.kind !== 'number') throw new InputError(`${key} is no number, so scan it instead of tuning it`);
    return parameter;
  });
}

export async function optimise(given: Bench, study: Study): Promise<Tuning> {
  const { keys, budget, objective } = study;
  const bench = { ...given, endsAtSeeds: objective === 'seeds' };
  if (bench.endsAtSeeds && !isSeeding(bench.experiment.chain, bench.base))
    throw new InputError('there are no seeds to tune on: switch the seeding on first');
  const parameters = tunedParameters(bench.experiment, keys);
  const trials: Trial[] = [];
  const score = (trial: Trial): number => scoreOf(trial, trials[0], study);
  // Of equals the earlier stays best, so nothing moves without a gain.
  const best = (): Trial => trials.reduce((leader, trial) => (score(trial) > score(leader) ? trial : leader));
  const attempt = async (points: Values[]): Promise<Trial[]> => {
    const seen = new Set(trials.map(({ values }) => JSON.stringify(values)));
    const fresh = points.filter((point) => !seen.has(JSON.stringify(point)) && seen.add(JSON.stringify(point)));
    const done = fresh.length ? await tryOnEvents(bench, study.training, fresh.slice(0, budget - trials.length)) : [];
    trials.push(...done);
    study.onTrials?.([...trials]);
    return done;
  };

  const scattered = latinHypercube(new Random(study.seed), Math.min(2 * keys.length, budget >> 2), keys.length);
  await attempt([
    Object.fromEntries(keys.map((key) => [key, bench.base[key]])),
    ...scattered.map((fractions) =>
      Object.fromEntries(keys.map((key, i) => [key, fromFraction(parameters[i], fractions[i])])),
    ),
  ]);
  for (let step = FIRST_STEP; step >= LAST_STEP && trials.length < budget; ) {
    const centre = best();
    const moved = (parameter: NumberParameter, value: number, side: number): number => {
      const least = parameter.scale === 'integer' ? 1 / (parameter.max - parameter.min) : 0;
      return fromFraction(parameter, toFraction(parameter, value) + side * Math.max(step, least));
    };
    const polls = await attempt(
      keys.flatMap((key, i) =>
        [-1, 1].map((side) => ({ ...centre.values, [key]: moved(parameters[i], Number(centre.values[key]), side) })),
      ),
    );
    // Every move that helped alone is then tried at once.
    const gains = polls.filter((poll) => score(poll) > score(centre)).sort((a, b) => score(a) - score(b));
    const changes = gains.flatMap(({ values }) =>
      Object.entries(values).filter(([key, value]) => value !== centre.values[key]),
    );
    await attempt([{ ...centre.values, ...Object.fromEntries(changes) }]);
    if (best() === centre) step /= 2;
  }

  if (!study.validation.length) return { trials, best: best() };
  const [start, tuned] = await tryOnEvents(bench, study.validation, [trials[0].values, best().values]);
  return { trials, best: best(), validation: { start, best: tuned } };
}
