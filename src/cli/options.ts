// The options that every reconstructing command shares.

import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { LabelledEvent } from '../analysis/quality.ts';
import { describeSelection, hasLabels, matchTracks } from '../analysis/quality.ts';
import { LIMITS, type Reconstructible, withLimits } from '../analysis/reconstructible.ts';
import { cutOut } from '../analysis/roi/cut-out.ts';
import { seedingExchangeOf } from '../analysis/seeds.ts';
import { fitInBatch, joinEvents } from '../engine/batch.ts';
import { defaultsOf, withKnownValues, withValues } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import { Runner } from '../engine/runner.ts';
import { standingOf } from '../engine/standing.ts';
import type { Detector } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import type { Roi } from '../event/roi.ts';
import { type LengthUnit, MILLIMETRES_PER } from '../event/units.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { DETECTORS, EXPERIMENTS, experimentFor, findExperiment } from '../experiments/index.ts';
import { experimentOfDetector } from '../families/family.ts';
import { readDetector } from '../formats/detector-file.ts';
import { type EventFiles, readEvent } from '../formats/events.ts';
import { type Choice, MEANINGS } from '../formats/hits/columns.ts';
import { LIMITS as LIMITS_OF_FILES } from '../formats/limits.ts';
import { CUSTOM, type ReadOptions } from '../formats/options.ts';
import { type Preset, readPreset } from '../formats/preset.ts';
import { readText } from '../formats/source.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { note } from './adapter.ts';
import { Calibrator } from './calibrator.ts';
import { type Check, COLUMNS, FACTOR, FIELD, SKIPPED } from './checks.ts';
import { digestOf, sourcesOf } from './digests.ts';
import { fileSource, findEvents } from './inputs.ts';
import type { RunRecord } from './output.ts';

export interface RecoOptions {
  experiment?: string;
  preset: string;
  set: string[];
  actsSeeding?: string;
  field?: number;
  lengthUnit?: LengthUnit;
  columns?: Choice['columns'];
  tree?: string;
  skipEvents?: number;
  detector?: string;
  cells: boolean;
  calibration?: boolean;
  reconstructible?: Reconstructible;
  roi?: Roi;
  resolutionScale?: ReadOptions['resolutionScales'];
}

/** A flag's parser. */
export function numberBy({ expected, accepts }: Check): (text: string) => number {
  return (text) => {
    if (!text.trim() || !accepts(Number(text))) throw new InvalidArgumentError(`It must be ${expected}.`);
    return Number(text);
  };
}

function columnList(text: string, earlier: Choice['columns']): Choice['columns'] {
  const pairs = text.split(',').map((pair) => pair.split(/=(.*)/s));
  const columns = Object.fromEntries(pairs.map(([meaning, column]) => [meaning.trim(), column]));
  if (!COLUMNS.accepts(columns))
    throw new InvalidArgumentError(`It takes MEANING=COLUMN, where the meanings are ${MEANINGS.join(', ')}.`);
  return { ...earlier, ...columns };
}

function reconstructibleList(text: string, earlier: Reconstructible = {}): Reconstructible {
  const pairs = text.split(',').map((pair) => pair.split(/=(.*)/s));
  if (pairs.some(([, value]) => !value?.trim())) throw new InvalidArgumentError('It takes NAME=VALUE, as minPt=0.5.');
  return withLimits(earlier, Object.fromEntries(pairs.map(([name, value]) => [name.trim(), value])));
}

