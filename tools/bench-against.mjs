// Times this checkout against another commit. A machine's speed varies, so the two run in turn, and the result is a
// ratio. See "Against another commit" in docs/performance.md.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';

/** @typedef {{ adapter: string, medianMs: number, cpuMs: number, tracks: number, events?: number, stages: Record<string, number> }} Timing */

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const COMMAND = 'dist/cli/main.js';

/** @param {string[]} words */
const git = (...words) => execFileSync('git', words, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' }).trim();

/** @param {string} folder */
function build(folder) {
  const vite = join(folder, 'node_modules/vite/bin/vite.js');
  execFileSync(process.execPath, [vite, 'build', '--ssr', '--logLevel', 'warn'], {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  });
}

/** @param {string} folder */
const packagesOf = (folder) => readFileSync(join(folder, 'package-lock.json'), 'utf8');

/**
 * The folder of a build: the one given, or one under `.bench/` for a commit, which is kept for the next time.
 * @param {string} base
 */
function builtFolder(base) {
  if (existsSync(join(base, COMMAND))) return resolve(base);
  let commit;
  try {
    commit = git('rev-parse', '--verify', '--end-of-options', `${base}^{commit}`);
  } catch {
    throw new Error(`${base} is neither a commit nor a folder with ${COMMAND}`);
  }
  const folder = join(ROOT, '.bench', commit);
  const [archive, stamp] = [join(folder, 'source.tar'), join(folder, 'built')];
  if (existsSync(stamp)) return folder;
  console.error(`Building ${base} in ${folder}.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  git('archive', '--output', archive, commit);
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  rmSync(archive);
  if (packagesOf(folder) === packagesOf(ROOT))
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  else execFileSync('npm', ['ci', '--ignore-scripts'], { cwd: folder, stdio: ['ignore', 2, 2] });
  build(folder);
  // Biome refuses a second configuration inside the checkout.
  rmSync(join(folder, 'biome.json'), { force: true });
  writeFileSync(stamp, '');
  return folder;
}

/** @param {number[]} values */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * @param {string} folder
 * @param {string[]} words for `sagitta bench`.
 * @returns {Timing}
 */
function time(folder, words) {
  const hook = new URL('time-runs.mjs', import.meta.url).href;
  const { status, output } = spawnSync(
    process.execPath,
    ['--import', hook, join(folder, COMMAND), 'bench', ...words, '--json'],
    { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe', 'pipe'] },
  );
  const [, printed, complaints, notes] = output.map(String);
  if (status !== 0) throw new Error(`the build in ${folder} failed: ${complaints.trim().split('\n').at(-1)}`);
  const timing = JSON.parse(printed);
  // The runs before these warm up, or calibrate.
  return { ...timing, cpuMs: median(notes.trim().split('\n').map(Number).slice(-timing.runs)) };
}

/**
 * A line of the report. Its ratio is the median of each round's own, which drifts less than the times do.
 * @param {string} name
 * @param {Timing[][]} rounds
 * @param {(timing: Timing) => number | undefined} of
 */
function lineOf(name, rounds, of) {
  const times = [0, 1].map((side) => median(rounds.map((pair) => of(pair[side]) ?? 0)));
  const ratios = rounds.map(([base, own]) => (of(own) ?? 0) / (of(base) ?? 0));
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((r) => r.toFixed(2));
  const ratio = times.every(Boolean) ? `  ratio ${middle} (${least} to ${most})` : '';
  return `  ${name.padEnd(20)}${times.map((ms) => `${ms.toFixed(1).padStart(10)} ms`).join('')}${ratio}`;
}

/** @param {string} text */
function roundsOf(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

const command = new Command('npm run bench:against --')
  .argument('<base>', 'a commit, or a folder in which one is built')
  .argument('<inputs...>', 'files or folders of events, each timed by itself; then any flags of sagitta bench')
  .option('--rounds <number>', 'how often each side runs', roundsOf, 3)
  .option('--stages', "also compare each stage's time")
  .option('--no-build', 'take this checkout as it was last built')
  .allowUnknownOption()
  .parse();
const options = command.opts();
const [base, ...rest] = command.args;
const firstFlag = rest.findIndex((word) => word.startsWith('-'));
const inputs = firstFlag < 0 ? rest : rest.slice(0, firstFlag);
const flags = rest.slice(inputs.length);

try {
  if (!inputs.length) throw new Error('name an input before the flags');
  const folders = [builtFolder(base), ROOT];
  if (options.build) build(ROOT);
  for (const input of inputs) {
    const rounds = Array.from({ length: options.rounds }, (_, round) => {
      // Each side goes first in turn.
      const pair = (round % 2 ? folders.toReversed() : folders).map((folder) => time(folder, [input, ...flags]));
      return round % 2 ? pair.toReversed() : pair;
    });
    const [before, after] = rounds[0];
    if (before.adapter !== after.adapter)
      throw new Error(`${base} ran on ${before.adapter}, and this on ${after.adapter}`);
    if ((before.events ?? 1) !== (after.events ?? 1))
      throw new Error(
        `${base} timed ${before.events} events, and this ${after.events}: give a --batch that both can take`,
      );
    console.log(`${[input, ...flags].join(' ')} on ${after.adapter}`);
    console.log(`  ${base}, with ${before.tracks} tracks, and then this checkout, with ${after.tracks}:`);
    console.log(lineOf('wall time', rounds, ({ medianMs }) => medianMs));
    console.log(lineOf('CPU time', rounds, ({ cpuMs }) => cpuMs));
    for (const name of options.stages ? Object.keys({ ...before.stages, ...after.stages }) : [])
      console.log(lineOf(name, rounds, ({ stages }) => stages[name]));
  }
} catch (error) {
  command.error(`bench:against: ${/** @type {Error} */ (error).message}`);
}
