import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const node = (...words) => spawnSync(process.execPath, words, { encoding: 'utf8' });
const against = (...words) => node('tools/bench-against.mjs', '--no-build', '--rounds', '1', ...words);

test('two builds run on the same input and flags, and are compared in wall and CPU time', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sagitta-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  node('bin/sagitta.js', 'simulate', 'telescope', '--pileup', '5', '--out', join(folder, 'events'));
  const { stdout } = against('.', join(folder, 'events'), '--runs', '1');
  expect(stdout).toMatch(/--runs 1 on \w.*\n.*with (\d+) tracks, and then this checkout, with \1:/);
  for (const name of ['wall', 'CPU']) {
    const [, base, own, ratio] = stdout.match(`${name} time +(\\S+) ms +(\\S+) ms +ratio (\\S+)`).map(Number);
    expect(ratio / (own / base)).toBeCloseTo(1, 0.5);
  }
});

test('a base that is neither a commit nor a build is refused in one line', () => {
  const { status, stderr } = against('no-such-commit', 'events');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^bench:against: no-such-commit is neither .*\n$/)]);
});