function scaleList(text: string, earlier: RecoOptions['resolutionScale'] = []): RecoOptions['resolutionScale'] {
  const at = text.lastIndexOf('=');
  return [...earlier, { factor: numberBy(FACTOR)(text.slice(at + 1)), layer: at < 0 ? undefined : text.slice(0, at) }];
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function withRecoOptions(command: Command): Command {
  return command
    .option('--experiment <name>', 'the detector and chain (default: recognised from the file)')
    .option('--preset <name|file>', 'a named set of cuts, or a preset file', 'default')
    .option('--set <stage.parameter=value>', 'change one parameter; may be repeated', repeatable, [])
    .option('--acts-seeding <file>', 'seed as ACTS does, with the settings in this JSON file')
    .option('--field <tesla>', "the field at the solenoid's centre", numberBy(FIELD))
    .addOption(
      new Option('--length-unit <unit>', "the unit of the files' lengths (default: mm)").choices(
        Object.keys(MILLIMETRES_PER),
      ),
    )
    .option(
      '--columns <meaning=column,...>',
      `what a table's columns hold, by name or number: ${MEANINGS.join(', ')}`,
      columnList,
    )
    .option('--tree <name>', 'the tree that holds the hits, in a ROOT file of several')
    .option('--skip-events <number>', 'pass over the first events of each ROOT or Parquet table', numberBy(SKIPPED))
    .option('--detector <file>', 'a detector of your own, as JSON')
    .option(
      '--resolution-scale <[layer=]factor>',
      'multiply the hit errors of every layer, or of one; may be repeated',
      scaleList,
    )
    .option(
      '--reconstructible <name=value,...>',
      `which particles count towards the efficiency: ${Object.keys(LIMITS).join(', ')}, and origin (primary, secondary or any)`,
      reconstructibleList,
    )
    .option('--no-calibration', 'leave the errors and material of layers that are found from the hits as guessed')
    .option('--no-cells', 'start from the hits, even with cells or samples beside them');
}

export function splitAssignment(flag: string, text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 0) throw new InputError(`${flag} takes stage.parameter=VALUE, not ${quote(text)}`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

/** A file that an option names is read once, so that an edit during a run cannot change the run halfway. */
function oncePerRun<Value>(read: (options: RecoOptions) => Promise<Value>): (options: RecoOptions) => Promise<Value> {
  const known = new WeakMap<RecoOptions, Promise<Value>>();
  return (options) => {
    const value = known.get(options) ?? read(options);
    known.set(options, value);
    return value;
  };
}

/** What is amiss in the files that the options name. Each event repeats it, so that the summary has it too. */
const warningsOf = oncePerRun<string[]>(async () => []);

const presetFileOf = oncePerRun<Preset>(async (options) => {
  const warnings = await warningsOf(options);
  return readPreset(fileSource(options.preset), (text) => warnings.push(text));
});

const seedingFileOf = oncePerRun<Values | undefined>(async (options) => {
  const [file, warnings] = [options.actsSeeding, await warningsOf(options)];
  if (file === undefined) return undefined;
  // The settings are the same for every experiment that has them.
  const { parse } = await seedingExchangeOf(findExperiment(CUSTOM));
  return parse(file, await readText(fileSource(file), LIMITS_OF_FILES.jsonBytes), (text) => warnings.push(text));
});

/** For a command that reads no event: the experiment that its options name, or else the first. */
export async function experimentWithoutEvent(
  options: RecoOptions,
): Promise<{ experiment: string; detector?: Detector }> {
  const { experiment, detector } = await readOptionsOf(options);
  if (detector) return { experiment: experimentOfDetector(detector), detector };
  const stored = existsSync(options.preset) ? await presetFileOf(options) : undefined;
  return { experiment: experiment ?? stored?.experiment ?? EXPERIMENTS[0].name };
}

async function presetValues(
  { name, chain, presets }: Experiment,
  options: RecoOptions,
): Promise<{ values: Values; problems: string[] }> {
  const { preset } = options;
  if (Object.hasOwn(presets, preset))
    return { values: withValues(chain, defaultsOf(chain), presets[preset]), problems: [] };
  if (!existsSync(preset))
    throw new InputError(
      `${quote(preset)} is neither a file nor a preset of ${name}: try ${Object.keys(presets).join(', ')}`,
    );
  const stored = await presetFileOf(options);
  if (stored.experiment !== name)
    throw new InputError(`${preset}: the preset is for ${quote(stored.experiment)}, and the event is from ${name}`);
  const { values, problems } = withKnownValues(chain, defaultsOf(chain), stored.values);
  return { values, problems: problems.map((problem) => `${preset}: ${problem}`) };
}

export interface Job {
  event: CollisionEvent;
  experiment: Experiment;
  values: Values;
  /** The event as it was read, which `event` is unless there is a region of interest. */
  whole: CollisionEvent;
}

const readOptionsOf = oncePerRun<ReadOptions>(async (options) => {
  const { experiment, field, lengthUnit, columns, tree, skipEvents, cells, detector, resolutionScale } = options;
  const warnings = await warningsOf(options);
  if (experiment) findExperiment(experiment);
  if (detector && experiment && experiment !== CUSTOM)
    throw new InputError(`--detector and --experiment ${experiment} both name a detector: give one`);
  return {
    detectors: DETECTORS,
    experiment,
    field,
    lengthUnit,
    columns,
    tree,
    skipEvents,
    cells,
    resolutionScales: resolutionScale,
    willCalibrate: options.calibration !== false,
    detector: detector ? await readDetector(fileSource(detector), (text) => warnings.push(text)) : undefined,
  };
});

const calibratorOf = oncePerRun(async (options) => new Calibrator(await readOptionsOf(options)));

export async function listEvents(
  paths: string[],
  options: RecoOptions,
  say = note,
  onFault?: (error: unknown) => void,
): Promise<EventFiles[]> {
  // A fault in this file is no event's, and stops the run.
  await seedingFileOf(options);
  const events = await findEvents(paths, await readOptionsOf(options), say, onFault);
  const calibrator = await calibratorOf(options);
  for (const files of events) calibrator.events.push(files);
  return events;
}

export async function readInput(files: EventFiles, options: RecoOptions): Promise<CollisionEvent> {
  const event = await readEvent(files, await readOptionsOf(options));
  if (!event.detector?.isFound || options.calibration === false) return event;
  // A fault in the preset or in a --set is met again, and reported, when the event's job is made.
  const job = await jobOf({ ...event, warnings: [] }, options).catch(() => undefined);
  return job ? (await calibratorOf(options)).apply(event, files, job.values) : event;
}

export async function prepareJob(files: EventFiles, options: RecoOptions): Promise<Job> {
  return jobOf(await readInput(files, options), options);
}

export async function jobOf(event: CollisionEvent, options: RecoOptions): Promise<Job> {
  const experiment = experimentFor(event);
  const { values, problems } = await presetValues(experiment, options);
  const seeding = await seedingFileOf(options);
  if (seeding) await seedingExchangeOf(experiment);
  event.warnings.push(...(await warningsOf(options)), ...problems);
  const changes = Object.fromEntries(options.set.map((text) => splitAssignment('--set', text)));
  const chosen = withValues(experiment.chain, { ...values, ...seeding }, changes);
  for (const key of Object.keys(changes)) {
    const { idle } = standingOf(experiment, chosen, key);
    if (idle) event.notes = [...(event.notes ?? []), `--set ${key} changes nothing. ${idle.slice(0, -1)}`];
  }
  return { event: cutOut(event, options.roi), experiment, values: chosen, whole: event };
}

/** For commands that judge results, on events of the same experiment as `first`. */
export function labelledEventOf({ event }: Job, first: Job): LabelledEvent {
  const { name, experiment } = event;
  for (const warning of event.warnings.splice(0)) note(`Warning: ${warning}`);
  if (!hasLabels(event)) throw new InputError(`${name} has no truth: put its -truth.csv or -labels.csv beside it`);
  if (experiment !== first.event.experiment)
    throw new InputError(`${name} is from ${experiment}, and ${first.event.name} from ${first.event.experiment}`);
  return event;
}

/** Says which particles the efficiencies of a scan or a tuning are of. */
export function noteCounted(first: Job, reconstructible?: Reconstructible): void {
  const event = labelledEventOf(first, first);
  const matching = matchTracks([], event, first.experiment.rule, reconstructible);
  note(`The efficiency is of ${describeSelection(matching, event.truth, first.experiment)}.`);
}

/** The options that shape a result and are no parameter. */
export async function recordedOptions(
  given: RecoOptions & { phoenix?: boolean; format?: string },
): Promise<Pick<RunRecord, 'options' | 'settings'>> {
  const {
    field,
    lengthUnit = 'mm',
    columns,
    tree,
    detector,
    cells,
    calibration,
    experiment,
    phoenix,
    reconstructible,
    resolutionScale,
  } = given;
  const options = {
    field,
    lengthUnit,
    columns,
    tree,
    detector,
    cells: cells && undefined,
    calibration: calibration && undefined,
    reconstructible,
    resolutionScale,
    roi: given.roi,
  };
  const read = (await readOptionsOf(given)).detector;
  const format = given.format === 'parquet' ? given.format : undefined;
  return { options, settings: { experiment, detectorDigest: read && digestOf(JSON.stringify(read)), phoenix, format } };
}

/** The paths of the files that a run may read. */
export function inputPaths(events: EventFiles[], { preset, detector, actsSeeding }: RecoOptions): string[] {
  return [
    ...events.flatMap(sourcesOf).map(({ name }) => name),
    preset,
    ...[detector, actsSeeding].flatMap((path) => path ?? []),
  ];
}

/** For one job, or a batch of them. */
export function runnerFor(gpu: Gpu, jobs: Job[]): Runner {
  const [{ experiment }] = jobs;
  return new Runner(
    gpu,
    experiment.chain,
    experiment.detector,
    joinEvents(jobs.map(({ event }) => event.measurements)),
  );
}

export function isBatch(jobs: Job[]): boolean {
  const [{ experiment }] = jobs;
  const setup = ({ experiment: { name, detector } }: Job): string => name + JSON.stringify(detector);
  const measurements = jobs.map(({ event }) => event.measurements);
  return (
    jobs.length === 1 ||
    (setup(jobs[0]) === setup(jobs[jobs.length - 1]) &&
      fitInBatch(experiment.chain, experiment.detector, measurements, jobs[0].values))
  );
}
