// Why a particle has no seed. Each triplet of its space points is measured against the cuts, and for those that pass
// them all, the walk of their middle point is repeated.
import fateLibrary from '../../../../shaders/silicon/acts_seeding/fates.wgsl';
import measureTriplets from '../../../../shaders/silicon/acts_seeding/measure_triplets.wgsl';
import traceTriplets from '../../../../shaders/silicon/acts_seeding/trace_triplets.wgsl';
import { SEEDS, type Seed } from '../../../engine/product.ts';
import type { Failure, Step, View } from '../../../engine/stage.ts';
import { radiusOf } from '../../../event/detector.ts';
import { hitPosition } from '../../../event/event.ts';
import { groupBy } from '../../../event/lists.ts';
import { packAll, unpackAll } from '../../../gpu/layout.ts';
import type { List } from '../../../gpu/memory.ts';
import { type Grid, inBatches, MIDDLE, makeGrid } from './grid.ts';
import { layersOf } from './layers.ts';
import { PARAMETERS } from './parameters.ts';
import { type Cuts, settingsOf } from './settings.ts';

/** These two are as in `fates.wgsl`. */
interface Measure extends Record<'radii' | 'z' | 'phi' | 'middleSpan' | 'deltaR' | 'deltaZ' | 'origin', number[]> {
  isInGrid: number;
  isVisited: number;
  phiBinsApart: number;
  areZNeighbours: number[];
  failsExtraCut: number;
  pt: number;
  sigmas: number;
  impact: number;
}
type Fate = Record<'isAccepted' | 'weight' | 'rank' | 'hasTops' | 'isKept', number>;
type Obstacle = Failure['obstacles'][number];

const { Measure, Fate } = fateLibrary.structs;
/** Only a looper has more, and its innermost are the ones that could seed it. */
const MAX_POINTS = 10;
const PROGRESS = { noPoints: 0, cuts: 1, walk: 2, unconfirmed: 3, outweighed: 4 };

const MIDDLE_RANGE = 'Outside the middle range';
const NEIGHBOURS = 'Not in a neighbouring bin';
const PUSHED_OUT = 'Pushed out by heavier seeds';
const TITLES: Record<string, string> = Object.fromEntries(
  Object.entries({
    'Outside the grid': 'rMax zMin zMax phiMin phiMax',
    [MIDDLE_RANGE]: 'rMinMiddle rMaxMiddle deltaRMiddleMinSPRange deltaRMiddleMaxSPRange',
    [NEIGHBOURS]: 'numPhiNeighbors',
    'Its points are too close in radius': 'deltaRMinBottom deltaRMinTop',
    'Its points are too far apart': 'deltaRMaxBottom deltaRMaxTop deltaZMin deltaZMax',
    'Outside the collision region': 'collisionRegionMin collisionRegionMax',
    'Too near the beam in angle': 'cotThetaMax',
    'Too soft': 'minPt',
    'Too far from the axis': 'impactMax',
    'Scattered too much': 'sigmaScattering',
    [PUSHED_OUT]: 'maxSeedsPerSpM maxSeedsPerSpMConf',
  }).flatMap(([title, names]) => names.split(' ').map((name) => [name, title])),
);

/** Every three of the hits that are space points, by rising radius. */
function tripletsOf(own: number[], { measurements: { hits } }: View, isChosen: boolean[]): number[][] {
  const points = own
    .filter((hit) => isChosen[hits.layers[hit]])
    .sort((a, b) => radiusOf(hitPosition(hits, a)) - radiusOf(hitPosition(hits, b)))
    .slice(0, MAX_POINTS);
  return points.flatMap((a, i) => points.slice(i + 1).flatMap((b, j) => points.slice(i + j + 2).map((c) => [a, b, c])));
}

