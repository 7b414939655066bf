// The package as a stranger gets it, installed outside the checkout.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'sagitta-'));
afterAll(() => rmSync(root, { recursive: true }));

const run = (line, cwd) => execSync(line, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 400_000 });
const [, example] = readFileSync('docs/library.md', 'utf8').match(/```js\n(.*?)```/s);

const SOURCES = {
  tarball() {
    run(`npm pack --pack-destination "${root}"`);
    return join(
      root,
      readdirSync(root).find((name) => name.endsWith('.tgz')),
    );
  },
  git() {
    const repository = join(root, 'repository');
    const ignored = ['.git', ...readFileSync('.gitignore', 'utf8').split(/\/?\r?\n/)];
    for (const name of readdirSync('.').filter((other) => !ignored.includes(other)))
      cpSync(name, join(repository, name), { recursive: true });
    run(
      'git init -q && git add . && git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm test',
      repository,
    );
    return `git+${pathToFileURL(repository)}`;
  },
};

describe.each(Object.keys(SOURCES))('installed from a %s source', (source) => {
  const cwd = join(root, source);

  test('the command reconstructs an event', { timeout: 500_000 }, () => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    run(`npm install --prefer-offline --no-audit --no-fund "${SOURCES[source]()}"`, cwd);
    run('npx sagitta simulate belle2 --out events && npx sagitta reco events --out out', cwd);
    expect(
      JSON.parse(readFileSync(join(cwd, 'out/summary.json'), 'utf8')).events[0].quality.efficiency,
    ).toBeGreaterThan(0.7);
  });

  test('the command opens a ROOT file', () => {
    expect(run(`npx sagitta reco "${resolve('test/fixtures/root/acts.root.gz')}" --out root`, cwd)).toMatch(
      /acts-2: 16 hits/,
    );
  });

  test('the server has the app on loopback, and nothing else', async () => {
    const server = spawn(process.execPath, ['node_modules/sagitta/bin/sagitta.js', '--no-open', '--port', '0'], {
      cwd,
    });
    try {
      const [, port] = String((await once(server.stdout, 'data'))[0]).match(/http:\/\/127\.0\.0\.1:(\d+)\//);
      const status = async (path) =>
        (await once(get({ host: '127.0.0.1', port, path }), 'response'))[0].resume().statusCode;
      for (const path of ['/', '/service-worker.js', '/gallery/panda.webp']) expect(await status(path), path).toBe(200);
      for (const path of [
        '/package.json',
        '/../cli/main.js',
        '/%2e%2e/%2e%2e/package.json',
        '/..%2fcli%2fmain.js',
        '/%',
      ])
        expect(await status(path), path).toBe(404);
    } finally {
      server.kill();
    }
  });

  test('the example of the docs has types, and a wrong call does not pass them', () => {
    writeFileSync(join(cwd, 'typed.ts'), `${example}// @ts-expect-error\nsimulate('trackml', { seed: 'one' });\n`);
    expect(
      run(`"${resolve('node_modules/.bin/tsc')}" --noEmit --strict --module nodenext --target es2023 typed.ts`, cwd),
    ).toBe('');
  });
});

test('the example of the docs runs, and ends', () => {
  const cwd = join(root, 'tarball');
  writeFileSync(join(cwd, 'example.js'), example);
  const rows = run('node example.js', cwd)
    .match(/^[\d. ]+$/gm)
    .map((row) => row.split(' ').map(Number));
  const [[, all, efficiency, stiffest], [, fewer, less, same]] = rows;
  expect(efficiency).toBeGreaterThan(0.98);
  expect([fewer < all, less < 0.6]).toEqual([true, true]);
  expect(same).toBeCloseTo(stiffest, 1);
});
