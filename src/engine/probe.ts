// Runs a step's probing kernels; see `shaders/lib/probe.wgsl`. A probe changes no product. Each is a question for
// `Queue.ask`, and must be asked before the next is made.
import { packAll, unpackAll } from '../gpu/layout.ts';
import { fill, resume } from '../gpu/lists.ts';
import type { List } from '../gpu/memory.ts';
import type { Bindings } from '../gpu/program.ts';
import type { Question } from '../gpu/queue.ts';
import type { Shader } from '../gpu/shader.ts';
import type { PlannedStep } from './chain.ts';
import type { NumberParameter, Values } from './parameter.ts';
import { usedHits } from './product.ts';
import type { StepResult } from './result.ts';
import type { Runner } from './runner.ts';
import { type Context, Step } from './stage.ts';

/** As in the shader, without its two bins for values beyond the ends. */
const BINS = 40;
const MODES = { histograms: 0, perThread: 1, perParticle: 2 };
export const TAG = { unlabelled: 0, accident: 1, fromBeam: 2, firstGroup: 3 };

/** The truth, in the form that a probe takes it. */
export interface Tags {
  hits: Uint32Array;
  tracks: Uint32Array;
  collisions: Float32Array;
}

/** How a cut's variable is spread over the range of its slider. */
export interface Distribution {
  /** One more than there are bins. */
  edges: number[];
  true: number[];
  false: number[];
  unknown: number[];
}

export interface Reading {
  /** By cut name. A cut that the subject never reached is absent. */
  values: Record<string, number>;
  /** What the subject became, where the stage builds on it. */
  hits?: number[];
}

export function cutsOf({ declared }: PlannedStep): NumberParameter[] {
  return [...declared.values()].flatMap(({ parameter }) =>
    parameter.kind === 'number' && parameter.cut ? [parameter] : [],
  );
}

/** Of a particle's values of a cut. */
function keepsHighest({ stage }: PlannedStep, { cut }: NumberParameter): boolean {
  return (cut === 'min') !== !!stage.byParticle?.minItems;
}

function edgesOf({ min, max, scale }: NumberParameter): number[] {
  const bins = scale === 'integer' ? Math.min(BINS, max - min + 1) : BINS;
  return Array.from({ length: bins + 1 }, (_, i) => {
    if (scale === 'integer') return min - 0.5 + ((max - min + 1) * i) / bins;
    return scale === 'log' ? min * (max / min) ** (i / bins) : min + ((max - min) * i) / bins;
  });
}

class ProbingStep extends Step {
  readonly cuts: NumberParameter[];

  constructor(
    plan: PlannedStep,
    context: Context,
    private readonly probeData: List,
    private readonly probe: { mode: number } & Record<string, number>,
  ) {
    // These may run with other values, and must not overwrite the products.
    super(plan, context, probe.mode === MODES.perParticle ? 'probe' : plan.id);
    this.cuts = cutsOf(plan);
    resume(this);
  }

  override dispatch(kernel: Shader, over: List | number, bindings: Bindings): void {
    // A kernel that emits runs twice, and must note only once.
    const isStoring = (bindings.emitting as { storing: number } | undefined)?.storing;
    if (!kernel.probing || isStoring) {
      super.dispatch(kernel, over, bindings);
      return;
    }
    const scales = kernel.probing.cuts.map((name) => {
      const slot = this.cuts.findIndex((cut) => cut.name === name);
      if (slot < 0) return { slot: this.cuts.length, low: 0, perUnit: 0, isLog: false, isMin: false };
      const isLog = this.cuts[slot].scale === 'log';
      const [low, next] = edgesOf(this.cuts[slot]).map((edge) => (isLog ? Math.log(edge) : edge));
      return { slot, low, perUnit: 1 / (next - low), isLog, isMin: keepsHighest(this.plan, this.cuts[slot]) };
    });
    const blank = { hitTags: 0, trackTags: 0, collisions: 0, collisionCount: 0 };
    const probeSettings = { ...blank, ...this.probe, scales, slots: this.cuts.length };
    super.dispatch(kernel.probing, over, { ...bindings, probeSettings, probeData: this.probeData });
  }
}

