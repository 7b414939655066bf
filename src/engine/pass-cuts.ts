// How a stage's slider and a pass's own value of a cut together give the value that the pass uses.
import type { Pass, Repeat } from './chain.ts';
import type { NumberParameter, Values } from './parameter.ts';

export function isLooser({ cut }: NumberParameter, a: number, b: number): boolean {
  return cut === 'min' ? a < b : a > b;
}

/** A cut of a repeated stage, and where the stage's slider stands. */
function findCut({ stages }: Repeat, name: string, values: Values): { parameter: NumberParameter; slider: number } {
  for (const stage of stages)
    for (const parameter of stage.parameters)
      if (parameter.name === name && parameter.kind === 'number')
        return { parameter, slider: Number(values[`${stage.name}.${name}`]) };
  throw new Error(`no repeated stage has the cut ${name}`);
}

/** What a pass's own value of a cut is multiplied by: see `shrinksWith`. */
function shrinkageOf(repeat: Repeat, pass: Pass, { shrinksWith }: NumberParameter, values: Values): number {
  const own = values[`${pass.name}.${shrinksWith}`];
  if (!shrinksWith || own === undefined) return 1;
  return Math.min(1, Math.sqrt(Number(own) / cutInPass(repeat, pass, shrinksWith, values)));
}

/**
 * No pass is looser than the stage's slider. As that is tightened, it takes with it each pass that it reaches. Once it
 * is looser than its default, the loosest pass stands on it; see also `movesAllPasses` and `Pass.isOptional`.
 */
export function cutInPass(repeat: Repeat, pass: Pass, name: string, values: Values): number {
  const { parameter, slider } = findCut(repeat, name, values);
  if (!(name in pass.cuts)) return slider;
  const ownOf = (other: Pass): number => Number(values[`${other.name}.${name}`] ?? slider);
  let own = ownOf(pass);
  const isBeyond = (other: Pass): boolean => !!other.isOptional && isLooser(parameter, ownOf(other), slider);
  if (isBeyond(pass) && !isLooser(parameter, parameter.default, slider)) return own;
  if (isLooser(parameter, slider, parameter.default)) {
    const running = repeat.passes.filter((other) => values[`${other.name}.enabled`] && !isBeyond(other));
    if (!running.some((other) => isLooser(parameter, ownOf(other), own))) return slider;
    if (parameter.movesAllPasses) own = Number((own + slider - parameter.default).toPrecision(6));
  }
  const shrinkage = shrinkageOf(repeat, pass, parameter, values);
  if (shrinkage < 1) own = Math.ceil(own * shrinkage);
  return isLooser(parameter, own, slider) ? slider : own;
}

/** Why a pass that is switched on has nothing to do: see `Pass.loosens`. */
export function whySkipped(repeat: Repeat, pass: Pass, values: Values): string | undefined {
  const { loosens } = pass;
  const { seededWhen } = repeat;
  if (seededWhen && values[seededWhen.key]) return `the one pass "${seededWhen.pass.title}" takes its place`;
  if (!loosens) return undefined;
  const { parameter, slider } = findCut(repeat, loosens, values);
  if (!isLooser(parameter, Number(values[`${pass.name}.${loosens}`]), slider)) return undefined;
  const earlier = repeat.passes
    .slice(0, repeat.passes.indexOf(pass))
    .find((other) => values[`${other.name}.enabled`] && cutInPass(repeat, other, loosens, values) === slider);
  return earlier && `"${parameter.label}" leaves it nothing beyond the pass "${earlier.title}"`;
}

export function runningPasses(repeat: Repeat, values: Values): Pass[] {
  if (repeat.seededWhen && values[repeat.seededWhen.key]) return [repeat.seededWhen.pass];
  return repeat.passes.filter((pass) => values[`${pass.name}.enabled`] && !whySkipped(repeat, pass, values));
}
