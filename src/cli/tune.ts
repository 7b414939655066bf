import {
  type Objective,
  optimise,
  paretoFront,
  trainingCount,
  tunedParameters,
  usualObjective,
} from '../analysis/optimiser.ts';
import { trialsTable } from '../analysis/scan.ts';
import type { Trial } from '../analysis/trials.ts';
import { InputError } from '../event/errors.ts';
import { writePreset } from '../formats/preset.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { OutputFolder } from './folder.ts';
import {
  inputPaths,
  type Job,
  labelledEventOf,
  listEvents,
  noteCounted,
  prepareJob,
  type RecoOptions,
} from './options.ts';
import { percent } from './output.ts';
import { beginRun } from './run.ts';
import { describeSeeds, SEEDING_FILES, seedingFiles } from './seeding.ts';

interface TuneOptions extends RecoOptions {
  out: string;
  vary: string[];
  validate?: string[];
  trials: number;
  seed: number;
  efficiencyWeight: number;
  fakeWeight: number;
  timeWeight: number;
  objective?: Objective;
  seedWeight: number;
}

function describe({ efficiency, fakeRate, milliseconds, seeding, error }: Trial): string {
  const tracks = (!seeding || efficiency !== null) && `efficiency ${percent(efficiency)}, fakes ${percent(fakeRate)}`;
  return (
    error ?? [seeding && describeSeeds(seeding), tracks, `${milliseconds.toFixed(0)} ms`].filter(Boolean).join(', ')
  );
}

export async function tune(inputs: string[], options: TuneOptions): Promise<void> {
  const [given, heldOut] = [await listEvents(inputs, options), await listEvents(options.validate ?? [], options)];
  const both = heldOut.find(({ main }) => given.some((other) => other.main.name === main.name));
  if (both) throw new InputError(`${both.main.name} is given both to tune on and to validate on`);
  const jobs: Job[] = [];
  for (const files of [...given, ...heldOut]) jobs.push(await prepareJob(files, options));
  const [first] = jobs;
  const events = jobs.map((job) => labelledEventOf(job, first));
  const tuned = heldOut.length ? given.length : trainingCount(events.length);
  // A wrong --vary is refused before the folder is touched.
  tunedParameters(first.experiment, options.vary);

  const folder = await OutputFolder.open(options.out, inputPaths([...given, ...heldOut], options));
  const run = await beginRun(folder, { stem: 'tuning', files: ['preset.json', 'trials.csv', ...SEEDING_FILES] });
  const gpu = await openAnnouncedGpu().catch(run.fail);
  const { objective = usualObjective(first.experiment, options.vary) } = options;
  if (objective === 'tracks') noteCounted(first, options.reconstructible);
  else note('Tuning the efficiency of seeds, for particles with space points on three layers, with no more seeds.');
  const fakes = objective === 'seeds' ? options.seedWeight : options.fakeWeight;
  const weights = { efficiency: options.efficiencyWeight, fakes, time: options.timeWeight };
  const [training, validation] = [events.slice(0, tuned), events.slice(tuned)];
  const tuning = await optimise(
    { gpu, experiment: first.experiment, base: first.values, reconstructible: options.reconstructible },
    {
      keys: [...new Set(options.vary)],
      objective,
      weights,
      budget: options.trials,
      seed: options.seed,
      training,
      validation,
      onTrials: ({ length }) => note(`${length} of at most ${options.trials} trials`),
    },
  ).catch(run.fail);

  const { trials, best } = tuning;
  const names = { tunedOn: training.map(({ name }) => name), validatedOn: validation.map(({ name }) => name) };
  const record = {
    format: 'sagitta-tuning',
    formatVersion: 1,
    adapter: gpu.adapterName,
    objective,
    weights,
    reconstructible: options.reconstructible,
    roi: options.roi,
    ...names,
  };
  await run.finish(
    { ...record, start: trials[0], best, validation: tuning.validation, pareto: paretoFront(trials, objective) },
    {
      'preset.json': writePreset({ experiment: first.experiment.name, values: { ...first.values, ...best.values } }),
      'trials.csv': trialsTable(trials),
      ...(!best.error && (await seedingFiles(first.experiment, { ...first.values, ...best.values }))),
    },
  );
  note(
    `Best: ${Object.entries(best.values)
      .map((entry) => entry.join('='))
      .join(' ')}`,
  );
  note(`Tuned on ${training.length} events: from ${describe(trials[0])} to ${describe(best)}`);
  if (!tuning.validation) note('Not validated: give more events, or --validate.');
  else
    note(
      `On ${validation.length} unseen events: from ${describe(tuning.validation.start)} to ${describe(tuning.validation.best)}`,
    );
}
