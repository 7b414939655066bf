import { expect, test } from 'vitest';
import { defaultsOf, withValues } from '../../src/engine/chain.ts';
import { readDetector } from '../../src/formats/detector-file.ts';
import { parseLesson } from '../../src/formats/lesson.ts';
import { parsePreset } from '../../src/formats/preset.ts';
import { sourceOfBytes } from '../../src/formats/source.ts';
import { fileActions } from '../../src/store/files.ts';
import { testWorkbench } from '../store/workbench.ts';
import { bytesOf, read } from '../support/files.ts';
import { trackml } from '../support/helpers.ts';

const DETECTOR = `/* My tracker */
{
  "format": "sagitta-detector", "version": 1,
  "field": {"strength": 2, "profile": null, "unit": "T"}, // in tesla
  "beamSpot": null,
  "layers": [
    {"shape": "Cylinder", "Position": 35, "low": -400, "high": "4e2", "name": null, "materail": 0.5, "sigmaU": null},
  ],
}`;
const IGNORED =
  /ignored the unknown keys "unit" in field \(.*\), "materail" in layers.0 \(the nearest known key is "material"\)/;
const PRESET = `{"format": "sagitta-preset", "version": 1, "experiment": "TrackML", "author": "me",
  "values": {"links.minPt": null, "fit.method": "Scalar",}}`;
const LESSON = `{"format": "sagitta-lesson", "version": 1, "title": "T", "summary": null, // draft
  "steps": [{"title": "a", "text": "b", "link": "#v=1&experiment=trackml&seed=1&pileup=1", "controls": null, "cheks": []},]}`;

const detectorOf = (text, warn) => readDetector(sourceOfBytes('d.json', bytesOf(text)), warn);

test('a detector reads as if it had no slips, and its unknown keys are reported', async () => {
  const warnings = [];
  const layers = [{ shape: 'cylinder', position: 35, low: -400, high: 400 }];
  const clean = JSON.stringify({ format: 'sagitta-detector', version: 1, field: 2, layers });
  expect(await detectorOf(DETECTOR, (text) => warnings.push(text))).toEqual(await detectorOf(clean));
  expect(warnings).toEqual([expect.stringMatching(IGNORED)]);
  const event = await read({ 'a-hits.csv': 'x,y,z\n35,0,0\n', 'detector.json': DETECTOR });
  expect(event.warnings[0]).toMatch(IGNORED);
});

test.each([
  ['"low": -400', '"low": null', 'layers.0.low'],
  ['"sigmaU": null', '"sigmaU": NaN', 'layers.0.sigmaU'],
  ['"Cylinder"', '"tube"', 'layers.0.shape'],
  ['"Position"', '"postion"', /layers.0.position: .*"postion" in layers.0 \(the nearest known key is "position"\)/],
])('a detector with %s changed to %s is refused', (from, to, message) =>
  expect(detectorOf(DETECTOR.replace(from, to))).rejects.toThrow(message),
);

test('a preset takes any case, and a null leaves its cut alone', async () => {
  const { experiment, values } = await parsePreset('p.json', PRESET);
  expect([experiment, values]).toEqual(['trackml', { 'fit.method': 'Scalar' }]);
  expect(withValues(trackml.chain, defaultsOf(trackml.chain), values)['fit.method']).toBe('scalar');
});

test('a lesson takes nulls', async () =>
  expect(await parseLesson('l.json', LESSON)).toMatchObject({ steps: [{ controls: [], checks: [] }] }));

test.each([
  ['mine.json', DETECTOR, IGNORED],
  ['p.json', PRESET, /^p.json: ignored the unknown key "author"/],
  ['l.json', LESSON, /^l.json: ignored the unknown key "cheks" in steps.0 \(the nearest known key is "checks"\)/],
])('the app opens %s, and reports what it ignored', async (name, text, message) => {
  const workbench = testWorkbench();
  await workbench.attach(fileActions).openFiles([new File([text], name)]);
  expect(workbench.getState().notices).toMatchObject([{ kind: 'warning', text: expect.stringMatching(message) }]);
});
