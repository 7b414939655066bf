import type { Pass } from '../engine/chain.ts';
import { finding } from '../stages/finding/finding.ts';
import { selection } from '../stages/finding/selection.ts';
import { fit } from '../stages/fitting/fit.ts';
import { grid } from '../stages/hits/grid.ts';
import { links } from '../stages/seeding/links.ts';
import { tracklets } from '../stages/seeding/tracklets.ts';
import { zFinder } from '../stages/seeding/z-finder.ts';
import { primaryVertices } from '../stages/vertexing/primary-vertices.ts';
import { secondaryVertices } from '../stages/vertexing/secondary-vertices.ts';
import { consecutive, type Experiment } from './experiment.ts';
import { trackmlDetector } from './trackml-detector.ts';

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

/** Clean, long tracks come first, since every hit that they remove makes the wide windows after them cheaper and safer. */
const PASSES: Pass[] = [
  {
    name: 'stiff',
    title: 'Stiff',
    seeds: FIRST,
    cuts: { minPt: 0.8, maxD0: 0.1, maxZ0: 170, maxPerLink: 1, minLayers: 6, minScore: 20, maxHoles: 1 },
  },
  {
    name: 'medium',
    title: 'Medium',
    seeds: FIRST,
    cuts: { minPt: 0.35, maxD0: 0.1, maxZ0: 170, maxPerLink: 1, minLayers: 6, minScore: 15, maxHoles: 1 },
  },
  {
    name: 'soft',
    title: 'Soft',
    seeds: FIRST,
    cuts: {
      maxPerHit: 300,
      minPt: 0.17,
      maxD0: 0.1,
      maxZ0: 170,
      maxPerLink: 1,
      minLayers: 5,
      minScore: 10,
      maxHoles: 1,
    },
  },
  {
    name: 'other',
    title: 'Other seeds',
    seeds: OTHER,
    cuts: { maxPerHit: 200, minPt: 0.14, maxD0: 0.5, maxZ0: 250, minLayers: 4, minScore: 6 },
  },
  {
    name: 'softest',
    title: 'Softest',
    seeds: [...FIRST, ...LAST],
    cuts: { maxPerHit: 400, minPt: 0.1, maxD0: 1, maxZ0: 250, minLayers: 4, minScore: 2 },
  },
  {
    name: 'displaced',
    title: 'Displaced',
    seeds: [...FIRST, ...OTHER, ...OUTER],
    cuts: { maxPerHit: 120, minPt: 0.15, maxD0: 30, maxZ0: 300, minLayers: 4, minScore: 6 },
  },
  {
    name: 'short',
    title: 'Short',
    seeds: [...FIRST, ...OTHER, ...LAST],
    cuts: { maxPerHit: 200, minPt: 0.12, maxD0: 0.5, maxZ0: 200, minLayers: 3, minScore: 1 },
  },
];

export const trackml: Experiment = {
  name: 'trackml',
  title: 'TrackML',
  detector: trackmlDetector,
  chain: [
    grid,
    zFinder(seeds(['pixel 1', 'pixel 2'])),
    {
      stages: [links, tracklets, finding, selection],
      passes: PASSES,
      seedsWhen: { key: 'finding.method', value: 'automaton', seeds: NEIGHBOURS },
    },
    fit,
    primaryVertices,
    secondaryVertices,
  ],
  presets: {
    default: {},
    // Two passes, for tracks above 1 GeV.
    fast: {
      ...Object.fromEntries(
        ['medium', 'soft', 'other', 'softest', 'displaced'].map((pass) => [`${pass}.enabled`, false]),
      ),
      'zFinder.minPt': 10,
      'zFinder.method': 'pairs',
      'links.minPt': 0.95,
      'tracklets.maxPerLink': 1,
      'tracklets.maxKink': 3.5,
      'tracklets.maxImpact': 3,
      'stiff.minLayers': 4,
      'stiff.minScore': 10,
      'stiff.maxHoles': 2,
      'short.minScore': 3,
      'short.maxPerHit': 400,
      'fit.maxOutliers': 0,
    },
  },
  conditions: {
    beams: { multiplicity: 52, multiplicityShape: 2, maxEta: 4, minPt: 0.15, decaysPerParticle: 0.05, jets: 3 },
    flaws: { lostHits: 0.01, overlaps: 0.18, absorption: 0.5, noise: 0.15 },
  },
  samples: [
    { name: 'few', title: '5 collisions', seed: 1, pileup: 5 },
    { name: 'one', title: '1 collision', seed: 2, pileup: 1 },
    { name: 'lhc', title: '50 collisions', seed: 3, pileup: 50 },
    { name: 'hl-lhc', title: '200 collisions', seed: 4, pileup: 200 },
  ],
  pileup: 50,
};
