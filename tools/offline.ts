// Writes the service worker, with the list of the site's files, so that it changes whenever one of them does.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Plugin } from 'vite';

export function offline(): Plugin {
  return {
    name: 'sagitta-offline',
    apply: (_, { command, isSsrBuild }) => command === 'build' && !isSsrBuild,
    writeBundle({ dir = '' }) {
      const files = readdirSync(dir, { recursive: true, encoding: 'utf8' })
        .filter((path) => statSync(join(dir, path)).isFile())
        .sort();
      const hash = createHash('sha1');
      for (const path of files) hash.update(readFileSync(join(dir, path)));
      const site = { version: hash.digest('hex').slice(0, 12), files: files.map((path) => path.replaceAll(sep, '/')) };
      const worker = readFileSync(new URL('./service-worker.js', import.meta.url), 'utf8');
      writeFileSync(join(dir, 'service-worker.js'), `const SITE = ${JSON.stringify(site)};\n${worker}`);
    },
  };
}
