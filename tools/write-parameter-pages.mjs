// Rewrites docs/parameters from the built command.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';

/** @param {string[]} words */
const sagitta = (...words) => execFileSync(process.execPath, ['bin/sagitta.js', ...words], { encoding: 'utf8' });

mkdirSync('docs/parameters', { recursive: true });
for (const [name] of sagitta('experiments').matchAll(/^\S+/gm))
  writeFileSync(`docs/parameters/${name}.md`, sagitta('parameters', name));
