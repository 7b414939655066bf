// `npm run bench:threads`: prints the longest thread of each kernel, and fails if one is longer than it may be.
import { Command } from 'commander';
import { type Job, jobOf, listEvents, prepareJob, type RecoOptions, withRecoOptions } from '../../src/cli/options.ts';
import { EXPERIMENTS } from '../../src/experiments/index.ts';
import { settingOf } from '../../src/experiments/simulation.ts';
import { simulateEvent } from '../../src/simulation/simulate.ts';
import { explainedKernels, faultOf } from './limits.ts';
import { openRoundCounter } from './rounds.ts';
import { survey } from './survey.ts';

interface Options extends RecoOptions {
  ends?: string | true;
  losses?: boolean;
  above: string;
}

const SAMPLES = EXPERIMENTS.flatMap((experiment) =>
  experiment.samples.map((sample) => ({ id: `${experiment.name}:${sample.name}`, experiment, sample })),
);

async function* jobsOf(input: string, options: Options): AsyncGenerator<[string, Job]> {
  const samples = SAMPLES.filter(({ id, experiment }) => [id, experiment.name, experiment.family].includes(input));
  for (const { id, experiment, sample } of samples) {
    const setting = settingOf(experiment, sample.changes);
    yield [id, await jobOf({ ...simulateEvent(setting, sample), detector: setting.detector }, options)];
  }
  if (samples.length) return;
  const [files] = await listEvents([input], options);
  yield [files.name, await prepareJob(files, options)];
}

async function report(inputs: string[], options: Options): Promise<void> {
  const counter = await openRoundCounter();
  const explained = explainedKernels();
  const ends = options.ends ? new RegExp(options.ends === true ? '' : options.ends) : undefined;
  const onRefusal = (under: string, message: string): void => console.log(`  refused at ${under}: ${message}`);
  console.log(`Loop rounds on ${counter.gpu.adapterName}: of the longest thread, and of all threads.`);
  for (const input of inputs.length ? inputs : SAMPLES.map(({ id }) => id)) {
    for await (const [name, job] of jobsOf(input, options)) {
      console.log(name);
      for (const finding of await survey(counter, job, { ends, losses: options.losses, onRefusal })) {
        const { kernel, longest, total, under } = finding;
        const fault = faultOf(finding, explained);
        if (fault) process.exitCode = 1;
        if (!fault && longest <= Number(options.above)) continue;
        const figures = `${String(longest).padStart(9)}${String(total).padStart(13)}`;
        console.log(`  ${kernel.padEnd(24)}${figures}  ${under}${fault ? `  FAILS: ${fault}` : ''}`.trimEnd());
      }
    }
  }
}

await withRecoOptions(new Command('npm run bench:threads --'))
  .argument('[inputs...]', 'families, experiments, samples as trackml:few, or files (default: every sample)')
  .option('--ends [pattern]', 'also move each slider, or each whose key matches, to both its ends')
  .option('--losses', "also run the loss diagnosis after each run, and the sliders' histograms after the first")
  .option('--above <rounds>', 'list the kernels whose longest thread has more rounds than this', '1000')
  .action(report)
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
// Dawn would keep the process alive.
process.exit();