/** The distribution of each of the stage's own cuts, by name, over everything that the step examined. */
export function probeDistributions(
  runner: Runner,
  result: StepResult,
  tags?: Tags,
): Question<Map<string, Distribution>> {
  const { plan } = result;
  const cuts = cutsOf(plan);
  const words = cuts.length * 3 * (BINS + 2);
  const parts = tags ? [tags.hits, tags.tracks, new Uint32Array(tags.collisions.buffer)] : [];
  const starts = parts.map((_, i) => parts.slice(0, i).reduce((sum, { length }) => sum + length, words));
  const data = new Uint32Array(parts.reduce((sum, { length }) => sum + length, words));
  for (const [i, part] of parts.entries()) data.set(part, starts[i]);
  const list = runner.memory.upload('probe data', 'u32', data.buffer);
  const [hitTags = 0, trackTags = 0, collisions = 0] = starts;
  const step = new ProbingStep(plan, runner.contextOf(result), list, {
    mode: MODES.histograms,
    hitTags,
    trackTags,
    collisions,
    collisionCount: parts[2]?.length ?? 0,
  });
  (plan.stage.survey ?? plan.stage.encode)(step);
  if (!step.dispatches.some(({ kernel }) => kernel.cuts.length)) return { ranges: [], answer: () => new Map() };

  const answer = ([bytes]: ArrayBuffer[]): Map<string, Distribution> => {
    const counts = [...new Uint32Array(bytes)];
    const distributions = cuts.map((cut, slot): [string, Distribution] => {
      const edges = edgesOf(cut);
      const [wrong, right, unknown] = [0, 1, 2].map((verdict) => {
        const start = (3 * slot + verdict) * (BINS + 2) + 1;
        return counts.slice(start, start + edges.length - 1);
      });
      return [cut.name, { edges, true: right, false: wrong, unknown }];
    });
    return new Map(distributions.filter(([name]) => plan.declared.get(name)?.stage === plan.stage));
  };
  return { program: step, ranges: [{ list, count: words }], expectedMs: result.milliseconds, answer };
}

/** A step is taken to be a few times slower with a cut at its loosest. */
function costOf({ milliseconds }: StepResult, changes: Values): number {
  return milliseconds * (Object.keys(changes).length ? 4 : 1);
}

/** The same question, whose answer comes with what it is about. */
export function about<Subject, Answer>(subject: Subject, question: Question<Answer>): Question<[Subject, Answer]> {
  return { ...question, answer: (parts) => [subject, question.answer(parts)] };
}

const bits = new Uint32Array(1);
const asFloat = new Float32Array(bits.buffer);

function fromFloatKey(key: number): number {
  bits[0] = key >= 0x80000000 ? key - 0x80000000 : ~key;
  return asFloat[0];
}

/**
 * The value of each cut for each subject, with `changes` made to the step's values. A stage with no probe of its own
 * takes indices into its input for subjects.
 */
export function probeSubjects(
  runner: Runner,
  result: StepResult,
  subjects: (object | number)[],
  changes: Values = {},
): Question<Reading[]> {
  const plan = { ...result.plan, values: { ...result.plan.values, ...changes } };
  const { probe } = plan.stage;
  const count = probe ? subjects.length : result.itemsIn;
  const cuts = cutsOf(plan);
  if (!count) return { ranges: [], answer: () => [] };
  const list = runner.memory.each('probe data', 'u32', count * cuts.length);
  const step = new ProbingStep(plan, runner.contextOf(result), list, { mode: MODES.perThread });
  fill(step, list, list, 0);
  let built: List | undefined;
  if (probe)
    built = probe.encode(
      step,
      runner.memory.upload('probe subjects', probe.subject.layout, packAll(probe.subject.layout, subjects)),
    );
  else plan.stage.encode(step);

  const answer = (parts: ArrayBuffer[]): Reading[] => {
    const keys = new Uint32Array(parts[0]);
    const outcomes = built && unpackAll<{ hits: number[] }>(built.layout, parts[1]);
    return subjects.map((subject, place) => {
      const i = probe ? place : (subject as number);
      const noted = cuts.flatMap(({ name }, slot) =>
        keys[i * cuts.length + slot] ? [[name, fromFloatKey(keys[i * cuts.length + slot])]] : [],
      );
      return { values: Object.fromEntries(noted), hits: outcomes && usedHits(outcomes[i].hits) };
    });
  };
  const ranges = [{ list, count: list.capacity }, ...(built ? [{ list: built, count }] : [])];
  const share = Math.min(1, count / (result.itemsIn || 1));
  return { program: step, ranges, expectedMs: share * costOf(result, changes), answer };
}

/**
 * For each of some particles, the value of each cut that came nearest to passing, with `changes` made to the step's values.
 * @param hitsOf each particle's hits.
 */
export function probeParticles(
  runner: Runner,
  result: StepResult,
  hitsOf: number[][],
  changes: Values = {},
): Question<Reading[]> {
  const plan = { ...result.plan, values: { ...result.plan.values, ...changes } };
  const cuts = cutsOf(plan);
  const words = Math.max(1, hitsOf.length * cuts.length);
  const data = new Uint32Array(words + runner.measurements.hits.count);
  for (const [i, hits] of hitsOf.entries()) for (const hit of hits) data[words + hit] = TAG.firstGroup + i;
  const list = runner.memory.upload('probe data', 'u32', data.buffer);
  const step = new ProbingStep(plan, runner.contextOf(result), list, { mode: MODES.perParticle, hitTags: words });
  plan.stage.encode(step);
  const answer = ([bytes]: ArrayBuffer[]): Reading[] => {
    const keys = new Uint32Array(bytes);
    return hitsOf.map((_, i) => {
      const noted = cuts.flatMap((cut, slot) => {
        const key = keys[i * cuts.length + slot];
        return key ? [[cut.name, (keepsHighest(plan, cut) ? 1 : -1) * fromFloatKey(key)]] : [];
      });
      return { values: Object.fromEntries(noted) };
    });
  };
  return { program: step, ranges: [{ list, count: words }], expectedMs: costOf(result, changes), answer };
}
