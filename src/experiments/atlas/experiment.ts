// ATLAS. Tracks are seeded in its pixels and followed outward with a branching Kalman filter, after J. Mattmann and
// C. Schmitt, "Track finding in ATLAS using GPUs".

import { type Chain, type Pass, passesOf, withDefaults } from '../../engine/chain.ts';
import type { Detector } from '../../event/detector.ts';
import { ACTS_PRESETS, withActsSeeding } from '../../families/silicon/acts-seeding/stage.ts';
import { optionalPasses, optionalPresets } from '../../families/silicon/chain.ts';
import { seedsOf } from '../../families/silicon/derive.ts';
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
import type { Experiment } from '../experiment.ts';
import { about } from './about.ts';
import { atlasDetector } from './detector.ts';

/** The seeds follow the layers, so that one chain serves with and without the insertable B-layer. */
function chainFor(detector: Detector): Chain {
  const { first, other, neighbours } = seedsOf(detector);
  const inner = [...first, ...other];
  const barrels = detector.layers.filter(({ shape, isPassive }) => shape === 'cylinder' && !isPassive);
  // For a track that meets dead modules, and so has no three layers in a row.
  const skipping: Pass['seeds'] = barrels.slice(2).map(({ name }, i) => [barrels[i].name, name]);
  const passes: Pass[] = [
    { name: 'stiff', title: 'Stiff', seeds: inner, cuts: { minPt: 0.8, maxD0: 0.2, minLayers: 6, minScore: 15 } },
    {
      name: 'soft',
      title: 'Soft',
      loosens: 'minPt',
      seeds: inner,
      cuts: { minPt: 0.3, maxD0: 0.2, minLayers: 5, minScore: 12 },
    },
    {
      name: 'outer',
      title: 'Outer seeds',
      seeds: neighbours,
      cuts: { maxPerHit: 200, minPt: 0.4, maxD0: 2, minLayers: 5, minScore: 10 },
    },
    {
      name: 'skipping',
      title: 'Skipped layers',
      seeds: skipping,
      cuts: { maxPerHit: 200, minPt: 0.5, maxD0: 1, minLayers: 4, minScore: 6 },
    },
    {
      name: 'softest',
      title: 'Softest',
      loosens: 'minPt',
      seeds: inner,
      cuts: { maxPerHit: 400, minPt: 0.1, maxD0: 0.5, minLayers: 4, minScore: 6 },
    },
    {
      name: 'displaced',
      title: 'Displaced',
      seeds: neighbours,
      cuts: { maxPerHit: 200, minPt: 0.4, maxD0: 30, maxZ0: 170, minLayers: 4, minScore: 4 },
    },
    {
      name: 'short',
      title: 'Short',
      seeds: inner,
      cuts: { maxPerHit: 200, minPt: 0.15, maxD0: 0.2, minLayers: 3, minScore: 3 },
    },
  ];
  return [
    grid,
    withDefaults(beamFinder(first.slice(0, 1)), { minPt: 0.6, maxD0: 2 }),
    withDefaults(zFinder(first.slice(0, 1)), { minPt: 0.7 }),
    ...withActsSeeding({
      stages: [
        withDefaults(links, { maxZ0: 250, maxD0: 30 }),
        tracklets,
        withDefaults(finding, { method: 'branching', branches: 3 }),
        selection,
      ],
      passes: [...passes, ...optionalPasses(neighbours)],
      seedsWhen: { key: 'finding.method', value: 'automaton', seeds: neighbours },
    }),
    ...joinedAndFitted(fit),
    // Real errors have tails, which would make two vertices of one strong collision.
    withDefaults(primaryVertices, { minSeparation: 6 }),
    secondaryVertices,
  ];
}

const chain = chainFor(atlasDetector);

export const experiment: Experiment = {
  ...about,
  detector: atlasDetector,
  chain,
  chainFor,
  presets: { default: {}, ...optionalPresets(passesOf(chain)), ...ACTS_PRESETS },
  conditions: {
    beams: { multiplicity: 36, multiplicityShape: 2, maxEta: 2.5, minPt: 0.15, decaysPerParticle: 0.05, jets: 2 },
    flaws: { lostHits: 0.03, overlaps: 0.08, absorption: 0.5, noise: 0.3 },
    beamOffset: [-0.5, -0.5, 0],
  },
  pileup: 25,
};
