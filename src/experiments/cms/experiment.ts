// CMS until 2016. Tracks start from triplets in its three layers of pixels, after D. Funke, "Parallel Triplet Finding
// for Particle Track Reconstruction", 2013, and are followed through its strips.

import { type Chain, type Pass, passesOf, withDefaults } from '../../engine/chain.ts';
import { ACTS_PRESETS, withActsSeeding } from '../../families/silicon/acts-seeding/stage.ts';
import { optionalPasses, optionalPresets } from '../../families/silicon/chain.ts';
import { beamFinder } from '../../families/silicon/stages/beam.ts';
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
import { cmsDetector } from './detector.ts';

const FIRST: Pass['seeds'] = [['pixel 1', 'pixel 2']];
const SEEDS: Pass['seeds'] = [
  ...FIRST,
  ['pixel 1', 'disc -1'],
  ['pixel 1', 'disc +1'],
  ['pixel 2', 'disc -1'],
  ['pixel 2', 'disc +1'],
];
/** For a track whose second pixel is dead. */
const SKIPPING: Pass['seeds'] = [['pixel 1', 'pixel 3']];

const numbered = (stem: string, count: number): string[] => Array.from({ length: count }, (_, i) => `${stem}${i + 1}`);

/** For a pixel detector of so many barrels, and so many discs at each end. Seeds start in it, and grow into the strips. */
export function chainOf(barrels: number, discs: number): Chain {
  const rows = [numbered('pixel ', barrels).slice(1), numbered('disc -', discs), numbered('disc +', discs)];
  const outer = rows.flatMap(consecutive);
  // Seeds that skip a layer or miss the beam are mostly accidents, so the strips must bear them out.
  const passes: Pass[] = [
    { name: 'stiff', title: 'Stiff', seeds: SEEDS, cuts: { minPt: 0.7, maxD0: 0.1, minScore: 12 } },
    { name: 'soft', title: 'Soft', loosens: 'minPt', seeds: SEEDS, cuts: { minPt: 0.15, maxD0: 0.1, minScore: 10 } },
    {
      name: 'outer',
      title: 'Outer seeds',
      seeds: [...outer, ...SKIPPING],
      cuts: { minPt: 0.4, maxD0: 0.2, minLayers: 6, minScore: 12 },
    },
    {
      name: 'detached',
      title: 'Detached',
      seeds: [...SEEDS, ...outer],
      cuts: { minPt: 0.6, maxD0: 10, minLayers: 6, minScore: 12 },
    },
    { name: 'short', title: 'Short', seeds: SEEDS, cuts: { minPt: 0.15, maxD0: 0.1, minScore: 0 } },
    { name: 'displaced', title: 'Displaced', seeds: SEEDS, cuts: { minPt: 0.6, maxD0: 2, minScore: 1 } },
  ];
  return [
    grid,
    withDefaults(beamFinder(FIRST), { minPt: 0.6, maxD0: 2 }),
    withDefaults(zFinder(FIRST), { minPt: 0.7 }),
    ...withActsSeeding({
      stages: [
        withDefaults(links, { maxZ0: 200, maxD0: 10 }),
        tracklets,
        withDefaults(finding, { minScore: -5, method: 'branching', branches: 4, maxHoles: 3, usesBeam: true }),
        selection,
      ],
      passes: [...passes, ...optionalPasses([...SEEDS, ...outer])],
      seedsWhen: { key: 'finding.method', value: 'automaton', seeds: [...SEEDS, ...outer] },
    }),
    ...joinedAndFitted(withDefaults(fit, { usesBeam: true })),
    withDefaults(primaryVertices, { smoothing: 0.1, minTracks: 3.5 }),
    withDefaults(secondaryVertices, { minD0Significance: 4, maxDistance: 0.4 }),
  ];
}

const chain = chainOf(3, 2);

export const experiment: Experiment = {
  ...about,
  detector: cmsDetector,
  chain,
  presets: { default: {}, ...optionalPresets(passesOf(chain)), ...ACTS_PRESETS },
  wanted: { all: 'primaries on three layers or more' },
  conditions: {
    leastHits: 3,
    beams: { multiplicity: 36, multiplicityShape: 2, maxEta: 2.5, minPt: 0.15, decaysPerParticle: 0.05, jets: 2 },
    flaws: { lostHits: 0.02, overlaps: 0.05, absorption: 0.5, noise: 0.3 },
    beamOffset: [0.7, 0.6, 0],
  },
  pileup: 15,
};