function measure(step: Step, triplets: number[][]): { grid: Grid } & Record<'subjects' | 'middles' | 'measures', List> {
  const grid = makeGrid(step);
  const seeds = triplets.map((hits) => ({ hits, quality: 0, zVertex: 0 }));
  const subjects = step.memory.upload('explained triplets', SEEDS.layout, packAll(SEEDS.layout, seeds));
  const lists = {
    subjects,
    middles: step.scratchEach('explained middles', MIDDLE, subjects),
    measures: step.scratchEach('measures', Measure, subjects),
  };
  step.run(measureTriplets, subjects, { ...grid, ...lists });
  return { grid, ...lists };
}

function trace(step: Step, triplets: number[][]): List {
  const { grid, subjects, middles } = measure(step, triplets);
  const fates = step.scratchEach('fates', Fate, subjects);
  inBatches(step, grid, middles, (threads, batch) => step.run(traceTriplets, threads, { ...batch, subjects, fates }));
  return fates;
}

function failureAtCuts(own: Measure, { values: given }: View, cuts: Cuts): Failure {
  const [[low, high], radius] = [own.middleSpan, own.radii[1]];
  const isInZ = own.z.every((z) => z >= cuts.zSpan[0] && z < cuts.zSpan[1]);
  const isInBounds =
    isInZ && own.radii[2] < cuts.rMax && own.phi.every((phi) => phi >= cuts.phiSpan[0] && phi < cuts.phiSpan[1]);
  const hasPairs = !given.useVariableMiddleSPRange && !!given.rRangeMiddleSP;
  const values = {
    rMax: own.radii[2],
    phiMin: Math.min(...own.phi),
    phiMax: Math.max(...own.phi),
    ...(!given.zBinEdges && { zMin: Math.min(...own.z), zMax: Math.max(...own.z) }),
    ...(given.useVariableMiddleSPRange
      ? {
          deltaRMiddleMinSPRange: cuts.middleMargins[0] + radius - low,
          deltaRMiddleMaxSPRange: cuts.middleMargins[1] + high - radius,
        }
      : !hasPairs && { rMinMiddle: radius, rMaxMiddle: radius }),
    // The bins are sized for minPt, so a softer track is lost to that.
    ...(own.pt >= cuts.minPt && { numPhiNeighbors: own.phiBinsApart }),
    deltaRMinBottom: own.deltaR[0],
    deltaRMaxBottom: own.deltaR[0],
    deltaRMinTop: own.deltaR[1],
    deltaRMaxTop: own.deltaR[1],
    deltaZMin: Math.min(...own.deltaZ),
    deltaZMax: Math.max(...own.deltaZ),
    collisionRegionMin: Math.min(...own.origin),
    collisionRegionMax: Math.max(...own.origin),
    cotThetaMax: Math.max(...own.deltaZ.map((deltaZ, i) => Math.abs(deltaZ) / Math.max(own.deltaR[i], 1e-6))),
    minPt: own.pt,
    impactMax: own.impact,
    ...(own.pt >= cuts.minPt && { sigmaScattering: own.sigmas }),
  };
  const obstacles: [unknown, string, string][] = [
    [given.zBinEdges && !isInZ, 'Outside the grid', 'zBinEdges'],
    [
      given.useExtraCuts && (own.failsExtraCut || (isInBounds && !own.isInGrid)),
      'Dropped by the extra cuts',
      'useExtraCuts',
    ],
    [own.isInGrid && !own.isVisited, 'In a z bin that gives no middle points', 'zBinsCustomLooping'],
    [hasPairs && (radius < low || radius > high), MIDDLE_RANGE, 'rRangeMiddleSP'],
    [own.isInGrid && !own.areZNeighbours[0], NEIGHBOURS, 'zBinNeighborsBottom'],
    [own.isInGrid && !own.areZNeighbours[1], NEIGHBOURS, 'zBinNeighborsTop'],
  ];
  return {
    values,
    obstacles: obstacles.flatMap(([isMet, title, parameter]) => (isMet ? { title, parameter } : [])),
    titles: TITLES,
    progress: PROGRESS.cuts,
  };
}

const CUTS = PARAMETERS.flatMap((parameter) => (parameter.kind === 'number' && parameter.cut ? parameter : []));

