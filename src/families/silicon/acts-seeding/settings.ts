// Turns the stage's values into what its kernels take: ACTS's grid and constants, with ACTS's own checks.
import { itemsOf, type Values } from '../../../engine/parameter.ts';
import { UnworkableValues } from '../../../engine/runner.ts';
import type { Detector } from '../../../event/detector.ts';
import { countTo } from '../../../event/lists.ts';
import { CURVATURE_PER_TESLA } from '../../../event/units.ts';
import { NONE } from '../../../gpu/layout.ts';
import { layersOf } from './layers.ts';
import { NAME, nameInRange, type RANGES } from './parameters.ts';

type Span = [number, number];

/** As in `maths.wgsl`. Larger numbers would overflow when the kernels multiply them. */
const HUGE = 1e18;
const MAX_CELLS = 4_000_000;
const MAX_Z_BINS = 10_000;
/** Each middle point has room for this many seeds at most. */
const MAX_SEEDS = 100;
const BANDS = 16;
const SEARCH_BINS_PER_POINT = 1.5;

function refuse(reason: string): never {
  throw new UnworkableValues(`${NAME}: ${reason}`);
}

/** In tesla. ACTS's cuts need it to be positive, and do not depend on its direction. */
export function fieldOf(values: Values, { field }: Detector): number {
  return values.usesOwnField ? Number(values.bFieldInZ) : Math.abs(field.strength);
}

export function pairsOf(list: Values[string]): Span[] {
  return itemsOf(list).map((pair) => pair.split(':').map(Number) as Span);
}

/** A bin is as wide as a track of `minPt` bends over the outermost `deltaRMax`, with what its impact adds. */
function phiBinsOf(own: Record<string, number>, field: number): number {
  const { minPt, rMax, deltaRMax, impactMax } = own;
  const diameter = (2 * minPt) / field;
  if (diameter < rMax)
    refuse(
      `a track of minPt ${minPt} GeV turns back inside rMax ${rMax} mm, which ACTS refuses: raise minPt, or lower rMax`,
    );
  const inner = rMax > deltaRMax ? rMax - deltaRMax : rMax;
  if (impactMax > inner)
    refuse(`impactMax exceeds ${rMax > deltaRMax ? 'rMax − deltaRMax' : 'rMax'}, so ACTS cannot size its φ bins`);
  const bend = Math.asin(rMax / diameter) - (rMax > deltaRMax ? Math.asin(inner / diameter) : 0);
  const width =
    (bend + Math.abs(Math.asin(impactMax / inner) - Math.asin(impactMax / rMax))) / own.phiBinDeflectionCoverage;
  return Math.min(Math.ceil((2 * Math.PI) / width), own.maxPhiBins);
}

function zEdgesOf(values: Values, { zMin, zMax, cotThetaMax, deltaRMax }: Record<string, number>): number[] {
  const given = itemsOf(values.zBinEdges).map(Number);
  if (given.length === 1 || given.some((edge, i) => i > 0 && edge <= given[i - 1]))
    refuse('zBinEdges must be two or more rising numbers');
  if (given.length) return given;
  if (zMin >= zMax) refuse('zMin must be below zMax');
  const bins = Math.max(1, Math.floor((zMax - zMin) / (cotThetaMax * deltaRMax)));
  if (bins > MAX_Z_BINS) refuse(`cotThetaMax and deltaRMax make ${bins} z bins, and the limit is ${MAX_Z_BINS}`);
  return countTo(bins + 1).map((edge) => zMin + ((zMax - zMin) * edge) / bins);
}

/** The `ZBin`s of `points.wgsl`. */
function zBinsOf(values: Values, edges: number[]) {
  const count = edges.length - 1;
  const perBin = (name: string, usual: Span, needed = count): Span[] => {
    const pairs = pairsOf(values[name]);
    if (pairs.length && pairs.length < needed)
      refuse(`${name} has ${pairs.length} pairs, and there are ${count} z bins`);
    return countTo(count).map((bin) => pairs[needed > 1 ? bin : 0] ?? usual);
  };
  const [bottoms, tops] = ['zBinNeighborsBottom', 'zBinNeighborsTop'].map((name) =>
    perBin(name, [-1, 1]).map(([first, last], bin): Span => {
      if (!Number.isInteger(first) || !Number.isInteger(last)) refuse(`${name} must have whole numbers`);
      return [edges[Math.min(count, Math.max(0, bin + first))], edges[Math.max(0, Math.min(count, bin + last + 1))]];
    }),
  );
  // Without edges of its own, ACTS takes the first pair for every bin.
  const radii = perBin('rRangeMiddleSP', [0, 0], values.useVariableMiddleSPRange ? 0 : values.zBinEdges ? count : 1);
  const order = itemsOf(values.zBinsCustomLooping).map(Number);
  const wrong = order.find((bin, i) => !Number.isInteger(bin) || bin < 1 || bin > count || order.indexOf(bin) < i);
  if (wrong !== undefined) refuse(`zBinsCustomLooping must name bins from 1 to ${count}, each once, and has ${wrong}`);
  const turnOf = (bin: number): number => (order.includes(bin + 1) ? order.indexOf(bin + 1) : NONE);
  return countTo(count).map((bin) => ({
    span: [edges[bin], edges[bin + 1]] as Span,
    bottoms: bottoms[bin],
    tops: tops[bin],
    radii: radii[bin],
    turn: order.length ? turnOf(bin) : bin,
  }));
}

