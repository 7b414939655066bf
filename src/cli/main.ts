import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { messageOf } from '../event/errors.ts';
import { MAX_PILEUP } from '../simulation/simulate.ts';
import { bench } from './bench.ts';
import { wholeNumber, withRecoOptions } from './options.ts';
import { reco } from './reco.ts';
import { serve } from './serve.ts';
import { simulate } from './simulate.ts';

// The launcher in bin/ has been stopped.
process.on('disconnect', () => process.exit(1));

const program = new Command('sagitta')
  .description(`${description}\nWith no command, it serves the app on this machine and opens it.`)
  .version(version)
  .exitOverride()
  .configureOutput({
    outputError: (text, write) => write(`${messageOf(text.replace(/^error:/, 'sagitta:').trim())}\n`),
  })
  .option('--port <number>', 'the port to serve on', wholeNumber(0, 65535))
  .option('--no-open', 'do not open a browser')
  .allowExcessArguments()
  .action((options, { args: [unknown] }: Command) =>
    unknown ? program.error(`error: there is no command "${unknown}": see sagitta --help`) : serve(options),
  );

const command = (usage: string, summary: string): Command =>
  program.command(usage).description(summary).allowExcessArguments(false);

withRecoOptions(command('reco <input...>', 'reconstruct the events in files or folders'))
  .requiredOption('--out <folder>', 'where to write the results')
  .action(reco);

withRecoOptions(command('bench <input>', 'time the whole chain on one event'))
  .option('--runs <number>', 'timed runs after the warm-up', wholeNumber(1, 1000), 5)
  .option('--json', 'print one JSON object')
  .action(bench);

command('simulate <experiment>', 'write simulated events, with their truth')
  .requiredOption('--out <folder>', 'where to write the events')
  .option('--seed <number>', "the first event's seed; the others count on from it", wholeNumber(0, 999_999_999), 1)
  .option('--events <number>', 'how many events', wholeNumber(1, 1_000_000), 1)
  .option('--pileup <number>', 'collisions in each event', wholeNumber(0, MAX_PILEUP))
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
