// The settings of ACTS's GridTripletSeedingAlgorithm, with its names, meanings and defaults. A slider covers the usual
// values, and more can be typed.
import { type Parameter, UNBOUNDED, type Values } from '../../../engine/parameter.ts';
import {
  COUNT,
  FROM_ZERO,
  LENGTH,
  LOG_LENGTH,
  list,
  type More,
  numbers,
  PLACE,
  POSITIVE,
  section,
  toggle,
  type When,
} from './declaring.ts';

export const NAME = 'actsSeeding';

const ON = [true];
const OFF = [false];
const EMPTY = [''];
const CONFIRMING: When = { seedConfirmation: ON };
const FIXED_RANGE: More = { ...LENGTH, when: { useVariableMiddleSPRange: OFF, rRangeMiddleSP: EMPTY } };
const VARIABLE_RANGE: More = { ...PLACE, when: { useVariableMiddleSPRange: ON } };

export const RANGES = ['central', 'forward'] as const;

/** The name here of a member of `centralSeedConfirmationRange` or of its forward twin. */
export function nameInRange(range: (typeof RANGES)[number], member: string): string {
  return range + member[0].toUpperCase() + member.slice(1);
}

function confirmationRange(range: (typeof RANGES)[number]): Parameter[] {
  const members = numbers(
    ['zMinSeedConf', '', -UNBOUNDED, [-3000, 0], 'Points below this z take the forward range.', PLACE],
    ['zMaxSeedConf', '', UNBOUNDED, [0, 3000], 'Points above this z take the forward range.', PLACE],
    ['rMaxSeedConf', '', UNBOUNDED, [0, 400], 'The radius that divides small from large.', PLACE],
    ['nTopForLargeR', '', 0, [0, 4], 'The tops that a point at a large radius needs.', COUNT],
    ['nTopForSmallR', '', 0, [0, 4], 'The tops that a point at a small radius needs.', COUNT],
    ['seedConfMinBottomRadius', '', 60, [0, 200], 'An unconfirmed seed that starts inside this is doubtful.', PLACE],
    ['seedConfMaxZOrigin', '', 150, [0, 300], 'An unconfirmed seed that points beyond this z is doubtful.', PLACE],
    ['minImpactSeedConf', '', 1, [0, 10], 'A doubtful seed is dropped if its impact exceeds this.', PLACE],
  );
  // ACTS never reads the forward range's own z.
  return section(
    `${range}SeedConfirmationRange`,
    members
      .slice(range === 'central' ? 0 : 2)
      .map((member) => ({ ...member, name: nameInRange(range, member.name), when: CONFIRMING })),
  );
}

// biome-ignore format: a setting is easier to find on one or two lines
const MAIN = numbers(
  ['minPt', 'min', 0.4, [0.05, 5],
    'The lowest pT of a seed. It also sets the width of the φ bins, and the scattering that is allowed.',
    { unit: 'GeV', scale: 'log', limits: POSITIVE }],
  ['impactMax', 'max', 20, [0.1, 50], "How far from the z axis a seed's circle may pass.", LOG_LENGTH],
  ['sigmaScattering', 'max', 5, [0.5, 50],
    'How far cot θ may change at the middle point, in standard deviations of scattering.',
    { unit: 'σ', scale: 'log', limits: [1e-3, 1e6] }],
  ['maxSeedsPerSpM', 'max', 5, [0, 10],
    'A middle point keeps its heaviest seeds: one more than this, as in ACTS.',
    COUNT],
);

// biome-ignore format: a setting is easier to find on one or two lines
const POINTS = section(
  'Space points',
  {
    ...list(
      'layers',
      'layers',
      'The pixel layers',
      'The layers that give space points. In ACTS, geoSelectionConfigFile chooses them.',
    ),
    label: 'Layers',
  },
  numbers(
    ['rMax', 'max', 600, [50, 1200],
      'Points at this radius and beyond are dropped. It also sets the width of the φ bins.',
      { ...LOG_LENGTH, limits: POSITIVE }],
    ['zMin', 'min', -2800, [-4000, 0],
      'Points below this z are dropped.',
      { ...PLACE, limits: [-1e6, 1e6], when: { zBinEdges: EMPTY } }],
    ['zMax', 'max', 2800, [0, 4000],
      'Points above this z are dropped.',
      { ...PLACE, limits: [-1e6, 1e6], when: { zBinEdges: EMPTY } }],
    ['phiMin', 'min', -Math.PI, [-Math.PI, Math.PI],
      'Points below this φ are dropped.',
      { unit: 'rad', limits: [-3.15, 3.15] }],
    ['phiMax', 'max', Math.PI, [-Math.PI, Math.PI],
      'Points above this φ are dropped.',
      { unit: 'rad', limits: [-3.15, 3.15] }],
  ),
  toggle('useExtraCuts', "Drops the forward points and doublets that ATLAS's fast tracking for the ITk drops."),
);

