// A driver resets a GPU whose work takes too long, and a browser turns WebGPU off after a few resets. So work that has
// lost the device is not asked for again.

import { type PlannedStep, parametersOf } from '../engine/chain.ts';
import { isSameValues, type Values } from '../engine/parameter.ts';
import type { OpenEvent } from './events.ts';
import { NO_OUTCOME } from './run.ts';
import { type Core, experimentOf, valuesIn } from './state.ts';

/** What the GPU has been asked to do. */
export interface Work {
  kind: 'run' | 'baseline' | 'explanation';
  event: OpenEvent;
  values: Values;
  /** The first of the steps that are on the GPU. */
  step?: PlannedStep;
}

export type Resets = ReturnType<typeof watchResets>;

export const titleOf = ({ stage, pass }: PlannedStep): string =>
  `${stage.title}${pass ? `, ${pass.title.toLowerCase()} pass` : ''}`;

const isSame = (a: Work | undefined, b: Work): boolean =>
  a?.kind === b.kind && a.event === b.event && a.values === b.values;

export function watchResets({ get, set }: Core) {
  /** By experiment, the changed cuts that last ran to their end. */
  const finished: Record<string, Values> = {};
  let [current, suspect, barred]: (Work | undefined)[] = [];

  /** Takes back what lost the device, and says what it did. Nothing, where no work is to blame. */
  function blame({ reason }: GPUDeviceLostInfo): string | undefined {
    const [work, earlier] = [current, suspect];
    [current, suspect] = [undefined, work];
    // A device that was destroyed was not reset, unless the same work ends so again.
    if (!work || work.event !== get().event || (reason === 'destroyed' && !isSame(earlier, work))) return undefined;
    const where = work.step ? `at or just after the stage ${titleOf(work.step)}` : 'while it explained the result';
    const start = `The GPU was reset ${where}`;
    if (work.kind === 'baseline') {
      set({ baseline: undefined });
      return `${start}, so the baseline was unpinned.`;
    }
    const { name, chain } = experimentOf(get());
    const differs = (cuts: Values): boolean => !isSameValues(valuesIn(chain, cuts), work.values);
    const safe = work.kind === 'run' ? [finished[name] ?? {}, {}].find(differs) : undefined;
    if (!safe) {
      barred = work;
      if (work.kind !== 'run') return `${start}, so these cuts have no losses or distributions.`;
      set({ ...NO_OUTCOME, failure: `${start}: tighten the cuts, or open a smaller event` });
      return `${start}.`;
    }
    const back = valuesIn(chain, safe);
    const changes = [...parametersOf(chain).keys()].filter((key) => back[key] !== work.values[key]);
    const to = safe === finished[name] ? 'last cuts that finished' : 'default cuts';
    // If these lose the device too, the defaults are next, and then nothing.
    delete finished[name];
    const { cuts, past } = get();
    set({ cuts: { ...cuts, [name]: safe }, past: past.filter((own) => differs(own[name])), future: [] });
    const listed = changes.slice(0, 3).map((key) => `${key} = ${work.values[key]}`);
    return `${start}, with ${listed.join(', ')}. Sagitta has gone back to the ${to}.`;
  }

  return {
    blame,
    begin: (work: Work): void => {
      current = work;
      // Once other cuts have been tried, the user may come back to these.
      if (barred?.kind === work.kind) barred = undefined;
    },
    end(): void {
      current = undefined;
    },
    /** Says that the whole chain has run with these changed cuts. */
    trust(experiment: string, cuts: Values): void {
      finished[experiment] = cuts;
    },
    isBarred: (work: Work): boolean => isSame(barred, work),
  };
}
