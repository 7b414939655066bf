import { expect, test } from 'vitest';
import { tracksNotIn } from '../../src/analysis/compare.ts';

const track = (...hits) => ({ hits, status: 0 });

test('a track is gained or lost only if no other shares most of its hits', () => {
  expect(tracksNotIn([track(0, 1, 2, 3), track(4, 5, 6), track(7, 8, 9)], [track(1, 2, 3), track(6, 7)], 10)).toEqual([
    1, 2,
  ]);
});

test('a counterpart is found though its hits are on other tracks too', () => {
  expect(tracksNotIn([track(0, 1, 2)], [track(0, 1, 2), track(0, 1, 3, 4, 5)], 6)).toEqual([]);
});