// biome-ignore format: a setting is easier to find on one or two lines
const GRID = section(
  'Grid',
  numbers(
    ['deltaRMax', '', 270, [20, 600],
      'Sets the widths of the bins. Doublets are cut by the four settings for tops and bottoms.',
      { ...LOG_LENGTH, limits: POSITIVE }],
    ['phiBinDeflectionCoverage', '', 1, [1, 8],
      'How many φ bins the bend of a track of minPt spans.',
      { ...COUNT, limits: [1, 1000] }],
    ['maxPhiBins', '', 10_000, [1, 400], 'The most φ bins.', { ...COUNT, limits: [1, UNBOUNDED] }],
    ['numPhiNeighbors', 'max', 1, [0, 8],
      'How many φ bins to each side a middle point takes partners from.',
      { ...COUNT, limits: [0, 1e6] }],
  ),
  list('zBinEdges', 'numbers', 'Equal bins', 'The edges of the z bins in mm, rising.'),
  list(
    'zBinNeighborsBottom',
    'pairs',
    '-1:1 for each',
    'For each z bin, the first and last bin that gives it bottoms, counted from it.',
  ),
  list(
    'zBinNeighborsTop',
    'pairs',
    '-1:1 for each',
    'For each z bin, the first and last bin that gives it tops, counted from it.',
  ),
  list(
    'zBinsCustomLooping',
    'numbers',
    'All, in order',
    'The z bins that give middle points, in the order of their visit and counted from 1.',
  ),
);

const MIDDLES = section(
  'Middle points',
  numbers(
    ['rMinMiddle', 'min', 60, [0, 400], 'The lowest radius of a middle point.', FIXED_RANGE],
    ['rMaxMiddle', 'max', 120, [0, 400], 'The highest radius of a middle point.', FIXED_RANGE],
  ),
  list('rRangeMiddleSP', 'pairs', 'The two above', 'For each z bin, the radii of its middle points in mm.', {
    useVariableMiddleSPRange: OFF,
  }),
  toggle('useVariableMiddleSPRange', 'Takes the radii of middle points from the innermost and the outermost point.'),
  numbers(
    [
      'deltaRMiddleMinSPRange',
      'min',
      10,
      [0, 100],
      'How far outside the innermost point the middle points begin.',
      VARIABLE_RANGE,
    ],
    ['deltaRMiddleMaxSPRange', 'min', 10, [0, 100], 'How far inside the outermost point they end.', VARIABLE_RANGE],
  ),
);

// biome-ignore format: a setting is easier to find on one or two lines
const DOUBLETS = section(
  'Doublets',
  numbers(
    ['deltaRMinBottom', 'min', 5, [0.5, 100],
      'The least difference in radius from a bottom to its middle point.',
      LOG_LENGTH],
    ['deltaRMaxBottom', 'max', 270, [10, 600],
      'The most difference in radius from a bottom to its middle point.',
      LOG_LENGTH],
    ['deltaRMinTop', 'min', 5, [0.5, 100],
      'The least difference in radius from a middle point to its top.',
      LOG_LENGTH],
    ['deltaRMaxTop', 'max', 270, [10, 600],
      'The most difference in radius from a middle point to its top.',
      LOG_LENGTH],
    ['deltaZMin', 'min', -UNBOUNDED, [-1500, 0], "The lowest value of the outer point's z less the inner's.", PLACE],
    ['deltaZMax', 'max', UNBOUNDED, [0, 1500], "The highest value of the outer point's z less the inner's.", PLACE],
    ['collisionRegionMin', 'min', -150, [-500, 0], 'The lowest z at which a doublet may point to the axis.', PLACE],
    ['collisionRegionMax', 'max', 150, [0, 500], 'The highest z at which a doublet may point to the axis.', PLACE],
    ['cotThetaMax', 'max', 10.01788, [0.5, 60],
      'The steepest Δz/Δr. It is the sinh of the highest |η|, so 10.02 is 3.',
      { scale: 'log', limits: POSITIVE }],
  ),
  toggle(
    'interactionPointCut',
    'Drops the doublets through which no circle of minPt comes within impactMax of the axis.',
  ),
);

