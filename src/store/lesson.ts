// Opening a lesson, and moving through its steps. Leaving it brings back the event and cuts from before.

import { USUAL_RULE } from '../analysis/rules.ts';
import { defaultsOf, withKnownValues } from '../engine/chain.ts';
import { InputError, messageOf, quote } from '../event/errors.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { type Lesson, parseLesson } from '../formats/lesson.ts';
import { settingsOf } from './address.ts';
import { findControl } from './controls.ts';
import { type Link, readLink } from './link.ts';
import { findMeasure, MEASURES } from './measures.ts';
import { type Core, entryOf, experimentOf, type State } from './state.ts';
import type { Actions } from './workbench.ts';

export interface OpenLesson extends Lesson {
  /** Of a built-in one. */
  name?: string;
  /** As in its file. */
  text: string;
  step: number;
  /** False until the step has set the screen up. */
  isReady: boolean;
}

export interface LessonState {
  lesson?: OpenLesson;
  /** What leaving the lesson goes back to. */
  beforeLesson?: State;
}

/** By name, in the order of their files' numbers. */
export const BUILT_IN_LESSONS: Record<string, string> = Object.fromEntries(
  Object.entries(
    import.meta.glob<string>('../../lessons/*.json', { query: '?raw', import: 'default', eager: true }),
  ).map(([path, text]) => [path.replace(/^.*\/\d+-|\.json$/g, ''), text]),
);

/** A whole address may be pasted in. */
function linkOf(text: string): ReturnType<typeof readLink> {
  return readLink(text.slice(text.indexOf('#') + 1));
}

/** Throws for the first step that names what does not exist. */
async function checkLesson(file: string, { steps }: Lesson, { loadExperiment }: Actions): Promise<void> {
  let experiment: Experiment | undefined;
  for (const [index, { link: text, controls, checks }] of steps.entries()) {
    const fail = (cause: string): never => {
      throw new InputError(`${file}, step ${index + 1}: ${cause}`);
    };
    if (text) {
      const { link, problems } = linkOf(text);
      if (!link?.recipe) return fail(problems[0] ?? 'its link names no simulated event: use Copy link on one');
      experiment = await loadExperiment(link.experiment).catch((error) => fail(messageOf(error)));
      const { chain } = experiment;
      problems.push(
        ...withKnownValues(chain, defaultsOf(chain), link.cuts).problems,
        ...settingsOf(link, experiment).problems,
      );
      if (problems.length) fail(`in its link, ${problems[0]}`);
    }
    if (!experiment) return fail('the first step needs a link, which sets the screen up');
    for (const key of controls)
      if (!findControl(experiment, key)) fail(`${experiment.name} has no control ${quote(key)}`);
    for (const { measure } of checks)
      if (!findMeasure(experiment, measure))
        fail(
          `there is no measure ${quote(measure)}: try a stage's name, a slider's key, or ${Object.keys(MEASURES).join(', ')}`,
        );
  }
}

export function lessonActions({ get, set, notify }: Core, actions: Actions) {
  const { showLink, returnToSavedCuts, dropEntries, openEntry } = actions;

  /** A step with no link goes on from the one before it. */
  async function goToStep(wanted: number): Promise<void> {
    const { lesson: open } = get();
    if (!open) return;
    const step = Math.max(0, Math.min(open.steps.length - 1, Math.floor(wanted) || 0));
    const lesson = { ...open, step, isReady: false };
    set({ lesson, walk: undefined });
    if (open.steps[step].link || !open.isReady || step !== open.step + 1) {
      const { link = '' } = open.steps.findLast((other, index) => other.link && index <= step) ?? {};
      await showLink({ ...(linkOf(link).link as Link), tab: linkOf(link).link?.tab ?? 'inspect' });
    }
    if (get().lesson === lesson) set({ lesson: { ...lesson, isReady: true } });
  }

  /** A faulty one is reported, and changes nothing. */
  async function openLesson(file: string, text: string, name?: string, step = 0): Promise<void> {
    try {
      const lesson = await parseLesson(file, text, (warning) => notify('warning', `${warning}.`));
      await checkLesson(file, lesson, actions);
      set({
        beforeLesson: get().beforeLesson ?? get(),
        lesson: { ...lesson, name, text, step, isReady: false },
        baseline: undefined,
        rule: experimentOf(get()).rule ?? USUAL_RULE,
      });
    } catch (error) {
      return notify('error', messageOf(error));
    }
    await goToStep(step);
  }

  async function openBuiltInLesson(name: string, step = 0): Promise<void> {
    if (Object.hasOwn(BUILT_IN_LESSONS, name)) await openLesson(name, BUILT_IN_LESSONS[name], name, step);
    else notify('error', `There is no lesson ${quote(name)}: try ${Object.keys(BUILT_IN_LESSONS).join(', ')}.`);
  }

  /** Ends the lesson and its cuts, and leaves its event open. */
  function dropLesson(): void {
    returnToSavedCuts();
    const pinned = get().beforeLesson?.baseline;
    const baseline = pinned && { ...pinned, shownWith: undefined };
    set({ lesson: undefined, beforeLesson: undefined, walk: undefined, baseline });
  }

  async function leaveLesson(): Promise<void> {
    const earlier = get().beforeLesson;
    dropLesson();
    const entry = earlier && entryOf(earlier);
    if (!entry || !(await openEntry(entry))) return;
    const { display, layers, pose, rule, reconstructible, tab, events } = earlier;
    set({ display, layers, pose, rule, reconstructible, tab });
    dropEntries(get().events.filter((other) => other.sample && !events.includes(other)));
  }

  return { goToStep, openLesson, openBuiltInLesson, dropLesson, leaveLesson };
}
