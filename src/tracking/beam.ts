import beamLines from '../../shaders/tracking/beam_lines.wgsl';
import fitBeam from '../../shaders/tracking/fit_beam.wgsl';
import lineUpTracks from '../../shaders/tracking/line_up_tracks.wgsl';
import rankBeams from '../../shaders/tracking/rank_beams.wgsl';
import scoreBeams from '../../shaders/tracking/score_beams.wgsl';
import sumBeamLines from '../../shaders/tracking/sum_beam_lines.wgsl';
import { BEAM, TRACKS } from '../engine/product.ts';
import type { StepFor } from '../engine/stage.ts';
import { defineStage } from '../engine/stage.ts';
import { sizeOf } from '../gpu/layout.ts';
import { compact, flagsFor } from '../gpu/lists.ts';
import type { List, Store } from '../gpu/memory.ts';
import { maxCut, minCut } from './parameters.ts';

/** As in `beam_lines.wgsl`. */
const [SIDE, SCORE_PARTS, FIT_PARTS] = [48, 4, 32];
const ITERATIONS = 10;

/** @param radius how far to look by default, in mm. */
export const beamParameters = (radius: number) => [
  maxCut({
    name: 'maxD0',
    label: 'Search radius',
    unit: 'mm',
    default: radius,
    min: 0.1,
    max: 20,
    help: "How far from the detector's nominal beam line to look.",
  }),
  minCut({
    name: 'minSignificance',
    label: 'Min significance',
    unit: 'σ',
    default: 3,
    min: 0.5,
    max: 1000,
    help: 'How far the best point must stand out, and differ from the nominal beam line. Otherwise that is kept.',
  }),
];

/** @param lineUp makes a `BeamLine` of each of `items`, and flags those to use. They must be in order of event. */
export function findBeam(
  step: StepFor<typeof fitBeam>,
  items: List,
  lineUp: (made: { lines: List; flags: Store }) => void,
): void {
  const layout = beamLines.structs.BeamLine;
  const made = { lines: step.scratchEach('all beam lines', layout, items), flags: flagsFor(step, items) };
  lineUp(made);
  const lines = step.scratchList('beam lines', layout, items.capacity);
  compact(step, made.lines, made.flags, lines);
  const { BeamRow, BeamSums } = beamLines.structs;
  const events = step.eventCount;
  const scored = events * SIDE * SIDE * SCORE_PARTS;
  const bindings = {
    beams: step.read(BEAM),
    lines,
    lineCount: lines.tally,
    scores: step.scratch('beam scores', scored),
    rows: step.scratch('beam rows', (events * SIDE * sizeOf(BeamRow)) / 4),
  };
  step.run(scoreBeams, scored, bindings);
  step.run(rankBeams, events * SIDE, bindings);
  let [parts, summed] = ['beam sums', 'next beam sums'].map((name) =>
    step.scratch(name, (events * FIT_PARTS * sizeOf(BeamSums)) / 4),
  );
  // The last run only counts the lines through the fitted point.
  for (let iteration = 0; iteration <= ITERATIONS; iteration++) {
    step.run(sumBeamLines, events * FIT_PARTS, { ...bindings, parts, summed, fitting: { iteration } });
    [parts, summed] = [summed, parts];
  }
  step.run(fitBeam, events, { ...bindings, parts, found: step.writeEach(BEAM, events) });
}

/** For a tracker that finds its tracks without knowing the beam. */
export const beamFromTracks = defineStage({
  name: 'beam',
  title: 'Beam line',
  summary: 'Finds where the beam runs, from the point that most tracks pass. The vertices are found about it.',
  reads: [TRACKS],
  writes: [BEAM],
  mainParameters: 0,
  parameters: beamParameters(2),
  encode(step) {
    const tracks = step.read(TRACKS);
    findBeam(step, tracks, (made) => step.run(lineUpTracks, tracks, { tracks, ...made }));
  },
});
