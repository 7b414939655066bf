// Boxes of trial helices, which are scanned to find an electron's turns: see `shaders/drift/turn.wgsl`.

import leadSeeds from '../../../../shaders/drift/lead_seeds.wgsl';
import narrowBoxes from '../../../../shaders/drift/narrow_boxes.wgsl';
import scoreSeeds from '../../../../shaders/drift/score_seeds.wgsl';
import turnLibrary from '../../../../shaders/drift/turn.wgsl';
import { working } from '../../../engine/product.ts';
import type { Step } from '../../../engine/stage.ts';
import type { List } from '../../../gpu/memory.ts';

export const BOX = turnLibrary.structs.Box;
export const FREE_WIRES = working('free hits', turnLibrary.structs.FreeWire);
/** See `open_boxes.wgsl`. */
export const KNOWN = working('known turns', BOX);
/** The best helix, once for the entrance and once for the exit. */
export const ENDS = working('ends', BOX);

/** The most scores that one thread compares. */
const RUN = 512;

export interface Helix {
  across: readonly [number, number, number];
  along: readonly [number, number];
}

export const boxOf = (centre: Helix, half: Helix) => ({ centre, half, score: 0, weighting: 0 });

/** Scores `count` boxes from `first` on, at these points along each axis. Returns what the round's kernels bind. */
export function score(
  step: Step,
  boxes: List,
  round: Helix & { boxes: number; first: number; cap: number; shrink?: number },
) {
  const wires = step.outputs.find(({ product }) => product === FREE_WIRES)?.list ?? step.read(FREE_WIRES);
  const seeds = [...round.across, ...round.along].reduce((product, points) => product * points);
  const scores = step.scratchList('scores', 'f32', seeds * round.boxes);
  const bindings = { boxes, scores, wires, wireCount: wires.tally, scanning: round, trials: { ...round, seeds } };
  step.run(scoreSeeds, scores.capacity, { ...bindings, scoring: round });
  const runs = { length: RUN, perBox: seeds > RUN ? Math.ceil(seeds / RUN) : 0 };
  const leaders = step.scratch('leaders', runs.perBox * round.boxes);
  if (runs.perBox) step.run(leadSeeds, runs.perBox * round.boxes, { ...bindings, leaders, runs });
  return { ...bindings, leaders, narrowing: { shrink: round.shrink ?? 1, leaders: runs.perBox } };
}

/** Narrows the boxes round by round, as the cap falls from `from` to `to`. Returns the bindings for the round after the last. */
export function refine(
  step: Step,
  boxes: List,
  count: number,
  start: number,
  rounds: number,
  [from, to]: number[],
  points = 3,
) {
  const shrink = 0.06 ** (1 / Math.max(rounds, 8));
  const grid = { across: [points, points, points], along: [points, points], boxes: count, shrink } as const;
  for (let round = 0; round < rounds; round++) {
    const cap = from * (to / from) ** (round / Math.max(1, rounds - 1));
    step.run(narrowBoxes, count, score(step, boxes, { ...grid, first: (start + round) * count, cap }));
  }
  return {
    boxes,
    scanning: { boxes: count, first: (start + rounds) * count },
    trials: { ...grid, seeds: points ** 5 },
  };
}
