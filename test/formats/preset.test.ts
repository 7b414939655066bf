import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePreset, writePreset } from '../../src/formats/preset.ts';
import { between, SEEDED } from '../support/properties.ts';

describe('presets', () => {
  test('version 1 opens whole', async () => {
    const stored =
      '{"format":"sagitta-preset","version":1,"experiment":"trackml","values":{"links.minPt":0.5,"fit.method":"scalar"}}';
    const preset = { experiment: 'trackml', values: { 'links.minPt': 0.5, 'fit.method': 'scalar' } };
    expect(await parsePreset('p.json', stored)).toEqual(preset);
    expect(JSON.parse(writePreset(preset))).toEqual(JSON.parse(stored));
  });

  test.each([
    ['{\n"format" 1}', /p.json, line 2: not JSON/],
    ['[]', /p.json: not a preset/],
    [
      '{"format":"sagitta-preset","version":2,"experiment":"trackml","values":{}}',
      /has version 2, and this Sagitta reads up to 1/,
    ],
  ])('%s is refused', (text, message) => expect(parsePreset('p.json', text)).rejects.toThrow(message));
});

test('a preset comes back as it was', () => {
  const values = fc.dictionary(
    fc.stringMatching(/^[a-z]+\.[a-z]+$/),
    fc.oneof(between(-9, 9), fc.boolean(), fc.string()),
  );
  return fc.assert(
    fc.asyncProperty(
      values,
      async (given) =>
        void expect((await parsePreset('p', writePreset({ experiment: 'cms', values: given }))).values).toEqual(given),
    ),
    SEEDED,
  );
});
