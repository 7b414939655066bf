// Why each missed particle was lost. The stage that dropped it is asked, through its probe, what its cuts made of the
// particle's own hits; the attempt that came nearest to passing gives the answer.

import type { Values } from '../engine/parameter.ts';
import { about, cutsOf, probeParticles, probeSubjects, type Reading } from '../engine/probe.ts';
import { LINKS, TRACKLETS } from '../engine/product.ts';
import { isFitted, type Result, type StepResult } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import type { Stage } from '../engine/stage.ts';
import type { Truth } from '../event/event.ts';
import { type Blame, blameCuts, nearerOf } from './blame.ts';
import { type Explanation, explainFailures, type Reason, rankReasons } from './failures.ts';
import { type Funnel, type Trace, traceFunnel } from './funnel.ts';
import { pause } from './pause.ts';
import { type Matching, matchedParticle } from './quality.ts';
import { truePt } from './reconstructible.ts';
import { matchSeeds, seedingStepOf, unseededIn } from './seeds.ts';

export const CAUSES = {
  cut: 'It failed a cut',
  competition: 'Other tracks took its hits',
  noSeed: 'It has no hits on a pair of seed layers',
  noThirdHit: 'It left no hit on the layer after its link',
  astray: 'Its tracklets led to too few of its hits, or to wrong ones',
  impure: 'Its track has too many hits of others, or its fit failed',
  unbuilt: 'Its hits pass each cut somewhere, but not all of them together',
  failedFit: 'Its fit failed',
  outside: 'Its track, or most of its hits, lie outside the region of interest',
};
type Cause = keyof typeof CAUSES;

export interface Loss {
  particle: number;
  stage: Stage;
  pass?: string;
  cause: Cause;
  blame?: Blame;
  /** Where the stage gives the reason itself. */
  reason?: Reason;
  /** The other stage whose cut is to blame, where that broke a chain or left pieces apart. */
  brokenAt?: Stage;
  /** The tracks that hold its hits, with most first. */
  takers: { track: number; hits: number }[];
}

export interface Diagnosis extends Pick<Funnel, 'stages' | 'findable'> {
  losses: Map<number, Loss>;
  /** Where there are seeds: why each particle that counts has no true one, even if it was found. */
  unseeded?: Map<number, Explanation>;
}

const AT_ONCE = 1000;

interface Attempt {
  particle: number;
  step: StepResult;
  hits: number[];
  /** For the stage's probe: the item, or without a probe its index in the stage's input. */
  subject: object | number;
}

export interface Scene {
  runner: Runner;
  result: Result;
  values: Values;
  truth: Truth;
  matching: Matching;
}

function stepAfter({ steps }: Result, trace: Trace, stage: Stage): StepResult {
  return steps.slice(steps.indexOf(trace.step)).find(({ plan }) => plan.stage === stage) as StepResult;
}

function seedPairs({ runner, matching }: Scene, particle: number, step: StepResult): Attempt[] {
  const own = matching.hitsOfParticle[particle];
  const names = own.map((hit) => runner.detector.layers[runner.measurements.hits.layers[hit]].name);
  const on = (layer: string): number[] => own.filter((_, i) => names[i] === layer);
  const pairs = step.plan.seeds.flatMap(([inner, outer]) =>
    names.includes(inner) ? on(inner).flatMap((a) => on(outer).map((b) => [a, b])) : [],
  );
  return pairs.map((hits) => ({ particle, step, hits, subject: { hits } }));
}

function tripletAttempt(particle: number, step: StepResult, hits: number[]): Attempt {
  return { particle, step, hits, subject: { hits, curvature: 0, curvatureError: 0, score: 0, extension: 0 } };
}

