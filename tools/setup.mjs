// Installs and builds what `npm start`, `npm test` and `npm pack` need, where it is missing.
// Plain JavaScript, as it runs before any install.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { findBrowser } from './browser.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @type {(command: string) => boolean} */
const succeeds = (command) => spawnSync(command, { shell: true, stdio: 'inherit' }).status === 0;

/** @type {(path: string) => number} */
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(message: string) => never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

// npm prepares a package when it packs it or installs it from git, and after `npm ci`, which needs no build.
const isPreparing = process.argv.includes('--prepare');
if (isPreparing && process.env.npm_command === 'ci') process.exit(0);

if (
  isPreparing
    ? !changed('node_modules/vite')
    : changed('node_modules/.package-lock.json') < changed('package-lock.json')
) {
  if (!succeeds('npm ci --include=dev --global=false --no-audit --no-fund'))
    fail('The packages could not be installed: see above.');
}

if (isPreparing || process.argv.includes('--build')) {
  const sources = ['src', 'shaders', 'lessons', 'public', 'tools'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => `${folder}/${path}`),
  );
  // The types are built last.
  const built = changed('dist/types/cli/library.d.ts');
  const isStale = [...sources, 'index.html', 'package.json', 'package-lock.json', 'vite.config.ts'].some(
    (path) => changed(path) >= built,
  );
  if (isStale && !succeeds('npm run --silent build 1>&2')) fail('The build failed: see above.');
}

if (process.argv.includes('--browser') && !(await findBrowser())) {
  const hasApt = changed('/etc/debian_version') > 0;
  if (hasApt && process.getuid?.() === 0) {
    succeeds(
      'apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium',
    );
  }
  if (!(await findBrowser())) succeeds('npx playwright install chromium --no-shell');
  if (!(await findBrowser())) {
    const how = hasApt ? 'Run `sudo apt-get install chromium`' : 'Install Chrome or Chromium';
    fail(`The tests need a browser. ${how}, or set SAGITTA_BROWSER to the path of one, and run \`npm test\` again.`);
  }
}
