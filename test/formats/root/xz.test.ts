import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { unxz } from '../../../src/formats/root/xz.ts';

test('a block of several chunks unpacks', () => {
  const out = new Uint8Array(5_000_000);
  expect(unxz(readFileSync(new URL('../../fixtures/root/chunks.xz', import.meta.url)), out)).toBe(true);
  expect(out.findIndex((byte, i) => byte !== ((i % 1000) ** 2 + (i >> 20)) % 251)).toBe(-1);
});