/** The combinations of a particle's hits that the stage could have made from what the stage before left of it. */
function attemptsOf(scene: Scene, particle: number, stage: Stage, traces: Trace[]): Attempt[] {
  const { result, matching } = scene;
  const { kind } = stage.writes[0];
  if (stage.byParticle || stage.explain) return [];
  if (kind === 'links')
    return result.steps.flatMap((step) => (step.plan.stage === stage ? seedPairs(scene, particle, step) : []));
  return traces.flatMap((trace): Attempt[] => {
    const step = stepAfter(result, trace, stage);
    const hits = trace.items.hits(trace.index);
    if (kind === 'tracklets')
      return matching.hitsOfParticle[particle].flatMap((hit) =>
        hits.includes(hit) ? [] : tripletAttempt(particle, step, [...hits, hit]),
      );
    if (stage.probe) return [{ particle, step, hits, subject: trace.items.unpack<object>(trace.index) }];
    // A stage outside the passes takes the items of all of them, one list after another.
    const before = result.steps
      .slice(0, step.plan.pass ? 0 : result.steps.indexOf(trace.step))
      .flatMap(({ outputs }) => outputs);
    const offset = before.reduce((sum, { product, count }) => sum + (product === stage.reads[0] ? count : 0), 0);
    return [{ particle, step, hits, subject: offset + trace.index }];
  });
}

/** No change, then each steering cut at its loosest, then all of them. */
function variationsOf({ plan }: StepResult, steering: string[] = []): Values[] {
  const cuts = cutsOf(plan).filter(({ name }) => steering.includes(name));
  const loosest = cuts.map(({ name, cut, min, max }): Values => ({ [name]: cut === 'min' ? min : max }));
  return [{}, ...loosest, ...(loosest.length > 1 ? [Object.assign({}, ...loosest)] : [])];
}

/** For stages that are probed by particle. */
async function blameByParticle(
  { runner, result, values, matching }: Scene,
  all: Loss[],
  signal?: AbortSignal,
): Promise<void> {
  function* questions() {
    for (const step of result.steps.filter(({ plan }) => plan.stage.byParticle)) {
      const { stage } = step.plan;
      const isInPieces = ({ takers: [most] }: Loss): boolean =>
        !!stage.byParticle?.joinsPieces && !!most && 2 * most.hits > result.tracks[most.track].hits.length;
      const losses = all.filter((loss) => loss.stage === stage || isInPieces(loss));
      const hitsOf = losses.map(({ particle }) => matching.hitsOfParticle[particle]);
      for (const changes of losses.length ? variationsOf(step, stage.byParticle?.steering) : [])
        yield about({ step, losses }, probeParticles(runner, step, hitsOf, changes));
    }
  }
  for await (const [{ step, losses }, readings] of runner.queue.ask(questions(), signal)) {
    const { stage, pass } = step.plan;
    for (const [i, reading] of readings.entries()) {
      const blame = blameCuts(step.plan, values, reading.values);
      if (!blame.cuts.length) continue;
      const nearer = nearerOf(losses[i].blame, blame);
      const isOwn = nearer.cuts === blame.cuts;
      Object.assign(losses[i], { cause: 'cut', blame: nearer }, isOwn && { pass: pass?.name });
      if (isOwn && losses[i].stage !== stage) losses[i].brokenAt = stage;
    }
  }
}

/** Readings of each step's attempts, a thousand at a time, with the page free in between. A particle's stay together. */
async function* readAttempts(
  { runner }: Scene,
  byStep: Iterable<[StepResult, Attempt[]]>,
  signal?: AbortSignal,
): AsyncGenerator<[Attempt, Reading][]> {
  function* questions() {
    for (const [step, attempts] of byStep) {
      const { probe } = step.plan.stage;
      for (let start = 0, end = 0; start < attempts.length; start = end) {
        end = probe ? start + AT_ONCE : attempts.length;
        while (attempts[end] && attempts[end].particle === attempts[end - 1].particle) end++;
        const some = attempts.slice(start, end);
        const subjects = some.map(({ subject }) => subject);
        for (const changes of variationsOf(step, probe?.steering))
          yield about(some, probeSubjects(runner, step, subjects, changes));
      }
    }
  }
  for await (const [attempts, readings] of runner.queue.ask(questions(), signal)) {
    yield attempts.map((attempt, i) => [attempt, readings[i]]);
    if (attempts.length >= AT_ONCE) await pause(signal);
  }
}

/**
 * Where tracks are chains of tracklets, a particle's can break at any layer, and what is left then looks merely short.
 * The reason is the link or tracklet that passes in no pass.
 */
