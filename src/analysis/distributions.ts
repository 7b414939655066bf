// What lies under each cut's slider.
import { about, type Distribution, probeDistributions, TAG, type Tags } from '../engine/probe.ts';
import type { Result } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import { NOISE, type Truth, UNLABELLED } from '../event/event.ts';
import type { Matching } from './quality.ts';

/** A particle that starts further than this from its collision, in mm, is a decay product whatever its id says. */
const PROMPT = 0.5;

/** The z of each collision: that of most of its primaries. */
export function trueCollisions({ particles }: Truth): Map<number, number> {
  const votes = new Map<number, number[]>();
  for (const { isPrimary, collision, birth } of particles) {
    if (isPrimary && birth && !birth.isUnplaced)
      (votes.get(collision) ?? votes.set(collision, []).get(collision))?.push(birth.position[2]);
  }
  return new Map([...votes].map(([collision, all]) => [collision, all.sort((a, b) => a - b)[all.length >> 1]]));
}

export function tagsOf(truth: Truth, { verdicts, particleOfTrack }: Matching): Tags {
  const births = new Map<string, number>();
  const tracks = Uint32Array.from(verdicts, (verdict, track) => {
    if (verdict === 'fake') return TAG.accident;
    const { position, isUnplaced } = truth.particles[particleOfTrack[track]]?.birth ?? {};
    if (!position || isUnplaced) return TAG.unlabelled;
    if (Math.hypot(position[0], position[1]) < PROMPT) return TAG.fromBeam;
    if (!births.has(position.join())) births.set(position.join(), TAG.firstGroup + births.size);
    return births.get(position.join()) as number;
  });
  const hits = new Uint32Array(truth.labels).map((_, hit) => {
    const label = truth.labels[hit];
    return label === UNLABELLED ? TAG.unlabelled : label === NOISE ? TAG.accident : TAG.firstGroup + label;
  });
  return { hits, tracks, collisions: Float32Array.from(trueCollisions(truth).values()) };
}

function sum(a: Distribution, b: Distribution | undefined): Distribution {
  const add = (side: 'true' | 'false' | 'unknown'): number[] =>
    a[side].map((count, bin) => count + (b?.[side][bin] ?? 0));
  return { edges: a.edges, true: add('true'), false: add('false'), unknown: add('unknown') };
}

/** By `pass.parameter`, and summed over the passes by `stage.parameter`. */
export async function findDistributions(
  runner: Runner,
  { steps }: Result,
  tags?: Tags,
  signal?: AbortSignal,
): Promise<Record<string, Distribution>> {
  const all: Record<string, Distribution> = {};
  function* questions() {
    for (const step of steps) yield about(step.plan, probeDistributions(runner, step, tags));
  }
  for await (const [{ stage, pass }, distributions] of runner.queue.ask(questions(), signal)) {
    for (const [name, distribution] of distributions) {
      all[`${stage.name}.${name}`] = sum(distribution, all[`${stage.name}.${name}`]);
      if (pass) all[`${pass.name}.${name}`] = distribution;
    }
  }
  return all;
}
