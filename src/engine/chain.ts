import type { Detector } from '../event/detector.ts';
import { InputError, messageOf, quote } from '../event/errors.ts';
import type { Field } from '../event/field.ts';
import { type Hypothesis, USUAL_HYPOTHESIS } from './hypothesis.ts';
import { type NumberParameter, type Parameter, parseValue, type Value, type Values, whyIdleIn } from './parameter.ts';
import { cutInPass, runningPasses } from './pass-cuts.ts';
import type { Product } from './product.ts';
import type { Stage } from './stage.ts';

/** One run of some stages over the hits that are left. */
export interface Pass {
  name: string;
  title: string;
  /** Pairs of layers to link, inner first. */
  seeds: [string, string][];
  /** By parameter name. See `cutInPass` for how the stage's slider acts on them. */
  cuts: Record<string, number>;
  /** The cut that it is there to loosen. It is skipped once the stage's slider holds it where an earlier pass is. */
  loosens?: string;
  /**
   * It is off until switched on, and seeks what lies beyond the others' reach: its cuts may be looser than the stage's
   * sliders, which hold it only once they are tightened.
   */
  isOptional?: boolean;
  /** It seeks tracks that come from outside and cross the whole detector. */
  isCrossing?: boolean;
}

export interface Repeat {
  stages: Stage[];
  passes: Pass[];
  /**
   * While a parameter has this value, every pass takes these seeds for its own. While the switch of `fewer` is on
   * too, those that are not optional take its seeds.
   */
  seedsWhen?: { key: string; value: Value; seeds: Pass['seeds']; fewer?: { key: string; seeds: Pass['seeds'] } };
  /** While this switch is on, an earlier stage makes the tracklets: one pass runs, from the stage that reads them. */
  seededWhen?: { key: string; pass: Pass; from: string };
}

export type Chain = (Stage | Repeat)[];

export interface PlannedStep {
  id: string;
  stage: Stage;
  pass?: Pass;
  passIndex: number;
  seeds: Pass['seeds'];
  /** By parameter name, with the pass's cuts applied. */
  values: Values;
  /** Its own and those that it inherits, by name, with the stage that declares each. */
  declared: Map<string, { stage: Stage; parameter: Parameter }>;
  /** The same for all steps. */
  hypothesis: Hypothesis;
}

type OwnPlan = Omit<PlannedStep, 'hypothesis'>;

/** The parameters of one stage or pass. */
export interface Group {
  name: string;
  title: string;
  parameters: Parameter[];
}

export function stagesOf(chain: Chain): Stage[] {
  return chain.flatMap((item) => ('passes' in item ? item.stages : [item]));
}

/** Whether its switch is on, if it has one. */
export function isSwitchedOn({ name, runsWhen }: Stage, values: Values): boolean {
  return !runsWhen || values[`${name}.${runsWhen}`] === true;
}

/** The stages of a repeat that an earlier stage now stands in for. */
export function replacedStages({ stages, seededWhen }: Repeat, values: Values): Stage[] {
  const first = seededWhen && values[seededWhen.key] ? stages.findIndex(({ name }) => name === seededWhen.from) : 0;
  return stages.slice(0, first);
}

export function canRun({ reads, isFor }: Stage, available: Set<Product>, detector?: Detector): boolean {
  return reads.every((product) => available.has(product)) && (!detector || !isFor || isFor(detector));
}

/** The stages that have everything that they read, starting from these products. */
export function runnableStages(chain: Chain, inputs: Product[], detector?: Detector): Stage[] {
  const available = new Set(inputs);
  return stagesOf(chain).filter((stage) => {
    const isRun = canRun(stage, available, detector);
    for (const product of isRun ? stage.writes : []) available.add(product);
    return isRun;
  });
}

/** The stage with other defaults, for an experiment that needs them. */
export function withDefaults(stage: Stage, defaults: Values): Stage {
  return {
    ...stage,
    parameters: stage.parameters.map(
      (parameter) => ({ ...parameter, default: defaults[parameter.name] ?? parameter.default }) as Parameter,
    ),
  };
}

/** By `passIndex`. */
export function passesOf(chain: Chain): Pass[] {
  return chain.flatMap((item) => ('passes' in item ? item.passes.concat(item.seededWhen?.pass ?? []) : []));
}

export function passGroupsOf(chain: Chain): Group[] {
  const declared = stagesOf(chain.filter((item) => 'passes' in item)).flatMap((stage) => stage.parameters);
  const passes = chain.flatMap((item) => ('passes' in item ? item.passes : []));
  return passes.map(({ name, title, cuts, isOptional }) => ({
    name,
    title,
    parameters: [
      { kind: 'switch', name: 'enabled', label: 'Run this pass', help: 'Whether the pass runs.', default: !isOptional },
      ...Object.entries(cuts).map(([cut, value]): NumberParameter => {
        const parameter = declared.find((p) => p.name === cut);
        if (parameter?.kind !== 'number' || !parameter.cut) throw new Error(`${name} tightens ${cut}, which is no cut`);
        return { ...parameter, default: value, ...(isOptional && value > parameter.max && { max: 2 * value }) };
      }),
    ],
  }));
}

