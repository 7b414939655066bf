// The reasons that a stage gives itself for the particles of which it made nothing: see `Stage.explain`.
import type { Values } from '../engine/parameter.ts';
import type { Result, StepResult } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import type { Failure } from '../engine/stage.ts';
import { groupBy } from '../event/lists.ts';
import { type Blame, blameCuts } from './blame.ts';
import { viewOf } from './inspect.ts';
import { pause } from './pause.ts';

export interface Reason {
  /** The parameter that governs it, as `stage.parameter`. */
  key: string;
  title: string;
}

export interface Explanation {
  reason: Reason;
  /** Where loosening cuts would be enough. */
  blame?: Blame;
}

/** So many particles are explained at a time, with the page free in between. */
const AT_ONCE = 1500;
/** What is no cut has no slider to measure by, so it counts as this share of one. */
const OBSTACLE_EFFORT = 0.2;

function nearestOf(failures: Failure[], { plan }: StepResult, values: Values): Explanation | undefined {
  const furthest = Math.max(...failures.map(({ progress }) => progress));
  const [nearest] = failures
    .filter(({ progress }) => progress === furthest)
    .map((failure) => ({ ...failure, blame: blameCuts(plan, values, failure.values) }))
    .map((own) => ({ ...own, effort: own.blame.effort + OBSTACLE_EFFORT * own.obstacles.length }))
    .filter(({ blame, obstacles }) => blame.cuts.length + obstacles.length)
    .sort((a, b) => a.effort - b.effort);
  if (!nearest) return undefined;
  const { blame, obstacles, titles } = nearest;
  const cut = blame.cuts[0]?.parameter.name;
  const { title, parameter } = cut ? { title: titles?.[cut] ?? 'It failed a cut', parameter: cut } : obstacles[0];
  return {
    reason: { key: `${plan.stage.name}.${parameter}`, title: `${title} (${parameter})` },
    blame: obstacles.length ? undefined : blame,
  };
}

/** By particle. Of a particle's failures, the one that came nearest to passing is its reason. */
export async function explainFailures(
  { runner, result, values }: { runner: Runner; result: Result; values: Values },
  step: StepResult,
  particles: number[],
  hitsOfParticle: number[][],
  signal?: AbortSignal,
): Promise<Map<number, Explanation>> {
  const explained = new Map<number, Explanation>();
  for (let first = 0; first < particles.length; first += AT_ONCE) {
    await pause(signal);
    const some = particles.slice(first, first + AT_ONCE);
    const hitsOf = some.map((particle) => hitsOfParticle[particle]);
    for (const [i, failures] of (
      (await step.plan.stage.explain?.(hitsOf, viewOf(runner, result, step))) ?? []
    ).entries()) {
      const nearest = nearestOf(failures, step, values);
      if (nearest) explained.set(some[i], nearest);
    }
  }
  return explained;
}

/** The particles of each reason, the commonest reason first. */
export function rankReasons(
  reasons: Iterable<readonly [particle: number, reason: Reason]>,
): (Reason & { particles: number[] })[] {
  return [...groupBy([...reasons], ([, { title }]) => title).values()]
    .map((own) => ({ ...own[0][1], particles: own.map(([particle]) => particle) }))
    .sort((a, b) => b.particles.length - a.particles.length);
}
