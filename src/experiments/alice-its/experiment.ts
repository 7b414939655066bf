// The seven-layer Inner Tracking System of ALICE, in the design-stage layout given by I. Colonnelli, "Design of an
// high-performance tracking algorithm optimised for the Inner Tracking System of the ALICE experiment", 2017.

import { type Pass, withDefaults } from '../../engine/chain.ts';
import type { Layer } from '../../event/detector.ts';
import { uniformField } from '../../event/field.ts';
import { ACTS_PRESETS, withActsSeeding } from '../../families/silicon/acts-seeding/stage.ts';
import { optionalPasses, optionalPresets } from '../../families/silicon/chain.ts';
import { finding } from '../../families/silicon/stages/finding.ts';
import { joinedAndFitted } from '../../families/silicon/stages/joining.ts';
import { links } from '../../families/silicon/stages/links.ts';
import { tracklets } from '../../families/silicon/stages/tracklets.ts';
import { zFinder } from '../../families/silicon/stages/z-finder.ts';
import { fit } from '../../tracking/fitting/fit.ts';
import { grid } from '../../tracking/grid.ts';
import { selection } from '../../tracking/selection.ts';
import { primaryVertices } from '../../tracking/vertexing/primary-vertices.ts';
import { secondaryVertices } from '../../tracking/vertexing/secondary-vertices.ts';
import { consecutive, type Experiment } from '../experiment.ts';
import { about } from './about.ts';

/** Ours, and unlike any TrackML volume's, so that a file shows which detector it is from. */
const VOLUME_ID = 100;
const RADII_AND_HALF_LENGTHS = [
  [22, 112],
  [28, 121],
  [36, 134],
  [200, 390],
  [220, 418],
  [410, 712],
  [430, 743],
];

function cylinder(name: string, position: number, halfLength: number, material: number, layerId: number): Layer {
  const common = {
    shape: 'cylinder',
    halfDepth: 0,
    sigmaU: 0.004,
    sigmaV: 0.004,
    leastCosine: 0.03,
    lossScale: 1,
    volumeId: VOLUME_ID,
  } as const;
  return { ...common, name, position, low: -halfLength, high: halfLength, material, layerId };
}

const LAYERS = RADII_AND_HALF_LENGTHS.map(([radius, halfLength], i) =>
  cylinder(`layer ${i}`, radius, halfLength, 0.003, i),
);
const NEIGHBOURS = consecutive(LAYERS.map(({ name }) => name));
/** For following, which needs only one pair to start from. */
const SEEDS = [NEIGHBOURS[1], NEIGHBOURS[3]];

const PASSES: Pass[] = [
  {
    name: 'stiff',
    title: 'Stiff',
    seeds: SEEDS,
    cuts: { minPt: 0.5, maxD0: 0.1, maxPeakDistance: 3, minLayers: 7, minScore: 10 },
  },
  {
    name: 'soft',
    title: 'Soft',
    seeds: SEEDS,
    cuts: { minPt: 0.1, maxD0: 0.3, maxPeakDistance: 12, minLayers: 7, minScore: 5 },
  },
  {
    name: 'short',
    title: 'Short',
    seeds: SEEDS,
    cuts: { minPt: 0.1, maxD0: 1, maxPeakDistance: 12, minLayers: 4, minScore: 8 },
  },
];

export const experiment: Experiment = {
  ...about,
  detector: {
    layers: [{ ...cylinder('beam pipe', 20, 1000, 0.0022, -1), isPassive: true }, ...LAYERS],
    field: uniformField(0.5),
    beamSpot: { position: [0, 0, 0], size: [0.02, 0.02, 40] },
  },
  chain: [
    grid,
    withDefaults(zFinder([NEIGHBOURS[0]]), { minPt: 1, maxPeaks: 5, minHeight: 20 }),
    ...withActsSeeding({
      stages: [
        withDefaults(links, { nearPeaks: true, maxPeakDistance: 15, maxD0: 2 }),
        tracklets,
        withDefaults(finding, { method: 'automaton' }),
        selection,
      ],
      passes: [...PASSES, ...optionalPasses(NEIGHBOURS)],
      seedsWhen: { key: 'finding.method', value: 'automaton', seeds: NEIGHBOURS },
    }),
    ...joinedAndFitted(fit),
    // A lead-lead collision has thousands of tracks, whose tails alone would pass for vertices of a few.
    withDefaults(primaryVertices, {
      minTracks: 30,
      minSeparation: 15,
      maxTrackSigmaZ: 0.5,
      maxSeedSigmaZ: 0.2,
      minHeight: 3,
    }),
    secondaryVertices,
  ],
  presets: { default: {}, ...optionalPresets(PASSES), ...ACTS_PRESETS },
  conditions: {
    beams: { multiplicity: 15_500, multiplicityShape: 1000, maxEta: 2.5, minPt: 0.1, decaysPerParticle: 0.03, jets: 0 },
    flaws: { lostHits: 0.005, overlaps: 0, absorption: 0.5, noise: 0.1 },
  },
  pileup: 1,
};
