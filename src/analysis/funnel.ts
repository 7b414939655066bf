// How far each reconstructible particle got, judged from the products themselves.
import { type Kind, SEEDS, TRACKLETS } from '../engine/product.ts';
import type { Result, StepResult } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import type { Stage } from '../engine/stage.ts';
import type { Truth } from '../event/event.ts';
import { Items } from './items.ts';
import { pause } from './pause.ts';
import { type Matching, matchedParticle } from './quality.ts';
import { MATCHING_RULES } from './rules.ts';

/** The kinds of product through which a particle becomes a track. */
const ON_THE_WAY: Kind[] = ['links', 'tracklets', 'candidates', 'tracks'];

/** An item that could still become a lost particle's track. */
export interface Trace {
  step: StepResult;
  items: Items;
  index: number;
}

export interface Funnel {
  stages: Stage[];
  /** For each stage, the reconstructible particles that are still findable after it. */
  findable: number[];
  /** For each lost particle, the stage that dropped it, and its items in the stage before. */
  lost: Map<number, { stage: Stage; traces: Trace[] }>;
}

/**
 * A particle is findable after a stage if that stage or a later one made an item of it: a link or tracklet wholly of
 * its hits, or a candidate that the matching rule would accept.
 */
export async function traceFunnel(
  runner: Runner,
  result: Result,
  truth: Truth,
  matching: Matching,
  signal?: AbortSignal,
): Promise<Funnel> {
  const steps = result.steps.filter(({ plan }) => ON_THE_WAY.includes(plan.stage.writes[0].kind));
  const stages = [...new Set(steps.map(({ plan }) => plan.stage))];
  const reached = new Map(
    matching.reconstructible.flatMap((p) =>
      matching.trackOfParticle[p] < 0 ? [[p, { rank: -1, traces: [] as Trace[] }]] : [],
    ),
  );
  const needsMomentum = MATCHING_RULES[matching.rule].needsSecondTracker;
  const isLost = new Uint8Array(truth.particles.length);
  for (const particle of reached.keys()) isLost[particle] = 1;

  const questions = steps.slice(0, -1).flatMap((step) => {
    const [first] = step.plan.stage.writes;
    // The next stage is asked about seeds in the form in which it reads them.
    const output = step.outputs.find(({ product }) => product === (first === SEEDS ? TRACKLETS : first));
    if (!output) return [];
    return {
      ranges: [output],
      answer: ([bytes]: ArrayBuffer[]) => ({ step, output, items: new Items(output, bytes) }),
    };
  });
  for await (const { step, output, items } of runner.queue.ask(questions, signal)) {
    const { stage } = step.plan;
    const isWhole = output.product.kind === 'candidates' || output.product.kind === 'tracks';
    const rank = stages.indexOf(stage);
    const seen = new Map<number, number>();
    for (let index = 0; index < items.count; index++) {
      if ((index + 1) % (isWhole ? 4000 : 100_000) === 0 || (!index && items.count > 2000)) await pause(signal);
      const particle = isWhole
        ? matchedParticle(items.hits(index), truth, matching, output.product.isSampled)
        : items.pureLabel(index, truth.labels);
      const furthest = particle >= 0 && isLost[particle] ? reached.get(particle) : undefined;
      if (!furthest || rank < furthest.rank) continue;
      if (needsMomentum && isWhole && stage.isFor && !items.unpack<{ qop: number }>(index).qop) continue;
      seen.set(particle, (seen.get(particle) ?? 0) + 1);
      if ((seen.get(particle) as number) < (stage.byParticle?.minItems ?? 1)) continue;
      if (rank > furthest.rank) Object.assign(furthest, { rank, traces: [] });
      furthest.traces.push({ step, items, index });
    }
  }
  const ranks = [...reached.values()].map(({ rank }) => rank);
  return {
    stages,
    findable: stages.map((_, i) => matching.reconstructible.length - ranks.filter((rank) => rank < i).length),
    lost: new Map(
      stages.length
        ? [...reached].map(([particle, { rank, traces }]) => [particle, { stage: stages[rank + 1], traces }])
        : [],
    ),
  };
}