/** The bins of our own search, sized by the points and by how far out their layers reach. */
function searchBinsOf(values: Values, detector: Detector, phiBins: number, points: number) {
  const isChosen = layersOf(detector, values);
  const reaches = detector.layers.map(({ shape, position, halfDepth, high }, i) =>
    isChosen[i] ? (shape === 'disc' ? high : Math.abs(position) + halfDepth) : 1,
  );
  const perPhiBin = (SEARCH_BINS_PER_POINT * points) / phiBins;
  const bands = Math.max(1, Math.min(BANDS, Math.round(Math.sqrt(perPhiBin) / 2)));
  const bandWidth = Math.min(Number(values.rMax), Math.max(1, ...reaches)) / bands;
  return { bands, bandWidth, slices: Math.max(1, Math.round(perPhiBin / bands)) };
}

/** The `Cuts` of `cuts.wgsl`, and the z bins. */
export function settingsOf(values: Values, detector: Detector, points: number) {
  const own: Record<string, number> = Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, Math.max(-HUGE, Math.min(HUGE, Number(value)))]),
  );
  const whole = (name: string): number => Math.min(own[name], 2 ** 30);
  const span = (low: string, high: string): Span => [own[low], own[high]];
  const field = CURVATURE_PER_TESLA * fieldOf(values, detector);
  if (!field) refuse('it needs a field: switch usesOwnField on, and set bFieldInZ');
  if (own.phiMin >= own.phiMax) refuse('phiMin must be below phiMax');
  const [phiBins, edges] = [phiBinsOf(own, field), zEdgesOf(values, own)];
  const zBins = zBinsOf(values, edges);
  if (phiBins * zBins.length > MAX_CELLS) refuse(`the grid has over ${MAX_CELLS} cells: lower maxPhiBins`);

  const poolSizes: Span = [own.maxSeedsPerSpMConf, own.seedConfirmation ? own.maxQualitySeedsPerSpMConf : 0];
  const maxSeeds = Math.min(own.maxSeedsPerSpM + 1, Math.max(...poolSizes));
  if ((own.seedConfirmation ? Math.max(...poolSizes) : maxSeeds) > MAX_SEEDS)
    refuse(`a middle point can hold ${MAX_SEEDS} seeds here: lower maxSeedsPerSpMConf and maxQualitySeedsPerSpMConf`);
  // The Highland formula, for a momentum of 1 GeV.
  const scattering =
    own.sigmaScattering * 0.0136 * Math.sqrt(own.radLengthPerSeed) * (1 + 0.038 * Math.log(own.radLengthPerSeed));
  const confirmation = (range: (typeof RANGES)[number]) => ({
    rMaxSeedConf: own[nameInRange(range, 'rMaxSeedConf')],
    nTopForLargeR: whole(nameInRange(range, 'nTopForLargeR')),
    nTopForSmallR: whole(nameInRange(range, 'nTopForSmallR')),
    seedConfMinBottomRadius: own[nameInRange(range, 'seedConfMinBottomRadius')],
    seedConfMaxZOrigin: own[nameInRange(range, 'seedConfMaxZOrigin')],
    minImpactSeedConf: own[nameInRange(range, 'minImpactSeedConf')],
  });
  const cuts = {
    central: confirmation('central'),
    forward: confirmation('forward'),
    centralSpan: span('centralZMinSeedConf', 'centralZMaxSeedConf'),
    phiSpan: span('phiMin', 'phiMax'),
    zSpan: [edges[0], edges[zBins.length]] as Span,
    middleSpan: span('rMinMiddle', 'rMaxMiddle'),
    deltaRBottom: span('deltaRMinBottom', 'deltaRMaxBottom'),
    deltaRTop: span('deltaRMinTop', 'deltaRMaxTop'),
    deltaZ: span('deltaZMin', 'deltaZMax'),
    collisionRegion: span('collisionRegionMin', 'collisionRegionMax'),
    middleMargins: span('deltaRMiddleMinSPRange', 'deltaRMiddleMaxSPRange'),
    rMax: own.rMax,
    phiBins,
    zBins: zBins.length,
    numPhiNeighbors: own.numPhiNeighbors,
    middleRule: values.useVariableMiddleSPRange ? 1 : values.rRangeMiddleSP ? 2 : 0,
    cotThetaMax: own.cotThetaMax,
    impactMax: own.impactMax,
    interactionPointCut: own.interactionPointCut,
    useExtraCuts: own.useExtraCuts,
    minPt: own.minPt,
    sigmaScattering: own.sigmaScattering,
    minDiameter2: ((2 * own.minPt) / field) ** 2 * own.helixCutTolerance,
    scatteringAtMinPt: (scattering / own.minPt) ** 2,
    scatteringPerCurvature: ((2 * scattering) / field) ** 2,
    deltaRMin: own.deltaRMin,
    deltaInvHelixDiameter: own.deltaInvHelixDiameter,
    impactWeightFactor: own.impactWeightFactor,
    zOriginWeightFactor: own.zOriginWeightFactor,
    compatSeedWeight: own.compatSeedWeight,
    compatSeedLimit: whole('compatSeedLimit'),
    numSeedIncrement: own.numSeedIncrement,
    seedWeightIncrement: own.seedWeightIncrement,
    useDeltaRinsteadOfTopRadius: own.useDeltaRinsteadOfTopRadius,
    seedConfirmation: own.seedConfirmation,
    maxSeeds,
    poolSizes: own.seedConfirmation ? poolSizes : ([maxSeeds, 0] as Span),
    ...searchBinsOf(values, detector, phiBins, points),
  };
  return { cuts, zBins };
}

export type Cuts = ReturnType<typeof settingsOf>['cuts'];
