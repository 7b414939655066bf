import { describe, expect, test } from 'vitest';
import { planSteps, withKnownValues, withValues } from '../../src/engine/chain.ts';
import { trackml, valuesOf } from '../support/helpers.ts';

const { chain } = trackml;
describe('values', () => {
  test("a pass takes the tighter of its own cut and its stage's", () => {
    const steps = planSteps(chain, valuesOf({ 'links.minPt': 0.5, 'links.maxD0': 0.3 }));
    const cutsOf = (id) => steps.find((step) => step.id === id).values;
    expect(cutsOf('stiff links')).toMatchObject({ minPt: 0.8, maxD0: 0.1 });
    expect(cutsOf('displaced tracklets')).toMatchObject({ minPt: 0.5, maxD0: 0.3 });
  });

  test('a stage that is loosened past its default takes the loosest pass with it, or all for a limit of the detector', () => {
    const steps = planSteps(chain, valuesOf({ 'links.minPt': 0.07, 'links.maxD0': 60, 'links.maxZ0': 400 }));
    const cutsOf = (id) => steps.find((step) => step.id === id).values;
    expect(cutsOf('stiff links')).toMatchObject({ minPt: 0.8, maxD0: 0.1, maxZ0: 180 });
    expect(cutsOf('softest links')).toMatchObject({ minPt: 0.07, maxD0: 1, maxZ0: 270 });
    expect(cutsOf('displaced links')).toMatchObject({ minPt: 0.15, maxD0: 60, maxZ0: 400 });
  });

  test('a raised minimum pT skips the passes that it leaves nothing to do', () => {
    const passes = (changes) => [
      ...new Set(planSteps(chain, valuesOf(changes)).flatMap(({ pass }) => pass?.name ?? [])),
    ];
    expect(passes({ 'links.minPt': 1 })).toEqual(['stiff', 'other', 'displaced', 'short']);
    expect(passes({ 'links.minPt': 0.5 })).toEqual(['stiff', 'medium', 'other', 'displaced', 'short']);
    expect(passes({ 'links.minPt': 1, 'stiff.enabled': false })).toEqual(['medium', 'other', 'displaced', 'short']);
  });

  test.each([
    [{ 'links.minPt': '' }, 'links.minPt must be a number from 0.05 to 10 GeV, not ""'],
    [{ 'links.minPt': 'NaN' }, 'not "NaN"'],
    [{ 'links.minPt': 11 }, 'not "11"'],
    [{ 'finding.maxHoles': 1.5 }, 'a whole number'],
    [{ 'fit.method': 'constructor' }, 'one of kalman, scalar'],
    [{ 'links.minpt': 1 }, 'there is no parameter "links.minpt": try links.minPt'],
  ])('%o is refused', (changes, message) => {
    expect(() => withValues(chain, valuesOf(), changes)).toThrow(message);
  });

  test('of stored values the unknown are reported and the rest applied', () => {
    const { values, problems } = withKnownValues(chain, valuesOf(), { 'no.such': 1, 'links.minPt': 2 });
    expect(values['links.minPt']).toBe(2);
    expect(problems).toEqual([expect.stringContaining('"no.such"')]);
  });
});
