import { Command, CommanderError, Option } from 'commander';
import { description, version } from '../../package.json';
import { DEFAULT_SEED_WEIGHT, DEFAULT_WEIGHTS, OBJECTIVES } from '../analysis/optimiser.ts';
import { MAX_EVENTS } from '../engine/batch.ts';
import { messageOf } from '../event/errors.ts';
import { EXPERIMENTS, findExperiment } from '../experiments/index.ts';
import { writeDetector } from '../formats/detector-file.ts';
import { note } from './adapter.ts';
import { align, residuals } from './align.ts';
import { bench } from './bench.ts';
import { calibrate } from './calibrate.ts';
import { PILEUP, SEED, WEIGHT, WORKGROUP_SIZE, wholeNumber } from './checks.ts';
import { compare } from './compare.ts';
import { merge } from './merge.ts';
import { numberBy, repeatable, withRecoOptions } from './options.ts';
import { checkWritable } from './output.ts';
import { describeParameters } from './parameters.ts';
import { reco } from './reco.ts';
import { roiOption } from './roi.ts';
import { scan } from './scan.ts';
import { printSeeding } from './seeding.ts';
import { serve } from './serve.ts';
import { parseShard } from './shards.ts';
import { simulate } from './simulate.ts';
import { tune } from './tune.ts';

// The launcher in bin/ has been stopped.
process.on('disconnect', () => process.exit(1));

const program = new Command('sagitta')
  .description(`${description}\nWith no command, it serves the app on this machine and opens it.`)
  .version(version)
  .exitOverride()
  .configureOutput({
    outputError: (text, write) => write(`${messageOf(text.replace(/^error:/, 'sagitta:').trim())}\n`),
  })
  .option('--port <number>', 'the port to serve on', numberBy(wholeNumber(0, 65535)))
  .option('--no-open', 'do not open a browser')
  .allowExcessArguments()
  .hook('preAction', async (_, chosen) => {
    const { out } = chosen.opts<{ out?: string }>();
    if (out !== undefined) await checkWritable(out);
  })
  .action((options, { args: [unknown] }: Command) =>
    unknown ? program.error(`error: there is no command "${unknown}": see sagitta --help`) : serve(options),
  );

const SHARD = ['--shard <I/N>', 'do only the I-th of N parts, for sagitta merge to join', parseShard] as const;

const command = (usage: string, summary: string): Command =>
  program.command(usage).description(summary).allowExcessArguments(false);

withRecoOptions(command('reco <input...>', 'reconstruct the events in files or folders'))
  .addOption(roiOption())
  .requiredOption('--out <folder>', 'where to write the results')
  .option(
    '--batch <number>',
    'the most small events to reconstruct at once',
    numberBy(wholeNumber(1, MAX_EVENTS)),
    MAX_EVENTS,
  )
  .addOption(
    new Option('--format <format>', 'tables for each event, or three for all events')
      .choices(['csv', 'parquet'])
      .default('csv'),
  )
  .option('--phoenix', 'also write each event as JSON for the Phoenix display')
  .option(...SHARD)
  .action(reco);

withRecoOptions(command('compare <input...>', "judge another tracker's tracks beside ours, by the same rule"))
  .requiredOption('--out <folder>', 'where to write compare.json and the tables')
  .option('--with <path>', "a table of hit_id,track_id, or a folder of them (default: the input's own tracks)")
  .addOption(new Option('--collection <name>', "which of the input's own collections of tracks").conflicts('with'))
  .action(compare);

withRecoOptions(command('scan <input...>', 'try a grid of values for one parameter or two, on events with truth'))
  .addOption(roiOption())
  .requiredOption('--out <folder>', 'where to write scan.csv and scan.json')
  .requiredOption('--vary <stage.parameter[=values]>', 'as a,b,c or low:high:steps; may be given twice', repeatable)
  .option(...SHARD)
  .action(scan);

