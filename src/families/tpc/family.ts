// A time projection chamber: a drum of gas, read out on rows of pads.
import { type Detector, inSector, type Layer } from '../../event/detector.ts';
import { countTo, quantile } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import type { Family } from '../family.ts';
import { drawing } from './drawing.ts';
import { MAX_ROWS, READOUT, tpcOf, unpackAddress } from './geometry.ts';
import { simulate } from './simulation.ts';

const SAMPLE_HITS = 2000;

function faultOf({ layers }: Detector): string | undefined {
  const sectors = layers.find(({ pads }) => pads)?.pads?.sectors;
  const isRegion = ({ shape, pads, halfDepth, isPassive }: Layer): boolean =>
    isPassive ? !pads : shape === 'cylinder' && halfDepth > 0 && pads?.sectors === sectors;
  if (layers.every(isRegion) && layers.reduce((sum, { pads }) => sum + (pads?.rows ?? 0), 0) <= MAX_ROWS)
    return undefined;
  return `layers: in a TPC every active layer is a cylinder with a halfDepth and pads in the same sectors, with at most ${MAX_ROWS} rows in all`;
}

/** Nearly all the points inside the TPC are on its rows, and they are a good part of the whole. */
function recognises(detector: Detector, count: number, pointAt: (index: number) => Vector): boolean {
  const { rows, sectors, halfLength } = tpcOf(detector);
  const sample = countTo(Math.min(count, SAMPLE_HITS)).map((i, _, { length }) =>
    pointAt(Math.floor((i * count) / length)),
  );
  const residuals = sample.flatMap((point) => {
    const { x } = inSector(sectors, point);
    const residual = Math.min(...rows.map((row) => Math.abs(row.x - x) / row.pitch));
    return residual <= 0.5 && Math.abs(point[2]) <= halfLength ? residual : [];
  });
  return residuals.length >= Math.max(30, 0.4 * sample.length) && quantile(residuals, 0.9) < 0.25;
}

/** The kernels rely on the order, and on the edges being empty. */
function faultOfWords(detector: Detector, words: Uint32Array): { word: number; cause: string } | undefined {
  const { rows, sectors } = tpcOf(detector);
  let next = -1;
  for (const [i, word] of words.entries()) {
    const isHeader = word >= 2 ** 31;
    const address = isHeader ? word - 2 ** 31 : next + Math.ceil((32 - Math.clz32(word)) / 10);
    const { slot, pad, time } = unpackAddress(address);
    const isInside =
      slot < 2 * sectors * rows.length &&
      pad >= 3 &&
      pad < READOUT.pads - 3 &&
      time >= 4 &&
      time <= READOUT.timeBins - 4;
    if (!isInside || address < next || (!isHeader && (next < 0 || word >= 2 ** 30)))
      return { word: i + 1, cause: `the sample is ${isInside ? 'out of order' : 'outside the TPC'}` };
    next = address;
  }
  return undefined;
}

export const family: Family = {
  name: 'tpc',
  unnamed: { has: ({ layers }) => layers.some(({ pads }) => pads), experiment: 'alice-tpc' },
  faultOf,
  needsField: () => true,
  hasRois: true,
  placing: { recognises, leavesOthers: true },
  samples: { existIn: () => true, faultOf: faultOfWords },
  simulate,
  drawing,
};
