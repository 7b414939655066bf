#!/usr/bin/env node
// Runs the command in a child process, to keep Dawn's and the drivers' start-up chatter off standard error. They write
// it from native code, where Node cannot intercept it. SAGITTA_VERBOSE=1 lets it through.
import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const CHATTER = /^(Warning: |WARNING: |MESA|libEGL | - While | {4}at \w+ \(\.\.|\s*$)/;
const built = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

if (!existsSync(built)) {
  console.error('sagitta: the command is not built: run npm run build');
  process.exit(1);
}
const child = fork(built, process.argv.slice(2), { stdio: ['inherit', 'inherit', 'pipe', 'ipc'] });
if (child.stderr) {
  createInterface(child.stderr).on('line', (line) => {
    if (process.env.SAGITTA_VERBOSE || !CHATTER.test(line)) console.error(line);
  });
}
child.on('close', (status, signal) => {
  if (signal && signal !== 'SIGINT') console.error(`sagitta: stopped by ${signal}`);
  process.exitCode = status ?? 1;
});
