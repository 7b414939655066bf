// The chain for any silicon tracker of many layers.
import { type Chain, type Pass, withDefaults } from '../../engine/chain.ts';
import type { Stage } from '../../engine/stage.ts';
import type { Experiment } from '../../experiments/experiment.ts';
import { fit } from '../../tracking/fitting/fit.ts';
import { grid } from '../../tracking/grid.ts';
import { selection } from '../../tracking/selection.ts';
import { primaryVertices } from '../../tracking/vertexing/primary-vertices.ts';
import { secondaryVertices } from '../../tracking/vertexing/secondary-vertices.ts';
import { ACTS_PRESETS, withActsSeeding } from './acts-seeding/stage.ts';
import { cellClusters } from './stages/cell-clusters.ts';
import { cellDecoding } from './stages/cell-decoding.ts';
import { finding } from './stages/finding.ts';
import { joinedAndFitted } from './stages/joining.ts';
import { links } from './stages/links.ts';
import { spacePoints } from './stages/space-points.ts';
import { tracklets } from './stages/tracklets.ts';

/** Pairs of layers: the first two that a track meets, the next, those further out, those for what is left, and all. */
export type SiliconSeeds = Record<'first' | 'other' | 'outer' | 'last' | 'neighbours', Pass['seeds']> & {
  /** Where the automaton need chain only these neighbours, and its roads are followed through the other layers. */
  inner?: Pass['seeds'];
};

/** Odds of one in twenty. Few tracklets with worse ones become tracks, and in the wide passes most have worse. */
const minEarlyScore = -3;
/** The last three passes follow twins too, as no later one makes up for a wrong choice among them. */
const SCREENED = { minEarlyScore, minWins: 2 };

/**
 * Clean, long tracks come first, since every hit that they remove makes the wide windows after them cheaper and safer.
 * Accidents spread evenly in z0, so the first two passes leave the tails of the luminous region to the third, and
 * only the last two look beyond three of its σ.
 */
function passesOf({ first, other, outer, last }: SiliconSeeds): Pass[] {
  return [
    {
      name: 'stiff',
      title: 'Stiff',
      seeds: first,
      cuts: { minPt: 0.8, maxD0: 0.1, maxZ0: 80, maxPerLink: 1, minLayers: 6, minScore: 20, maxHoles: 1, ...SCREENED },
    },
    {
      name: 'medium',
      title: 'Medium',
      loosens: 'minPt',
      seeds: first,
      cuts: {
        minPt: 0.35,
        maxD0: 0.1,
        maxZ0: 110,
        maxPerLink: 1,
        minLayers: 6,
        minScore: 15,
        maxHoles: 1,
        ...SCREENED,
      },
    },
    {
      name: 'soft',
      title: 'Soft',
      loosens: 'minPt',
      seeds: first,
      cuts: {
        maxPerHit: 300,
        minPt: 0.17,
        maxD0: 0.1,
        maxZ0: 170,
        maxPerLink: 1,
        minLayers: 5,
        minScore: 10,
        maxHoles: 1,
        ...SCREENED,
      },
    },
    {
      name: 'other',
      title: 'Other seeds',
      seeds: other,
      cuts: { maxPerHit: 200, minPt: 0.14, maxD0: 0.5, maxZ0: 170, minLayers: 4, minScore: 6, ...SCREENED },
    },
    {
      name: 'softest',
      title: 'Softest',
      loosens: 'minPt',
      seeds: [...first, ...last],
      cuts: { maxPerHit: 400, minPt: 0.1, maxD0: 1, maxZ0: 170, minLayers: 4, minScore: 2, minEarlyScore },
    },
    {
      name: 'displaced',
      title: 'Displaced',
      seeds: [...first, ...other, ...outer],
      cuts: { maxPerHit: 120, minPt: 0.15, maxD0: 30, maxZ0: 300, minLayers: 4, minScore: 6, minEarlyScore },
    },
    {
      name: 'short',
      title: 'Short',
      seeds: [...first, ...other, ...last],
      cuts: { maxPerHit: 200, minPt: 0.12, maxD0: 0.5, maxZ0: 200, minLayers: 3, minScore: 1, minEarlyScore },
    },
  ];
}

/** For tracks that start far from the beam, and for cosmic rays. Either may first be seen on any layer. */
export function optionalPasses(neighbours: Pass['seeds']): Pass[] {
  const optional = { isOptional: true, seeds: neighbours };
  return [
    {
      ...optional,
      name: 'distant',
      title: 'Distant',
      cuts: { maxPerHit: 400, minPt: 0.25, maxD0: 100, maxZ0: 600, minLayers: 5, minScore: 8, maxHoles: 1 },
    },
    {
      ...optional,
      name: 'farthest',
      title: 'Farthest',
      cuts: { maxPerHit: 400, minPt: 0.2, maxD0: 300, maxZ0: 1200, minLayers: 4, minScore: 10, maxHoles: 1 },
    },
    {
      ...optional,
      name: 'cosmic',
      title: 'Cosmic rays',
      isCrossing: true,
      cuts: { maxPerHit: 200, minPt: 0.3, maxD0: 4000, maxZ0: 10_000, minLayers: 4, minScore: 8 },
    },
  ];
}

/** The presets that run the optional passes, in a chain that has these. */
export function optionalPresets(passes: Pass[]): Experiment['presets'] {
  const usual = passes.filter(({ isOptional }) => !isOptional);
  return {
    complete: { 'distant.enabled': true, 'farthest.enabled': true },
    cosmics: { ...Object.fromEntries(usual.map(({ name }) => [`${name}.enabled`, false])), 'cosmic.enabled': true },
  };
}

/** @param scouts the stages that look at the hits before tracking does. */
export function siliconChain(seeds: SiliconSeeds, scouts: Stage[]): Chain {
  return [
    cellDecoding,
    cellClusters,
    spacePoints,
    grid,
    ...scouts,
    ...withActsSeeding({
      stages: [links, tracklets, withDefaults(finding, { followsRoads: !!seeds.inner }), selection],
      passes: [...passesOf(seeds), ...optionalPasses(seeds.neighbours)],
      seedsWhen: {
        key: 'finding.method',
        value: 'automaton',
        seeds: seeds.neighbours,
        fewer: seeds.inner && { key: 'finding.followsRoads', seeds: seeds.inner },
      },
    }),
    ...joinedAndFitted(fit),
    primaryVertices,
    secondaryVertices,
  ];
}

export const SILICON_PRESETS: Experiment['presets'] = {
  default: {},
  // Two passes, for tracks above 1 GeV.
  fast: {
    ...Object.fromEntries(
      ['medium', 'soft', 'other', 'softest', 'displaced'].map((pass) => [`${pass}.enabled`, false]),
    ),
    'zFinder.minPt': 10,
    'zFinder.method': 'pairs',
    // The result is cut a little lower than the search, as forward tracks have poor momenta.
    'links.minPt': 0.7,
    'stiff.minPt': 0.95,
    'short.minPt': 0.95,
    'tracklets.maxPerLink': 1,
    'tracklets.maxKink': 3.5,
    'tracklets.maxImpact': 3,
    'stiff.maxZ0': 170,
    'stiff.minWins': 0,
    'stiff.minLayers': 4,
    'stiff.minScore': 10,
    'stiff.maxHoles': 2,
    'short.minScore': 3,
    'short.maxPerHit': 400,
    'fit.maxOutliers': 0,
  },
  ...optionalPresets(passesOf({ first: [], other: [], outer: [], last: [], neighbours: [] })),
  ...ACTS_PRESETS,
};
