// LHCb's pixel vertex locator, with its modules where LHCb's simulation has them, and a toy of its upstream tracker.

import type { Pass } from '../../engine/chain.ts';
import type { Layer } from '../../event/detector.ts';
import { dipole, PLANE } from '../../families/forward/layers.ts';
import { compassStages } from '../../families/forward/stages/chains.ts';
import { stripDecoding } from '../../families/forward/stages/decoding.ts';
import { lineFit } from '../../families/forward/stages/fit.ts';
import { following } from '../../families/forward/stages/following.ts';
import { triplets } from '../../families/forward/stages/triplets.ts';
import { phiGrid } from '../../tracking/grid.ts';
import { cloneRemoval } from '../../tracking/selection.ts';
import type { Experiment } from '../experiment.ts';
import { about } from './about.ts';
import { LHCB_BEAMS, LHCB_DECAYS, LHCB_VERTICES } from './common.ts';

/** The z of each station's first module. */
const STATIONS = [
  -287.5,
  -262.5,
  -237.5,
  -212.5,
  -137.5,
  ...Array.from({ length: 14 }, (_, i) => -62.5 + 25 * i),
  312.5,
  387.5,
  487.5,
  587.5,
  637.5,
  687.5,
  737.5,
];
/** A quarter of a 55 µm pixel. */
const CHANNEL = 0.01375;

const MODULES = STATIONS.flatMap((z) => [z, z + 12.5]).map(
  (position, index): Layer => ({
    ...PLANE,
    name: `module ${index}`,
    position,
    low: 5.1,
    high: 51,
    halfDepth: 0.6,
    sigmaU: 0.013,
    sigmaV: 0.013,
    material: 0.011,
    side: index % 2 ? Math.PI / 4 : (-3 * Math.PI) / 4,
    sensor: { kind: 'points', pitch: CHANNEL, stereo: 0, length: CHANNEL },
    volumeId: 120,
    layerId: index,
  }),
);

const UPSTREAM = { ...PLANE, low: 35, high: 750, sigmaU: 0.055, sigmaV: 30, material: 0.01, volumeId: 121 };
const PLANES = (
  [
    ['UTaX', 2327, 0],
    ['UTaU', 2372, 0.0873],
    ['UTbV', 2597, -0.0873],
    ['UTbX', 2642, 0],
  ] as const
).map(
  ([name, position, stereo], layerId): Layer => ({
    ...UPSTREAM,
    name,
    position,
    layerId,
    sensor: { kind: 'straight', pitch: 0.19, stereo, length: 100 },
  }),
);
const RICH: Layer = {
  ...UPSTREAM,
  name: 'RICH 1',
  position: 1500,
  low: 20,
  material: 0.04,
  isPassive: true,
  layerId: -1,
};

const PASSES: Pass[] = [
  {
    name: 'long',
    title: 'From the beam',
    seeds: [],
    cuts: { maxPhi: 0.02, maxGap: 2, maxKink: 5, maxSlope: 0.6, minHits: 4, minScore: 12 },
  },
  {
    name: 'short',
    title: 'Short and displaced',
    seeds: [],
    cuts: { maxPhi: 0.3, maxGap: 2, maxKink: 8, maxSlope: 0.7, minScore: 5 },
  },
  { name: 'rest', title: 'The rest', seeds: [], cuts: { maxPhi: 1.3, minScore: -3 } },
];

export const experiment: Experiment = {
  ...about,
  detector: {
    chain: about.name,
    layers: [...MODULES, RICH, ...PLANES],
    field: dipole(0.11, 1200, 2300),
    beamSpot: { position: [0, 0, 0], size: [0.03, 0.03, 50] },
  },
  chain: [
    stripDecoding,
    phiGrid,
    { stages: [triplets, following, cloneRemoval()], passes: PASSES },
    {
      ...lineFit,
      whyIdle: (detector) =>
        compassStages[0].isFor?.(detector)
          ? 'Not used: every track is fitted again after the upstream search.'
          : undefined,
    },
    ...compassStages,
    ...LHCB_VERTICES,
  ],
  presets: { default: {} },
  rule: 'lhcb',
  decays: LHCB_DECAYS,
  wanted: { all: 'particles on three or more modules', subset: 'long tracks' },
  conditions: { beams: LHCB_BEAMS, flaws: { lostHits: 0.015, overlaps: 0, absorption: 0.3, noise: 0.1 } },
  pileup: 6,
};
