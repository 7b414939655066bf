// The flag --roi, and what a summary says of it.
import { InvalidArgumentError, Option } from 'commander';
import { parseRoi } from '../analysis/roi/choose.ts';
import type { Measurements } from '../event/event.ts';
import type { Roi } from '../event/roi.ts';

export interface RoiSummary extends Roi {
  /** The event's `counts.hits` are only those near the region. */
  wholeHits: number;
  text: string;
}

function roiList(text: string, earlier?: Roi): Roi | undefined {
  const pairs = text.split(',').map((pair) => pair.split(/=(.*)/s));
  if (pairs.some(([, range]) => range === undefined))
    throw new InvalidArgumentError('It takes eta=FROM:TO, phi=FROM:TO or both, as eta=0:2,phi=1:1.5.');
  return parseRoi({ ...earlier, ...Object.fromEntries(pairs.map(([name, range]) => [name.trim(), range])) });
}

export function roiOption(): Option {
  const help = 'reconstruct only the tracks in this wedge, with phi in radians; either range may be left out';
  return new Option('--roi <eta=from:to,phi=from:to>', help).argParser(roiList);
}

export function summariseRoi({ hits, cutout }: Measurements): RoiSummary | undefined {
  return (
    cutout && {
      ...cutout.roi,
      wholeHits: cutout.wholeHits,
      text: `Only the region with ${cutout.text} is reconstructed, from the ${hits.count} of ${cutout.wholeHits} hits that lie near it. Tracks, vertices and figures are of that region alone`,
    }
  );
}
