// Runs one event at its cuts, at each slider's ends and through the loss diagnosis, and keeps each kernel's worst.
import { findDistributions, tagsOf } from '../../src/analysis/distributions.ts';
import { diagnose } from '../../src/analysis/losses.ts';
import { hasLabels, matchTracks } from '../../src/analysis/quality.ts';
import { type Job, runnerFor } from '../../src/cli/options.ts';
import { parametersOf, stagesOf } from '../../src/engine/chain.ts';
import type { Parameter, Value, Values } from '../../src/engine/parameter.ts';
import { OverflowError, UnworkableValues } from '../../src/engine/runner.ts';
import { withMadeHits } from '../../src/event/readout.ts';
import type { RoundCounter, Rounds } from './rounds.ts';

export interface Finding extends Rounds {
  kernel: string;
  /** The changed cut, or the diagnosis, under which the thread was longest. Empty at the job's own cuts. */
  under: string;
}

export interface SurveyOptions {
  /** Moves each slider whose key matches to both its ends, and tries each method and switch. */
  ends?: RegExp;
  /** After each run, also explains the losses and fills the sliders' histograms. */
  losses?: boolean;
  /** For a run that the engine refuses, as it does one that outgrows the memory. */
  onRefusal?: (under: string, message: string) => void;
}

function endsOf(parameter: Parameter): Value[] {
  if (parameter.kind === 'number') return [parameter.min, parameter.max];
  if (parameter.kind === 'choice') return Object.keys(parameter.options);
  return parameter.kind === 'switch' ? [true, false] : [];
}

/** Each with the method or switch that it needs. The last stage's come first, so that the runner reuses the most. */
function changesOf({ experiment, values }: Job, pattern: RegExp): Values[] {
  return [...parametersOf(experiment.chain)].reverse().flatMap(([key, parameter]) => {
    if (!pattern.test(key)) return [];
    const needs = Object.entries(parameter.when ?? {})
      .map(([name, allowed]) => [key.replace(/\w+$/, name), allowed] as const)
      .filter(([other, allowed]) => other in values && !allowed.includes(values[other]))
      .map(([other, [first]]) => [other, first]);
    return endsOf(parameter).flatMap((end) =>
      end === values[key] ? [] : { ...Object.fromEntries(needs), [key]: end },
    );
  });
}

/** @returns every kernel at the job's own cuts, and then its worst under anything else, each with the longest first. */
export async function survey(
  { gpu, take }: RoundCounter,
  job: Job,
  { ends, losses, onRefusal }: SurveyOptions = {},
): Promise<Finding[]> {
  const { event, experiment } = job;
  const runner = runnerFor(gpu, [job]);
  const [usual, worst] = [new Map<string, Finding>(), new Map<string, Finding>()];
  const keep = async (under: string): Promise<void> => {
    const kept = under ? worst : usual;
    for (const [kernel, rounds] of await take())
      if (rounds.longest > Math.max(kept.get(kernel)?.longest ?? 0, usual.get(kernel)?.longest ?? 0))
        kept.set(kernel, { kernel, under, ...rounds });
  };
  const hasSecondTracker = stagesOf(experiment.chain).some(({ isFor }) => isFor?.(experiment.detector));
  const rules = [experiment.rule, ...(hasSecondTracker ? ['upstream'] : [])];

  for (const changes of [{}, ...(ends ? changesOf(job, ends) : [])]) {
    const under = Object.entries(changes)
      .map((pair) => pair.join('='))
      .join(' ');
    const values = { ...job.values, ...changes };
    try {
      const result = await runner.run(values);
      await keep(under);
      const judged = withMadeHits(event, result.made);
      if (!losses || !hasLabels(judged)) continue;
      for (const rule of rules) {
        const matching = matchTracks(result.tracks, judged, rule);
        await diagnose({ runner, result, values, truth: judged.truth, matching });
        if (!under && rule === rules[0]) await findDistributions(runner, result, tagsOf(judged.truth, matching));
      }
      await keep(`${under} (diagnosis)`.trim());
    } catch (error) {
      if (!under || !(error instanceof OverflowError || error instanceof UnworkableValues)) throw error;
      await keep(under);
      onRefusal?.(under, error.message);
    }
  }
  runner.release();
  return [usual, worst].flatMap((kept) => [...kept.values()].sort((a, b) => b.longest - a.longest));
}