const TRIPLETS = section(
  'Triplets',
  numbers(
    [
      'radLengthPerSeed',
      '',
      0.05,
      [0.005, 0.5],
      'The material that a seed crosses, in radiation lengths.',
      { scale: 'log', limits: [1e-6, 100] },
    ],
    [
      'helixCutTolerance',
      '',
      1,
      [0.1, 2],
      'Multiplies the square of the smallest diameter that minPt allows.',
      { limits: POSITIVE },
    ],
  ),
  {
    ...toggle('usesOwnField', "Takes the field from bFieldInZ, and not from the detector's centre."),
    label: 'Set the field here',
  },
  numbers([
    'bFieldInZ',
    '',
    2,
    [0.1, 5],
    'The field that the seeding assumes.',
    { unit: 'T', limits: [1e-6, 100], when: { usesOwnField: ON } },
  ]),
);

// biome-ignore format: a setting is easier to find on one or two lines
const WEIGHTS = section(
  'Weights',
  numbers(
    ['impactWeightFactor', '', 1, [0.1, 1000],
      "What each mm of impact takes from a seed's weight.",
      { scale: 'log', limits: [-1e9, 1e9] }],
    ['compatSeedWeight', '', 200, [1, 1000],
      'What a seed gains for each compatible top: one of like curvature on another layer.',
      { scale: 'log', limits: [-1e9, 1e9] }],
    ['compatSeedLimit', '', 2, [1, 6], 'The most compatible tops that count.', COUNT],
    ['deltaInvHelixDiameter', '', 3e-5, [1e-6, 1e-3],
      'How far the curvature of a compatible top may differ.',
      { unit: '/mm', scale: 'log', limits: FROM_ZERO }],
    ['deltaRMin', '', 5, [0.5, 100], 'Tops that are nearer in radius than this count as on one layer.', LOG_LENGTH],
    ['numSeedIncrement', '', UNBOUNDED, [0, 6],
      'A seed with more compatible tops than this gains seedWeightIncrement.'],
    ['seedWeightIncrement', '', 0, [0, 1000], 'What such a seed gains.', { limits: [-1e9, 1e9] }],
    ['maxSeedsPerSpMConf', 'max', 5, [1, 11],
      'How many triplets a middle point holds while it chooses. It limits the seeds even without confirmation.',
      COUNT],
  ),
  toggle(
    'useDeltaRinsteadOfTopRadius',
    'Tells tops apart by their distance in r–z from the middle point, and not by their radius.',
  ),
);

const CONFIRMATION = section(
  'Seed confirmation',
  toggle(
    'seedConfirmation',
    'Prefers seeds that further tops confirm, and drops those whose points all have heavier seeds.',
  ),
  numbers(
    [
      'zOriginWeightFactor',
      '',
      1,
      [0, 10],
      "What each mm of its z at the axis takes from a seed's weight.",
      { limits: [-1e9, 1e9], when: CONFIRMING },
    ],
    [
      'maxQualitySeedsPerSpMConf',
      '',
      5,
      [0, 11],
      'How many confirmed triplets a middle point holds while it chooses.',
      { ...COUNT, when: CONFIRMING },
    ],
  ),
);

export const PARAMETERS: Parameter[] = [
  {
    kind: 'switch',
    name: 'enabled',
    label: 'Seed as ACTS does',
    default: false,
    help: 'Tracks then grow from these seeds alone, in one pass, and no links or tracklets are made.',
  },
  ...[MAIN, POINTS, GRID, MIDDLES, DOUBLETS, TRIPLETS, WEIGHTS, CONFIRMATION, ...RANGES.map(confirmationRange)]
    .flat()
    .map((parameter) => ({ ...parameter, when: { enabled: ON, ...parameter.when } })),
];

/** The values of a chain for some of the stage's own, with the stage switched on. */
export function switchedOn(own: Values): Values {
  return Object.fromEntries(
    Object.entries({ enabled: true, ...own }).map(([name, value]) => [`${NAME}.${name}`, value]),
  );
}
