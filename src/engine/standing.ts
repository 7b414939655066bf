// What a slider does with the other values as they are: whether it can matter, and what each pass makes of it.
import type { Detector } from '../event/detector.ts';
import { type Chain, type Pass, passesOf, type Repeat, replacedStages, stagesOf } from './chain.ts';
import { type Parameter, type Value, type Values, whyIdleIn } from './parameter.ts';
import { cutInPass, runningPasses, whySkipped } from './pass-cuts.ts';
import type { Stage } from './stage.ts';

export interface Standing {
  /** Why it cannot matter, as a sentence. */
  idle?: string;
  /** The value that each running pass uses. For a pass's own slider, that pass alone. */
  passes: { pass: Pass; index: number; value: number }[];
}

function shown(parameter: Parameter, value: Value): Value {
  if (parameter.kind === 'choice') return `"${parameter.options[String(value)]}"`;
  if (parameter.kind === 'list') return value ? 'given' : 'empty';
  return parameter.kind === 'switch' ? (value ? 'on' : 'off') : value;
}

function whyUnused(stage: Stage, { when = {} }: Parameter, values: Values): string | undefined {
  const current = ({ name }: Parameter): Value => values[`${stage.name}.${name}`];
  const unmet = stage.parameters.find((other) => when[other.name]?.includes(current(other)) === false);
  return unmet && `Not used while "${unmet.label}" is ${shown(unmet, current(unmet))}.`;
}

function whyNotRun(repeat: Repeat, pass: Pass, values: Values): string | undefined {
  const why = values[`${pass.name}.enabled`] ? whySkipped(repeat, pass, values) : 'it is switched off';
  return why && `This pass does not run: ${why}.`;
}

/** @param key `stage.parameter` or `pass.parameter`. */
export function standingOf(
  { chain, detector }: { chain: Chain; detector: Detector },
  values: Values,
  key: string,
): Standing {
  const [group, name] = key.split('.');
  const repeat = chain.find(
    (item): item is Repeat => 'passes' in item && [...item.stages, ...item.passes].some((own) => own.name === group),
  );
  const pass = repeat?.passes.find((other) => other.name === group);
  const stage = (repeat?.stages ?? stagesOf(chain)).find(
    (other) => (pass || other.name === group) && other.parameters.some((parameter) => parameter.name === name),
  );
  const parameter = stage?.parameters.find((other) => other.name === name);
  if (!stage || !parameter) return { passes: [] };
  const running = repeat ? runningPasses(repeat, values) : [];
  const isReplaced = !pass && repeat && replacedStages(repeat, values).includes(stage);
  // A cut that the fit borrows still acts on the result.
  if (isReplaced && stagesOf(chain).some(({ borrows }) => borrows?.includes(key)))
    return { idle: whyIdleIn(detector.field, parameter), passes: [] };
  const idle =
    (isReplaced ? `Not used: the pass "${running[0].title}" does without this stage.` : undefined) ??
    stage.whyIdle?.(detector) ??
    whyIdleIn(detector.field, parameter) ??
    whyUnused(stage, parameter, values) ??
    (repeat && (pass ? whyNotRun(repeat, pass, values) : running.length ? undefined : 'Every pass is switched off.'));
  if (idle || !repeat?.passes.some(({ cuts }) => name in cuts)) return { idle, passes: [] };
  return {
    passes: (pass ? [pass] : running).map((own) => ({
      pass: own,
      index: passesOf([repeat]).indexOf(own),
      value: cutInPass(repeat, own, name, values),
    })),
  };
}
