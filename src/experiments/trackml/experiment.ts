import type { Pass } from '../../engine/chain.ts';
import { SILICON_PRESETS, siliconChain } from '../../families/silicon/chain.ts';
import { zFinder } from '../../families/silicon/stages/z-finder.ts';
import { consecutive, type Experiment } from '../experiment.ts';
import { about } from './about.ts';
import { trackmlDetector } from './detector.ts';

type Seeds = Pass['seeds'];
type Pair = Seeds[number];

/** Pairs that name a disc without its side stand for both ends. */
function seeds(...pairs: Seeds): Seeds {
  return pairs.flatMap((pair): Seeds => {
    if (!pair.join().includes('disc')) return [pair];
    return ['-', '+'].map((side) => pair.map((name) => name.replace('disc ', `disc ${side}`)) as Pair);
  });
}

const FIRST = seeds(['pixel 1', 'pixel 2'], ['pixel disc 1', 'pixel disc 2']);
const OTHER = seeds(
  ['pixel 2', 'pixel 3'],
  ['pixel 1', 'pixel disc 1'],
  ['pixel 2', 'pixel disc 1'],
  ['pixel disc 2', 'pixel disc 3'],
  ['pixel disc 3', 'pixel disc 4'],
  ['pixel disc 4', 'pixel disc 5'],
);
const OUTER = seeds(['pixel 3', 'pixel 4'], ['pixel 3', 'pixel disc 1'], ['pixel 4', 'short strip 1']);
const LAST = seeds(['pixel 1', 'pixel 3'], ['pixel disc 5', 'pixel disc 6']);

const numbered = (name: string, count: number): string[] => Array.from({ length: count }, (_, i) => `${name} ${i + 1}`);
const [PIXELS, SHORT_STRIPS, LONG_STRIPS] = [
  numbered('pixel', 4),
  numbered('short strip', 4),
  numbered('long strip', 2),
];
const [PIXEL_DISCS, SHORT_DISCS, LONG_DISCS] = [
  numbered('pixel disc', 7),
  numbered('short strip disc', 6),
  numbered('long strip disc', 6),
];
const NEIGHBOURS = seeds(
  ...[[...PIXELS, ...SHORT_STRIPS, ...LONG_STRIPS], PIXEL_DISCS, SHORT_DISCS, LONG_DISCS].flatMap(consecutive),
  ...PIXELS.map((layer): Pair => [layer, PIXEL_DISCS[0]]),
  ...PIXEL_DISCS.map((layer, i): Pair => [layer, i < 2 ? SHORT_STRIPS[0] : SHORT_DISCS[Math.max(0, i - 4)]]),
  ...SHORT_STRIPS.map((layer): Pair => [layer, SHORT_DISCS[0]]),
  ...[LONG_STRIPS[0], ...SHORT_DISCS.slice(0, -1)].map((layer, i): Pair => [layer, LONG_DISCS[i]]),
);
/** The strips measure z poorly, so their links are many and mostly false. */
const INNER = NEIGHBOURS.filter((pair) => pair.every((name) => name.startsWith('pixel')));

export const experiment: Experiment = {
  ...about,
  detector: trackmlDetector,
  chain: siliconChain({ first: FIRST, other: OTHER, outer: OUTER, last: LAST, neighbours: NEIGHBOURS, inner: INNER }, [
    zFinder(seeds(['pixel 1', 'pixel 2'])),
  ]),
  presets: SILICON_PRESETS,
  conditions: {
    beams: { multiplicity: 52, multiplicityShape: 2, maxEta: 4, minPt: 0.15, decaysPerParticle: 0.05, jets: 3 },
    flaws: { lostHits: 0.01, overlaps: 0.18, absorption: 0.5, noise: 0.15 },
  },
  pileup: 50,
};