/** By `stage.parameter` and `pass.parameter`. */
export function parametersOf(chain: Chain): Map<string, Parameter> {
  const groups: Group[] = [...stagesOf(chain), ...passGroupsOf(chain)];
  return new Map(groups.flatMap(({ name, parameters }) => parameters.map((p) => [`${name}.${p.name}`, p] as const)));
}

export function defaultsOf(chain: Chain): Values {
  return Object.fromEntries([...parametersOf(chain)].map(([key, parameter]) => [key, parameter.default]));
}

/** `values`, with the default for each parameter that the field leaves idle, so that it cannot even skip a pass. */
export function valuesInField(chain: Chain, values: Values, field: Field): Values {
  const idle = [...parametersOf(chain)].filter(([, parameter]) => whyIdleIn(field, parameter));
  return { ...values, ...Object.fromEntries(idle.map(([key, parameter]) => [key, parameter.default])) };
}

/** The parameter that a user named. */
export function findParameter(chain: Chain, key: string): Parameter {
  const parameters = parametersOf(chain);
  const parameter = parameters.get(key);
  if (parameter) return parameter;
  const keys = [...parameters.keys()];
  const siblings = keys.filter((other) => other.split('.')[0] === key.split('.')[0]);
  const groups = [...new Set(keys.map((other) => other.split('.')[0]))];
  const hint = siblings.length ? `try ${siblings.join(', ')}` : `the stages and passes are ${groups.join(', ')}`;
  throw new InputError(`there is no parameter ${quote(key)}: ${hint}`);
}

/** `base` with each of `changes` checked and applied. */
export function withValues(chain: Chain, base: Values, changes: Record<string, unknown>): Values {
  const parsed = Object.entries(changes).map(([key, given]) => [
    key,
    parseValue(key, findParameter(chain, key), given),
  ]);
  return { ...base, ...Object.fromEntries(parsed) };
}

function checkInherited({ name, inherits = [] }: Stage, declared: PlannedStep['declared']): void {
  const absent = inherits.find(({ parameters }) => parameters.some((parameter) => !declared.has(parameter.name)));
  if (absent) throw new Error(`the stage ${name} must follow ${absent.name} in a pass`);
}

function planStep(stage: Stage, values: Values, lenders: Stage[]): OwnPlan {
  checkInherited(stage, new Map());
  const borrowed = lenders.flatMap((lender) =>
    lender.parameters
      .filter(({ name }) => stage.borrows?.includes(`${lender.name}.${name}`))
      .map((parameter) => ({ stage: lender, parameter })),
  );
  const all = [...borrowed, ...stage.parameters.map((parameter) => ({ stage, parameter }))];
  return {
    id: stage.name,
    stage,
    passIndex: 0,
    seeds: [],
    values: Object.fromEntries(all.map(({ stage, parameter: { name } }) => [name, values[`${stage.name}.${name}`]])),
    declared: new Map(all.map((entry) => [entry.parameter.name, entry])),
  };
}

function seedsOf({ seedsWhen }: Repeat, pass: Pass, values: Values): Pass['seeds'] {
  if (!seedsWhen || values[seedsWhen.key] !== seedsWhen.value) return pass.seeds;
  const { fewer } = seedsWhen;
  return fewer && values[fewer.key] && !pass.isOptional ? fewer.seeds : seedsWhen.seeds;
}

function planPass(repeat: Repeat, pass: Pass, values: Values): OwnPlan[] {
  const { stages } = repeat;
  const passIndex = passesOf([repeat]).indexOf(pass);
  const seeds = seedsOf(repeat, pass, values);
  let [own, declared]: [Values, PlannedStep['declared']] = [{}, new Map()];
  return stages.map((stage) => {
    [own, declared] = [{ ...own }, new Map(declared)];
    checkInherited(stage, declared);
    for (const parameter of stage.parameters) {
      const { name } = parameter;
      own[name] = name in pass.cuts ? cutInPass(repeat, pass, name, values) : values[`${stage.name}.${name}`];
      declared.set(name, { stage, parameter });
    }
    return { id: `${pass.name} ${stage.name}`, stage, pass, passIndex, seeds, values: own, declared };
  });
}

/** The chain unrolled. A stage also sees the values of the stages before it in its pass, and those that it borrows. */
export function planSteps(chain: Chain, values: Values): PlannedStep[] {
  const steps = chain.flatMap((item) =>
    'passes' in item
      ? runningPasses(item, values).flatMap((pass) =>
          planPass(item, pass, values).slice(replacedStages(item, values).length),
        )
      : isSwitchedOn(item, values)
        ? planStep(item, values, stagesOf(chain))
        : [],
  );
  const [hypothesis = USUAL_HYPOTHESIS] = steps.flatMap((step) => step.stage.hypothesisOf?.(step.values) ?? []);
  return steps.map((step) => ({ ...step, hypothesis }));
}

/** Like `withValues`, for stored values: those that this chain cannot take are reported, and the rest applied. */
export function withKnownValues(
  chain: Chain,
  base: Values,
  changes: Record<string, unknown>,
): { values: Values; problems: string[] } {
  let values = base;
  const problems: string[] = [];
  for (const [key, given] of Object.entries(changes)) {
    try {
      values = withValues(chain, values, { [key]: given });
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  return { values, problems };
}
