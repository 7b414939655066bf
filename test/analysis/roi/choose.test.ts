import { expect, test } from 'vitest';
import { densestCone, parseRoi, roiAbout } from '../../../src/analysis/roi/choose.ts';
import { boundsOf, isWithin } from '../../../src/event/roi.ts';

test('a range of φ that ends below its start wraps round, as does one that goes past π', () => {
  for (const phi of ['3:-3', [3, 3.28]]) {
    const holds = (angle) => isWithin(boundsOf(parseRoi({ phi })), { eta: 4, phi: angle });
    expect([2.99, 3.1, -3.1, -2.99, 0].map(holds)).toEqual([false, true, true, false, false]);
  }
  expect(roiAbout({ theta: Math.PI / 2, phi: 3.1 }, 0.2)).toEqual({ eta: [-0.2, 0.2], phi: [2.9, -2.98] });
});

test.each([
  [{ eta: '2:1' }, 'from a lower value to a higher one, not "2:1"'],
  [{ eta: '1:' }, 'be two numbers'],
  [{ eta: [0, '1'] }, 'be two numbers'],
  [{ phi: '0:90' }, 'within ±6.3 radians'],
  [{ phi: [1, 1] }, 'have a width'],
  [{ theta: '0:1' }, 'a region has no "theta"'],
])('%j is refused', (given, cause) => expect(() => parseRoi(given)).toThrow(cause));

test('the densest cone may straddle ±π, and one wild fit does not outweigh it', () => {
  const track = (phi, pt, status = 0) => ({ phi, theta: Math.PI / 2, qop: 1 / pt, status });
  const axis = densestCone([track(0, 900), track(3, 6), track(-3, 6), track(1, 9, 2), track(1, 9, 2)]);
  expect(Math.abs(axis.phi)).toBeCloseTo(Math.PI);
  expect(axis.theta).toBeCloseTo(Math.PI / 2);
});
