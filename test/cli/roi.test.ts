import { expect, test } from 'vitest';
import { workspace } from '../support/command.ts';

const { attempt, json, sagitta, text } = workspace();

test('--roi gives the tracks of the region alone, and the summary says what is counted', () => {
  sagitta('simulate trackml --pileup 3 --out events');
  expect(sagitta('reco events --out out --preset fast --roi eta=-1:2 --roi phi=0.5:3')).toContain('Only the region');
  const { options, events } = json('out/summary.json');
  const [{ name, roi, counts, reconstructible }] = events;
  expect(options.roi).toEqual({ eta: [-1, 2], phi: [0.5, 3] });
  expect(roi.wholeHits).toBeGreaterThan(2 * counts.hits);
  expect(reconstructible.text).toContain('in the region with η from −1 to 2 and φ from 0.5 to 3');
  const [head, ...rows] = text(`out/${name}-tracks.csv`)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const phis = rows.map((row) => Number(row[head.indexOf('phi')]));
  expect([phis.length > 0, phis.filter((phi) => phi < 0.45 || phi > 3.05)]).toEqual([true, []]);

  expect(attempt('reco events --out bad --roi 0:1').stderr).toContain('It takes eta=FROM:TO');
});