async function blameBrokenChains(scene: Scene, losses: Loss[], signal?: AbortSignal): Promise<void> {
  const steps = scene.result.steps.filter(
    ({ plan }) => plan.pass && plan.seeds !== plan.pass.seeds && plan.stage.probe,
  );
  const [linking, joining] = [LINKS, TRACKLETS].map((product) =>
    steps.filter(({ plan }) => plan.stage.writes[0] === product),
  );
  const nearest = new Map<string, { loss: Loss; step: StepResult; blame: Blame }>();
  const lossOf = new Map(losses.map((loss) => [loss.particle, loss]));
  function* byStep(): Generator<[StepResult, Attempt[]]> {
    for (const [i, step] of linking.entries()) {
      const pairs = losses.map(({ particle }) => seedPairs(scene, particle, step));
      const triplets = pairs.flatMap((own) =>
        own.flatMap((a) =>
          own
            .filter((b) => b.hits[0] === a.hits[1])
            .map((b) => tripletAttempt(a.particle, joining[i], [...a.hits, b.hits[1]])),
        ),
      );
      yield [step, pairs.flat()];
      if (triplets.length) yield [joining[i], triplets];
    }
  }
  for await (const readings of readAttempts(scene, byStep(), signal)) {
    for (const [{ particle, hits, step }, reading] of readings.filter(([, { values }]) => Object.keys(values).length)) {
      const blame = blameCuts(step.plan, scene.values, reading.values);
      const known = nearest.get(hits.join());
      if (!known || blame.effort < known.blame.effort)
        nearest.set(hits.join(), { loss: lossOf.get(particle) as Loss, step, blame });
    }
  }
  // The break that is nearest to passing is written last, and stands. The others are its alternatives.
  for (const { loss, step, blame } of [...nearest.values()]
    .filter(({ blame }) => blame.cuts.length)
    .sort((a, b) => b.blame.effort - a.blame.effort)) {
    const merged = nearerOf(loss.brokenAt && loss.blame, blame);
    Object.assign(loss, { cause: 'cut', blame: merged, pass: step.plan.pass?.name, brokenAt: step.plan.stage });
  }
}

/** Whatever else stood in its way, a particle below the minimum pT of the result would have been lost to that. */
function blameSoftness({ result, values, truth }: Scene, losses: Loss[]): void {
  const step = result.steps.find(({ plan }) => plan.stage.borrows && 'minPt' in plan.values);
  if (!step) return;
  for (const loss of losses.filter(({ stage }) => stage !== step.plan.stage)) {
    const blame = blameCuts(step.plan, values, { minPt: truePt(truth.particles[loss.particle]) });
    if (blame.cuts.length) Object.assign(loss, { cause: 'cut', blame, pass: undefined, brokenAt: undefined });
  }
}

async function blameSeeding(
  scene: Scene,
  losses: Map<number, Loss>,
  signal?: AbortSignal,
): Promise<Diagnosis['unseeded']> {
  const { runner, result, truth, matching } = scene;
  const step = seedingStepOf(result);
  const seeds = matchSeeds(result, truth, runner, matching.chosen);
  if (!step || !seeds) return undefined;
  const lost = [...losses.values()].filter(({ stage }) => stage === step.plan.stage);
  const all = new Set([...unseededIn(seeds), ...lost.map(({ particle }) => particle)]);
  const explained = await explainFailures(scene, step, [...all], matching.hitsOfParticle, signal);
  for (const loss of lost) Object.assign(loss, { cause: 'unbuilt' }, explained.get(loss.particle));
  return explained;
}

/** The reason where no cut is to blame. */
function fallbackCause({ result }: Scene, { stage, takers }: Loss, attempts: Attempt[], ownHits: number): Cause {
  const { kind } = stage.writes[0];
  if (stage.byParticle) return kind === 'tracks' ? 'impure' : takers.length ? 'competition' : 'unbuilt';
  if (kind === 'tracks')
    return attempts.some(({ subject }) => isFitted(result.tracks[subject as number])) ? 'astray' : 'failedFit';
  const taken = takers.reduce((sum, { hits }) => sum + hits, 0);
  if (kind === 'links' && !attempts.length) return 'noSeed';
  if (3 * taken >= ownHits && (takers.length > 1 || kind !== 'candidates' || !stage.probe)) return 'competition';
  if (kind === 'candidates') return stage.probe ? 'astray' : 'competition';
  return kind === 'links' ? 'noSeed' : 'noThirdHit';
}

