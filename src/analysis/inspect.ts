// The story of one object, which the GPU is asked for when the object is selected.

import { LINKS, type Product, RESIDUALS, type Residual, TRACKLETS, TRACKS } from '../engine/product.ts';
import { type CountedOutput, isFitted, outputsOf, type Result, type StepResult } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import { type HeatMap, Step, type View } from '../engine/stage.ts';
import type { TrackStory, Window } from '../engine/story.ts';
import { unpackAll } from '../gpu/layout.ts';
import { resume } from '../gpu/lists.ts';
import type { List } from '../gpu/memory.ts';
import { Items } from './items.ts';

export { FIT_STATES, type FitState, type FitStep, type TrackStory, type Window } from '../engine/story.ts';

/** What one pass did with a hit. */
export interface HitSearch {
  passIndex: number;
  windows: Window[];
  outward: number[];
  inward: number[];
}

function outputOf(step: StepResult | undefined, product: Product): CountedOutput | undefined {
  return step?.outputs.find((output) => output.product === product);
}

export function viewOf(runner: Runner, result: Result, done: StepResult, time?: number): View {
  const { detector, measurements } = runner;
  const soFar = { ...result, steps: result.steps.slice(0, result.steps.indexOf(done) + 1) };
  return {
    detector,
    measurements,
    values: done.plan.values,
    time,
    async compute(encode) {
      const step = new Step(done.plan, runner.contextOf(done));
      resume(step);
      const list = encode(step);
      return (await runner.queue.read([{ list, count: list.capacity }], step))[0];
    },
    read: async (product) => (await runner.queue.read(outputsOf(soFar, product).slice(-1)))[0] ?? new ArrayBuffer(0),
    written: (product) => outputOf(done, product)?.list as List,
  };
}

/** By the step that wrote the result's tracks, if that is a Kalman fit. */
export async function inspectTrack(runner: Runner, result: Result, track: number): Promise<TrackStory | undefined> {
  const fit = result.steps.findLast((step) => outputOf(step, TRACKS));
  if (!fit || !isFitted(result.tracks[track])) return undefined;
  const story = await fit.plan.stage.inspectTrack?.(track, viewOf(runner, result, fit));
  if (!story?.candidate) return story;
  const { passIndex, seed: first } = story.candidate;
  const seeding = result.steps.find(
    (step) => (!step.plan.pass || step.plan.passIndex === passIndex) && outputOf(step, TRACKLETS),
  );
  const list = outputOf(seeding, TRACKLETS)?.list;
  return { ...story, seed: list && (await runner.read<{ hits: number[] }>({ list, first, count: 1 }))[0].hits };
}

/** One for each of the track's hits, where the fit keeps them. */
export async function readResiduals(runner: Runner, result: Result, track: number): Promise<Residual[] | undefined> {
  const list = outputsOf(result, RESIDUALS).at(-1)?.list;
  const { hits } = result.tracks[track];
  if (!list || !hits.length) return undefined;
  const parts = await runner.queue.read(hits.map((first) => ({ list, first, count: 1 })));
  return parts.flatMap((bytes) => unpackAll<Residual>(list.layout, bytes));
}

/** That of the first step to have one. */
export async function readHeatMap(
  runner: Runner,
  result: Result,
  hit?: number,
  time?: number,
): Promise<HeatMap | undefined> {
  for (const done of result.steps) {
    const map = await done.plan.stage.mapAround?.(hit, viewOf(runner, result, done, time));
    if (map) return map;
  }
  return undefined;
}

/** The passes, up to the one that took the hit, in which it had a window or a link. Nothing where no pass makes links. */
export async function inspectHit(runner: Runner, result: Result, hit: number): Promise<HitSearch[] | undefined> {
  if (!result.steps.some((step) => step.plan.stage.inspectHit)) return undefined;
  const takenIn = result.tracks.find(({ hits }) => hits.includes(hit))?.passIndex ?? Number.POSITIVE_INFINITY;
  const searches: HitSearch[] = [];
  for (const done of result.steps) {
    const { stage, passIndex } = done.plan;
    const output = outputOf(done, LINKS);
    if (!output || !stage.inspectHit || passIndex > takenIn) continue;
    const windows = await stage.inspectHit(hit, viewOf(runner, result, done));
    const links = await Items.read(runner, output);
    const [outward, inward]: number[][] = [[], []];
    for (let link = 0; link < links.count; link++) {
      if (links.hit(link, 0) === hit) outward.push(links.hit(link, 1));
      if (links.hit(link, 1) === hit) inward.push(links.hit(link, 0));
    }
    if (windows.length || inward.length) searches.push({ passIndex, windows, outward, inward });
  }
  return searches;
}
