// What `import … from 'sagitta'` gives: see docs/library.md.

import { type Calibration, calibrateDetector, withCalibration } from '../analysis/calibration/index.ts';
import { checkResult } from '../analysis/checks/index.ts';
import { warningLine } from '../analysis/checks/warning.ts';
import { hasLabels, matchTracks, type Quality, qualityOf } from '../analysis/quality.ts';
import { type Reconstructible, withLimits } from '../analysis/reconstructible.ts';
import { parseRoi } from '../analysis/roi/choose.ts';
import { cutOut } from '../analysis/roi/cut-out.ts';
import { defaultsOf, withValues } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import type { Result } from '../engine/result.ts';
import type { Detector } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent, Hits } from '../event/event.ts';
import { groupBy } from '../event/lists.ts';
import { withMadeHits } from '../event/readout.ts';
import type { Roi } from '../event/roi.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { DETECTORS, experimentFor, findExperiment, runnerOf } from '../experiments/index.ts';
import { parseSimulation, settingOf } from '../experiments/simulation.ts';
import { readEvent } from '../formats/events.ts';
import type { Choice } from '../formats/hits/columns.ts';
import { type GivenResult, resultInFile } from '../formats/results/given.ts';
import type { Gpu, GpuOptions } from '../gpu/gpu.ts';
import { simulateEvent } from '../simulation/simulate.ts';
import { openGpu as openBestGpu } from './adapter.ts';
import {
  type Check,
  COLUMNS,
  checkOptions,
  checkValue,
  FIELD,
  FUNCTION,
  LENGTH_UNIT,
  NAME,
  OBJECT,
  PILEUP,
  SEED,
  SKIPPED,
  SWITCH,
  WORKGROUP_SIZE,
} from './checks.ts';
import { type ComparedEvent, compareEvent, openResults } from './compared.ts';
import { findEvents } from './inputs.ts';

export type { Quality } from '../analysis/quality.ts';
export type { Reconstructible } from '../analysis/reconstructible.ts';
export { assignmentTable, tracksTable, verticesTable } from '../analysis/tables.ts';
export { defaultsOf } from '../engine/chain.ts';
export type { Values } from '../engine/parameter.ts';
export type { Track, Vertex } from '../engine/product.ts';
export { isFitted, type Result } from '../engine/result.ts';
export { Runner } from '../engine/runner.ts';
export type { Detector } from '../event/detector.ts';
export { InputError } from '../event/errors.ts';
export { type CollisionEvent, type Hits, ptOf, sigmaOf } from '../event/event.ts';
export type { Roi } from '../event/roi.ts';
export type { Experiment } from '../experiments/experiment.ts';
export { EXPERIMENTS, experimentFor, runnerOf } from '../experiments/index.ts';
export { Gpu } from '../gpu/gpu.ts';

export async function openGpu(options: GpuOptions = {}): Promise<Gpu> {
  checkOptions('openGpu', options, {
    timestamps: SWITCH,
    defaultLimits: SWITCH,
    workgroupSize: WORKGROUP_SIZE,
    wait: FUNCTION,
  });
  return openBestGpu(options);
}

export interface SimulateOptions {
  seed?: number;
  pileup?: number;
  /** By `simulation.name` and `gun.name`. */
  set?: Values;
}

export function simulate(name: string, options: SimulateOptions = {}): CollisionEvent {
  checkValue('simulate: the experiment', NAME, name);
  checkOptions('simulate', options, { seed: SEED, pileup: PILEUP, set: OBJECT });
  const experiment = findExperiment(name);
  const { seed = 1, pileup = experiment.pileup, set = {} } = options;
  const setting = settingOf(experiment, parseSimulation(experiment, set));
  return { ...simulateEvent(setting, { seed, pileup }), detector: setting.detector };
}

/** The events of a file, an archive or a folder, each read when it is asked for. */
export async function* readEvents(
  path: string,
  choice: Choice & { cells?: boolean; skipEvents?: number } = {},
): AsyncGenerator<CollisionEvent> {
  checkValue('readEvents: the path', NAME, path);
  checkOptions('readEvents', choice, {
    experiment: NAME,
    field: FIELD,
    lengthUnit: LENGTH_UNIT,
    columns: COLUMNS,
    tree: NAME,
    skipEvents: SKIPPED,
    cells: SWITCH,
  });
  if (choice.experiment) findExperiment(choice.experiment);
  const options = { detectors: DETECTORS, ...choice };
  const fail = (error: unknown): never => {
    throw error;
  };
  for (const files of await findEvents([path], options, () => undefined, fail)) yield await readEvent(files, options);
}