export async function diagnose(scene: Scene, signal?: AbortSignal): Promise<Diagnosis> {
  const { result, truth, matching, values } = scene;
  const { stages, findable, lost } = await traceFunnel(scene.runner, result, truth, matching, signal);
  await pause(signal);
  const owners = new Int32Array(truth.labels.length).fill(-1);
  result.tracks.forEach(({ hits }, track) => {
    for (const hit of hits) owners[hit] = track;
  });

  const losses = new Map<number, Loss>();
  const attemptsByStep = new Map(result.steps.map((step) => [step, [] as Attempt[]]));
  for (const [particle, { stage, traces }] of lost) {
    if (losses.size % 64 === 0) await pause(signal);
    const holders = matching.hitsOfParticle[particle].map((hit) => owners[hit]).filter((track) => track >= 0);
    const takers = [...new Set(holders)].map((track) => ({
      track,
      hits: holders.filter((other) => other === track).length,
    }));
    const loss: Loss = { particle, stage, cause: 'cut', takers: takers.sort((a, b) => b.hits - a.hits) };
    const attempts = attemptsOf(scene, particle, stage, traces);
    losses.set(particle, {
      ...loss,
      cause: fallbackCause(scene, loss, attempts, matching.hitsOfParticle[particle].length),
    });
    for (const attempt of attempts) attemptsByStep.get(attempt.step)?.push(attempt);
  }

  for await (const readings of readAttempts(scene, attemptsByStep, signal)) {
    for (const [
      {
        particle,
        hits,
        step: { plan },
      },
      reading,
    ] of readings) {
      const loss = losses.get(particle) as Loss;
      if (
        !Object.keys(reading.values).length ||
        (reading.hits && matchedParticle(reading.hits, truth, matching) !== particle)
      )
        continue;
      const blame = blameCuts(plan, values, reading.values);
      // Loosening a cut cannot help with hits that an earlier pass had already taken.
      const isHidden =
        plan.pass && hits.some((hit) => owners[hit] >= 0 && result.tracks[owners[hit]].passIndex < plan.passIndex);
      // Nor is a cut the reason when another track holds most of the hits.
      const isOutvoted =
        !plan.stage.probe && plan.pass && 2 * reading.values[blame.cuts[0]?.parameter.name] >= hits.length - 2;
      if (isHidden || isOutvoted || !blame.cuts.length) {
        if (loss.cause !== 'cut' && plan.pass && loss.takers.length)
          Object.assign(loss, { cause: 'competition', pass: plan.pass.name });
      } else {
        if (!loss.blame || blame.effort < loss.blame.effort) loss.pass = plan.pass?.name;
        Object.assign(loss, { cause: 'cut', blame: nearerOf(loss.blame, blame) });
      }
    }
  }
  await blameByParticle(scene, [...losses.values()], signal);
  await blameBrokenChains(
    scene,
    [...losses.values()].filter(({ stage }) => stage.writes[0].kind === 'candidates' && stage.probe),
    signal,
  );
  blameSoftness(scene, [...losses.values()]);
  if (truth.within) (await import('./roi/blame.ts')).blameRoi(scene, [...losses.values()]);
  return { stages, findable, losses, unseeded: await blameSeeding(scene, losses, signal) };
}

/** What the ranking of losses groups by: the cut, or else the cause. */
export function reasonOf({ cause, blame, reason }: Loss): Reason {
  const [cut] = blame?.cuts ?? [];
  if (reason) return reason;
  return cut
    ? { key: cut.stageKey, title: `${cut.stageTitle}: ${cut.parameter.label}` }
    : { key: cause, title: CAUSES[cause] };
}

export function rankLosses({ losses }: Diagnosis): ReturnType<typeof rankReasons> {
  return rankReasons([...losses].map(([particle, loss]) => [particle, reasonOf(loss)]));
}