function passes({ values, obstacles }: Failure, { values: given }: View): boolean {
  const fails = (name: string, isMin: boolean): boolean =>
    (isMin ? -1 : 1) * (values[name] - Math.fround(Number(given[name]))) > 0;
  return !obstacles.length && !CUTS.some(({ name, cut }) => fails(name, cut === 'min'));
}

/** For a triplet that passes every cut. */
function failureInWalk(triplet: number[], fate: Fate, cuts: Cuts, seedsOf: Map<number, Seed[]>, view: View): Failure {
  const at = (progress: number, title: string, parameter: string): Failure => {
    const obstacle: Obstacle = { title, parameter };
    return { values: {}, obstacles: [obstacle], progress };
  };
  if (!fate.isAccepted) return at(PROGRESS.walk, "Hidden by the walk's early end", 'sigmaScattering');
  if (!cuts.seedConfirmation) {
    const values = { maxSeedsPerSpM: fate.rank, maxSeedsPerSpMConf: fate.rank + 1 };
    return { values, obstacles: [], titles: TITLES, progress: PROGRESS.outweighed };
  }
  if (!fate.hasTops || !fate.isKept)
    return at(PROGRESS.unconfirmed, 'Too few other tops confirm it', 'seedConfirmation');
  const heavier = triplet.map((hit) => seedsOf.get(hit)?.filter(({ quality }) => quality >= fate.weight) ?? []);
  if (heavier[1].filter(({ hits }) => hits[1] === triplet[1]).length >= cuts.maxSeeds) {
    const isPool = cuts.maxSeeds <= Number(view.values.maxSeedsPerSpM);
    return at(PROGRESS.outweighed, PUSHED_OUT, isPool ? 'maxQualitySeedsPerSpMConf' : 'maxSeedsPerSpM');
  }
  if (heavier.every(({ length }) => length))
    return at(PROGRESS.outweighed, 'All its points have heavier seeds', 'seedConfirmation');
  return at(PROGRESS.unconfirmed, 'Its middle point preferred other triplets', 'seedConfirmation');
}

async function seedsByHit({ read }: View): Promise<Map<number, Seed[]>> {
  const all = unpackAll<Seed>(SEEDS.layout, await read(SEEDS)).flatMap((seed) =>
    seed.hits.map((hit) => ({ hit, seed })),
  );
  return new Map([...groupBy(all, ({ hit }) => hit)].map(([hit, own]) => [hit, own.map(({ seed }) => seed)]));
}

export async function explain(hitsOf: number[][], view: View): Promise<Failure[][]> {
  const { cuts } = settingsOf(view.values, view.detector, 0);
  const isChosen = layersOf(view.detector, view.values);
  const tried = hitsOf.flatMap((own, particle) => tripletsOf(own, view, isChosen).map((hits) => ({ particle, hits })));
  const hitsIn = (some: typeof tried): number[][] => some.map(({ hits }) => hits);
  const measures = tried.length
    ? unpackAll<Measure>(Measure, await view.compute((step) => measure(step, hitsIn(tried)).measures))
    : [];
  const all = tried.map((own, i) => ({ ...own, failure: failureAtCuts(measures[i], view, cuts) }));
  const passing = all.filter(({ failure }) => passes(failure, view));
  if (passing.length) {
    const fates = unpackAll<Fate>(Fate, await view.compute((step) => trace(step, hitsIn(passing))));
    const seedsOf = cuts.seedConfirmation ? await seedsByHit(view) : new Map();
    for (const [i, own] of passing.entries()) own.failure = failureInWalk(own.hits, fates[i], cuts, seedsOf, view);
  }
  const byParticle = groupBy(all, ({ particle }) => particle);
  const tooFew: Obstacle = { title: 'Fewer than three space points', parameter: 'layers' };
  return hitsOf.map(
    (_, particle) =>
      byParticle.get(particle)?.map(({ failure }) => failure) ?? [
        { values: {}, obstacles: [tooFew], progress: PROGRESS.noPoints },
      ],
  );
}