withRecoOptions(command('tune <input...>', 'optimise parameters on events with truth'))
  .addOption(roiOption())
  .requiredOption('--out <folder>', 'where to write preset.json, trials.csv and tuning.json')
  .requiredOption('--vary <stage.parameter>', 'a parameter to tune; may be repeated', repeatable)
  .option(
    '--validate <input>',
    'events to validate on (default: the last third of the input); may be repeated',
    repeatable,
  )
  .option('--trials <number>', 'the most sets of values to try', numberBy(wholeNumber(2, 100_000)), 60)
  .option('--seed <number>', 'seeds the first, scattered trials', numberBy(SEED), 1)
  .option('--efficiency-weight <number>', 'what efficiency counts for', numberBy(WEIGHT), DEFAULT_WEIGHTS.efficiency)
  .option('--fake-weight <number>', 'what the fake rate costs', numberBy(WEIGHT), DEFAULT_WEIGHTS.fakes)
  .option(
    '--time-weight <number>',
    'what the time costs, relative to that at the start',
    numberBy(WEIGHT),
    DEFAULT_WEIGHTS.time,
  )
  .addOption(
    new Option('--objective <name>', "what to judge (default: seeds if only the seeding's parameters vary)").choices(
      OBJECTIVES,
    ),
  )
  .option('--seed-weight <number>', 'what more seeds than at the start cost', numberBy(WEIGHT), DEFAULT_SEED_WEIGHT)
  .action(tune);

withRecoOptions(
  command('calibrate <input...>', "measure a detector's field, material and resolutions from true crossings"),
).action(calibrate);

withRecoOptions(command('residuals <input...>', 'measure planes in a beam: their residuals, and one under test'))
  .requiredOption('--out <folder>', 'where to write the tables')
  .action(residuals);

withRecoOptions(command('align <input...>', 'align planes in a beam with their own tracks, and then measure them'))
  .requiredOption('--out <folder>', 'where to write aligned-detector.json and the tables')
  .action(align);

command('experiments', 'list the experiments').action(() =>
  note(EXPERIMENTS.map(({ name, title }) => name.padEnd(14) + title).join('\n')),
);

command('parameters <experiment>', "list an experiment's parameters, passes and presets").action((name) =>
  note(describeParameters(findExperiment(name))),
);

command('detector <experiment>', "print an experiment's detector as JSON, to start your own from").action((name) =>
  note(writeDetector(findExperiment(name).detector).trimEnd()),
);

withRecoOptions(command('acts-seeding', "print the settings of ACTS's seeding as JSON, or as Python for ACTS"))
  .option('--python', 'print the Python')
  .action(printSeeding);

command('merge <folder...>', 'join the shards of a reco or a scan')
  .requiredOption('--out <folder>', 'where to write the whole')
  .action(merge);

withRecoOptions(command('bench <input>', 'time the whole chain on one event'))
  .addOption(roiOption())
  .option('--runs <number>', 'timed runs after the warm-up', numberBy(wholeNumber(1, 1000)), 5)
  .option('--batch <number>', 'time this many small events as one batch', numberBy(wholeNumber(1, MAX_EVENTS)), 1)
  .option('--workgroup-size <number>', 'threads in a workgroup (default: 64)', numberBy(WORKGROUP_SIZE))
  .option('--json', 'print one JSON object')
  .action(bench);

command('simulate <experiment>', 'write simulated events, with their truth, for an experiment or a detector file')
  .option('--detector <file>', 'the detector, for the experiment custom')
  .requiredOption('--out <folder>', 'where to write the events')
  .option('--seed <number>', "the first event's seed; the others count on from it", numberBy(SEED), 1)
  .option('--events <number>', 'how many events', numberBy(wholeNumber(1, 1_000_000)), 1)
  .option('--pileup <number>', 'collisions in each event', numberBy(PILEUP))
  .option('--samples', "also write a chamber's raw samples, from which reco then starts")
  .option(
    '--set <name=value>',
    'change the simulation, as simulation.field=1 or gun.count=10; may be repeated',
    repeatable,
  )
  .action(simulate);

const status = await program.parseAsync().then(
  () => 0,
  (error) => {
    if (error instanceof CommanderError) return error.exitCode;
    console.error(`sagitta: ${messageOf(error)}`);
    return 1;
  },
);
// An open GPU would keep Node alive. Pipes are written asynchronously on some systems, so they are drained first.
process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
