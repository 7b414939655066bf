// Loaded by bench-against.mjs before a build's command, to note the processor time of each run of the chain. It reaches
// the runner through the library, so it works on commits that know nothing of it.
import { writeSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const NOTES = 3;
const { Runner } = await import(new URL('library.js', pathToFileURL(process.argv[1])).href);
const { run } = Runner.prototype;

/** @param {unknown[]} given */
Runner.prototype.run = async function (...given) {
  const before = process.cpuUsage();
  const result = await run.apply(this, given);
  const { user, system } = process.cpuUsage(before);
  writeSync(NOTES, `${(user + system) / 1000}\n`);
  return result;
};
