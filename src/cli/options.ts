// The options that every reconstructing command shares.

import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { hasLabels } from '../analysis/quality.ts';
import type { LabelledEvent } from '../analysis/trials.ts';
import { fitInBatch, joinEvents } from '../engine/batch.ts';
import { defaultsOf, withKnownValues, withValues } from '../engine/chain.ts';
import type { Values } from '../engine/parameter.ts';
import { Runner } from '../engine/runner.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { type LengthUnit, MILLIMETRES_PER } from '../event/units.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { DETECTORS, experimentFor, findExperiment } from '../experiments/index.ts';
import { type Choice, MEANINGS, type Meaning } from '../formats/columns.ts';
import { readDetector } from '../formats/detector-file.ts';
import { type EventFiles, readEvent } from '../formats/events.ts';
import { CUSTOM, type ReadOptions } from '../formats/options.ts';
import { readPreset } from '../formats/preset.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { note } from './adapter.ts';
import { fileSource, findEvents } from './inputs.ts';

export interface RecoOptions {
  experiment?: string;
  preset: string;
  set: string[];
  field?: number;
  lengthUnit?: LengthUnit;
  columns?: Choice['columns'];
  detector?: string;
  cells: boolean;
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < min || Number(text) > max) {
      throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
    }
    return Number(text);
  };
}

function tesla(text: string): number {
  const size = Math.abs(Number(text));
  if (!(size >= 0.01 && size <= 20))
    throw new InvalidArgumentError('It must be a number of tesla, from 0.01 to 20 in size.');
  return Number(text);
}

function columnList(text: string, earlier: Choice['columns']): Choice['columns'] {
  const pairs = text.split(',').map((pair) => {
    const [meaning, column] = pair.split(/=(.*)/s);
    if (column === undefined || !MEANINGS.includes(meaning.trim() as Meaning))
      throw new InvalidArgumentError(`It takes MEANING=COLUMN, where the meanings are ${MEANINGS.join(', ')}.`);
    return [meaning.trim(), column];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

export function weight(text: string): number {
  if (!text.trim() || !(Number(text) >= 0 && Number(text) <= 1000))
    throw new InvalidArgumentError('It must be a number from 0 to 1000.');
  return Number(text);
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function withRecoOptions(command: Command): Command {
  return command
    .option('--experiment <name>', 'the detector and chain (default: recognised from the file)')
    .option('--preset <name|file>', 'a named set of cuts, or a preset file', 'default')
    .option('--set <stage.parameter=value>', 'change one parameter; may be repeated', repeatable, [])
    .option('--field <tesla>', "the field at the solenoid's centre", tesla)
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
    .option('--detector <file>', 'a detector of your own, as JSON')
    .option('--no-cells', 'start from the hits, even with cells or samples beside them');
}

export function splitAssignment(flag: string, text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 0) throw new InputError(`${flag} takes stage.parameter=VALUE, not ${quote(text)}`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

async function presetValues(
  { name, chain, presets }: Experiment,
  preset: string,
): Promise<{ values: Values; problems: string[] }> {
  if (Object.hasOwn(presets, preset))
    return { values: withValues(chain, defaultsOf(chain), presets[preset]), problems: [] };
  if (!existsSync(preset))
    throw new InputError(
      `${quote(preset)} is neither a file nor a preset of ${name}: try ${Object.keys(presets).join(', ')}`,
    );
  const stored = await readPreset(fileSource(preset));
  if (stored.experiment !== name)
    throw new InputError(`${preset}: the preset is for ${quote(stored.experiment)}, and the event is from ${name}`);
  const { values, problems } = withKnownValues(chain, defaultsOf(chain), stored.values);
  return { values, problems: problems.map((problem) => `${preset}: ${problem}`) };
}

export interface Job {
  event: CollisionEvent;
  experiment: Experiment;
  values: Values;
}

async function readOptionsOf({
  experiment,
  field,
  lengthUnit,
  columns,
  cells,
  detector,
}: RecoOptions): Promise<ReadOptions> {
  if (experiment) findExperiment(experiment);
  if (detector && experiment && experiment !== CUSTOM)
    throw new InputError(`--detector and --experiment ${experiment} both name a detector: give one`);
  return {
    detectors: DETECTORS,
    experiment,
    field,
    lengthUnit,
    columns,
    cells,
    detector: detector ? await readDetector(fileSource(detector)) : undefined,
  };
}

export async function listEvents(
  paths: string[],
  options: RecoOptions,
  say = note,
  onFault?: (error: unknown) => void,
): Promise<EventFiles[]> {
  return findEvents(paths, await readOptionsOf(options), say, onFault);
}

export async function prepareJob(files: EventFiles, options: RecoOptions): Promise<Job> {
  const event = await readEvent(files, await readOptionsOf(options));
  const experiment = experimentFor(event);
  const { values, problems } = await presetValues(experiment, options.preset);
  event.warnings.push(...problems);
  const changes = Object.fromEntries(options.set.map((text) => splitAssignment('--set', text)));
  return { event, experiment, values: withValues(experiment.chain, values, changes) };
}

/** For commands that judge results, on events of the same experiment as `first`. */
export function labelledEventOf({ event }: Job, first: Job): LabelledEvent {
  const { name, truth, experiment } = event;
  for (const warning of event.warnings.splice(0)) note(`Warning: ${warning}`);
  if (!hasLabels(truth)) throw new InputError(`${name} has no truth: put its -truth.csv or -labels.csv beside it`);
  if (experiment !== first.event.experiment)
    throw new InputError(`${name} is from ${experiment}, and ${first.event.name} from ${first.event.experiment}`);
  return { ...event, truth };
}

/** The options that shape a result and are no parameter. */
export function recordedOptions({ field, lengthUnit = 'mm', columns, detector, cells }: RecoOptions): object {
  return { field, lengthUnit, columns, detector, cells: cells && undefined };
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
    (setup(jobs[0]) === setup(jobs[jobs.length - 1]) && fitInBatch(experiment.chain, experiment.detector, measurements))
  );
}
