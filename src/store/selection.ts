// What is selected or pointed at, and what is known of it.

import { type FitStep, inspectHit, inspectTrack, readResiduals } from '../analysis/inspect.ts';
import { type ItemStory, type Story, type Subject, shapeOf } from '../display/highlights.ts';
import { momentOf } from '../display/moment.ts';
import { PALETTES } from '../display/palette.ts';
import type { Picked } from '../display/picking.ts';
import { itemsOfLayer } from '../display/settings.ts';
import { isSameRef, type Ref } from '../display/strokes.ts';
import type { Look } from '../display/styles.ts';
import { usedHits } from '../engine/product.ts';
import { isFitted, type Result } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import type { HeatMap } from '../engine/stage.ts';
import { norm, plus } from '../event/helix.ts';
import type { Vector } from '../event/units.ts';
import type { OpenEvent } from './events.ts';
import type { Outcome } from './run.ts';
import { type Core, experimentOf, type State } from './state.ts';

export interface SelectionState {
  selection: Ref[];
  story?: Story;
  heat?: { outcome: Outcome; hit?: number; time?: number; map?: HeatMap };
  hover?: Picked;
  /** Which of the selected track's Kalman steps is shown. */
  kalmanStep?: number;
}

export const INITIAL_SELECTION: SelectionState = { selection: [] };

export function selectionActions({ get, set }: Core) {
  return {
    /** With `isAdded` it joins the selection, or leaves it if it was there. */
    select(ref: Ref | undefined, isAdded = false): void {
      const { selection } = get();
      const others = isAdded ? selection.filter((other) => !isSameRef(other, ref)) : [];
      const isRemoved = isAdded && others.length < selection.length;
      set({
        kalmanStep: undefined,
        selection: ref && !isRemoved ? [...others, ref] : others,
        ...(ref && { tab: 'inspect' }),
      });
    },
    selectHits: (hits: number[]): void =>
      set({ selection: hits.map((index) => ({ kind: 'hit', index })), tab: 'inspect' }),
    setHover(hover: Picked | undefined): void {
      if (!isSameRef(hover?.ref, get().hover?.ref)) set({ hover });
    },
    setKalmanStep: (kalmanStep: number): void => set({ kalmanStep }),
  };
}

type Shown = Pick<State, 'selection' | 'story' | 'outcome' | 'event' | 'display' | 'theme'>;

/** The hit that a heat map is drawn around: the one selected last, or the middle one of that track. */
export function mappedHit({ selection, outcome }: State): number | undefined {
  const last = selection.at(-1);
  const hits = last?.kind === 'track' ? outcome?.result.tracks[last.index]?.hits : undefined;
  return last?.kind === 'hit' ? last.index : hits?.[hits.length >> 1];
}

export function lookOf(state: Shown, event: OpenEvent): Look {
  const { display, theme, outcome } = state;
  return {
    display,
    palette: PALETTES[theme],
    hits: event.measurements.hits,
    detector: experimentOf(state).detector,
    matching: outcome?.matching,
    moment: momentOf(experimentOf(state), event.measurements.hits, display),
  };
}

export function subjectOf(state: Shown, event: OpenEvent): Subject {
  const story = state.story?.ref === state.selection.at(-1) ? state.story : undefined;
  return { look: lookOf(state, event), result: state.outcome?.result, truth: event.truth, story };
}

export function pointsOfSelection(state: State): Vector[] {
  const { event, selection } = state;
  return selection.flatMap((ref) => {
    const shape = event && shapeOf(subjectOf(state, event), ref);
    return ref.kind === 'vertex' ? (shape?.markers ?? []) : [...(shape?.markers ?? []), ...(shape?.lines.flat() ?? [])];
  });
}

/** Each run numbers its objects afresh. Tracks are found again by their hits, and vertices by their place. */
export function carrySelection(selection: Ref[], before: Result | undefined, after: Result): Ref[] {
  const carried = selection.flatMap((ref): Ref[] => {
    if (ref.kind === 'hit' || ref.kind === 'particle' || ref.kind === 'foreign') return [ref];
    if (ref.kind === 'item')
      return !before || after.steps.every(({ plan, isReused }) => isReused || !itemsOfLayer(plan.stage, ref.stage))
        ? [ref]
        : [];
    let { index } = ref;
    if (before && ref.kind === 'track' && before.tracks[index]?.hits.length) {
      const own = new Set(before.tracks[index].hits);
      index = after.tracks.findIndex(
        (track) => isFitted(track) && 2 * track.hits.filter((hit) => own.has(hit)).length > own.size,
      );
    } else if (before && ref.kind === 'vertex') {
      const distances = after.vertices.map(({ position }) =>
        norm(plus(position, before.vertices[ref.index].position, -1)),
      );
      index = distances.indexOf(Math.min(0.5, ...distances));
    }
    return (ref.kind === 'track' ? after.tracks : after.vertices)[index] ? [{ ...ref, index }] : [];
  });
  return carried.filter((ref, i) => carried.findIndex((other) => isSameRef(other, ref)) === i);
}

async function readItem(
  runner: Runner,
  { steps }: Result,
  stage: string,
  index: number,
): Promise<ItemStory | undefined> {
  let first = index;
  for (const { plan, outputs } of steps.filter((step) => itemsOfLayer(step.plan.stage, stage))) {
    const output = outputs.find(({ product }) => product === itemsOfLayer(plan.stage, stage));
    if (!output || !['links', 'tracklets', 'candidates'].includes(output.product.kind)) break;
    if (first < output.count) {
      const [{ hits, ...fields }] = await runner.read<{ hits: number[] }>({ list: output.list, first, count: 1 });
      return {
        noun: output.product.kind.slice(0, -1),
        passIndex: plan.pass ? plan.passIndex : -1,
        hits: usedHits(hits),
        fields,
      };
    }
    first -= output.count;
  }
  return undefined;
}

export async function readStory(runner: Runner, result: Result, ref: Ref): Promise<Story> {
  if (ref.kind === 'track') {
    const track = await inspectTrack(runner, result, ref.index);
    return track ? { ref, track } : { ref, residuals: await readResiduals(runner, result, ref.index) };
  }
  if (ref.kind === 'hit') return { ref, hit: await inspectHit(runner, result, ref.index) };
  return { ref, item: ref.kind === 'item' ? await readItem(runner, result, ref.stage, ref.index) : undefined };
}

/** Of the selected track: the step that was chosen, or else the middle one. */
export function kalmanStepOf({ story, selection, kalmanStep }: State): FitStep | undefined {
  const steps = (story?.ref === selection.at(-1) && story?.track?.steps) || [];
  return steps[Math.min(kalmanStep ?? steps.length >> 1, steps.length - 1)];
}