function valuesOf({ name, chain, presets }: Experiment, preset = 'default', set: Values = {}): Values {
  if (!Object.hasOwn(presets, preset))
    throw new InputError(`${name} has no preset ${quote(preset)}: try ${Object.keys(presets).join(', ')}`);
  return withValues(chain, defaultsOf(chain), { ...presets[preset], ...set });
}

/** The events, with each detector that was found from their hits calibrated as the command does it. */
export async function calibrate(
  gpu: Gpu,
  events: CollisionEvent[],
  options: { preset?: string; set?: Values } = {},
): Promise<CollisionEvent[]> {
  checkOptions('calibrate', options, { preset: NAME, set: OBJECT });
  const calibrations = new Map<Detector | undefined, Calibration>();
  for (const [detector, own] of groupBy(events, (event) => event.detector)) {
    if (!detector?.isFound) continue;
    const values = valuesOf(experimentFor(own[0]), options.preset, options.set);
    calibrations.set(detector, await calibrateDetector({ gpu, events: own, values }));
  }
  return events.map((event) => {
    const calibration = calibrations.get(event.detector);
    return calibration ? withCalibration(event, calibration) : event;
  });
}

export interface Reconstructed extends Result {
  /** What the tracks' hits are indices into. For a raw readout, those that the chain made, and in a region those near it. */
  hits: Hits;
  /** Where only a region of interest was reconstructed. */
  roi?: Roi;
  /** Where the event has truth, which only this is taken from. */
  quality?: Quality;
}

/** One run, whose GPU memory is given back. To rerun only what a changed cut touches, keep a `runnerOf`. */
export async function reconstruct(
  gpu: Gpu,
  whole: CollisionEvent,
  options: { preset?: string; set?: Values; reconstructible?: Reconstructible; roi?: Roi } = {},
): Promise<Reconstructed> {
  checkOptions('reconstruct', options, { preset: NAME, set: OBJECT, reconstructible: OBJECT, roi: OBJECT });
  const event = cutOut(whole, parseRoi(options.roi ?? {}));
  const reconstructible = withLimits({}, { ...options.reconstructible });
  const experiment = experimentFor(event);
  const values = valuesOf(experiment, options.preset, options.set);
  const runner = runnerOf(gpu, event);
  const result = await runner.run(values).finally(() => runner.release());
  const judged = withMadeHits(event, result.made);
  const matching = hasLabels(judged) ? matchTracks(result.tracks, judged, experiment.rule, reconstructible) : undefined;
  const warnings = checkResult({ event: judged, experiment, values, result, matching }).map(warningLine);
  const { hits, cutout } = judged.measurements;
  return {
    ...result,
    warnings,
    hits,
    quality: matching && qualityOf(matching.counts),
    ...(cutout && { roi: cutout.roi }),
  };
}

export interface Compared extends ComparedEvent {
  /** The ids of the particles that count and that only one side finds. */
  onlyOurs: string[];
  onlyTheirs: string[];
}

const OTHER: Check = {
  expected: 'a path, or a list of tracks that are each a list of hit ids',
  accepts: (value) =>
    NAME.accepts(value) ||
    (Array.isArray(value) && value.every((track) => Array.isArray(track) && track.every(Number.isSafeInteger))),
};

async function otherOf(event: CollisionEvent, other?: string | number[][], collection?: string): Promise<GivenResult> {
  if (other === undefined) return resultInFile(event, collection);
  if (collection) throw new InputError('compare: with and collection both name the other tracks: give one');
  if (typeof other === 'string') return (await openResults(other)).read(event.name, true);
  const tracks = other.map((hitIds, index) => ({ id: String(index), hitIds }));
  return { name: 'the list', file: 'the list of tracks', tracks, vertices: [], warnings: [], notes: [] };
}

/** Judges another tracker beside a result of `reconstruct`. With no `with`, it takes the event's own tracks. */
export async function compare(
  event: CollisionEvent,
  result: Result,
  options: { with?: string | number[][]; collection?: string; reconstructible?: Reconstructible } = {},
): Promise<Compared> {
  checkOptions('compare', options, { with: OTHER, collection: NAME, reconstructible: OBJECT });
  if ('roi' in result)
    throw new InputError('compare: the result is of a region of interest: give that of the whole event');
  const judging = { reconstructible: withLimits({}, { ...options.reconstructible }), isOwn: !options.with };
  const given = await otherOf(event, options.with, options.collection);
  const { comparison, summary } = compareEvent(withMadeHits(event, result.made), result.tracks, given, judging);
  const [onlyOurs, onlyTheirs] = [comparison.ours, comparison.theirs].map(({ onlyFound }) =>
    onlyFound.flatMap((index) => event.truth?.particles[index].id ?? []),
  );
  return { ...summary, onlyOurs, onlyTheirs };
}
