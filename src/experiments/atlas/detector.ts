// The silicon of ATLAS's inner detector: its pixels, and the space points of its strips (the SCT). The straws are left
// out. docs/detector.md says where each figure is from.
import { type Detector, type Layer, orderLayers } from '../../event/detector.ts';
import type { Field } from '../../event/field.ts';
import { CURVATURE_PER_TESLA } from '../../event/units.ts';

/** The `volumeId` of each part. A part of discs has this one at −z, and the next at +z. */
const VOLUMES = { pixel: 180, 'pixel disc': 181, SCT: 183, 'SCT disc': 184 };
type Part = keyof typeof VOLUMES;

const SILICON = { leastCosine: 0.15, lossScale: 1 };
type Kind = Pick<Layer, 'low' | 'high' | 'halfDepth' | 'sigmaU' | 'sigmaV' | 'material'>;

/** A fit, good to 0.06%, to the field on the axis of a coil of ATLAS's size: 5.3 m long and 2.5 m wide. */
const SOLENOID: Field = {
  strength: 2,
  profile: [-0.03198, -0.003592, -0.0006955, 0.00007407],
  centre: [0, 0, 0],
  reach: 2800,
};

function barrel(part: Part, layerId: number, position: number, kind: Kind): Layer {
  const name = `${part} ${layerId}`;
  return { ...kind, ...SILICON, name, shape: 'cylinder', position, volumeId: VOLUMES[part], layerId };
}

function discs(part: Part, layerId: number, distance: number, kind: Kind): Layer[] {
  return [0, 1].map((end) => ({
    ...kind,
    ...SILICON,
    name: `${part} ${end ? '+' : '-'}${layerId}`,
    shape: 'disc',
    position: end ? distance : -distance,
    volumeId: VOLUMES[part] + end,
    layerId,
  }));
}

/**
 * Pixels are 0.05 by 0.4 mm, and 0.05 by 0.25 mm in the insertable B-layer. A space point is its cluster's centre,
 * before any correction for the track's angle, so it is good to about a pitch over √12.
 */
const PIXELS = { sigmaU: 0.015, sigmaV: 0.115, material: 0.03 };

export const IBL: Layer = {
  ...barrel('pixel', 0, 33.25, { ...PIXELS, low: -332, high: 332, halfDepth: 4, sigmaV: 0.072, material: 0.019 }),
  name: 'IBL',
};

/** The two faces of a strip module: their pitch and the gap between them in mm, and the angle at which they cross. */
export const STRIPS = { pitch: 0.08, gap: 1, stereo: 0.04 };
/** In GeV: the track for which a strip space point's error is stated. */
const USUAL_PT = 1;

/**
 * A space point is where two strips cross as seen from the origin. A bent track meets the two faces at another angle,
 * which moves the point along the strip by the sideways step between them over the stereo angle. That is far more than
 * the 0.58 mm of the strips' own resolution.
 * @param path the way between the faces, across the beam, for each mm of the gap.
 */
function stripErrors(radius: number, path: number): Pick<Kind, 'sigmaU' | 'sigmaV'> {
  const angle = (CURVATURE_PER_TESLA * SOLENOID.strength * radius) / (2 * USUAL_PT);
  const sigmaU = STRIPS.pitch / Math.sqrt(12);
  const sigmaV = Math.hypot(Math.SQRT2 * sigmaU, angle * path * STRIPS.gap) / STRIPS.stereo;
  return { sigmaU: Number(sigmaU.toPrecision(2)), sigmaV: Number(sigmaV.toPrecision(2)) };
}

/** The z of each disc, and its inner radius: the first and the last three lack inner rings of modules. */
const SCT_DISCS = [
  [853.8, 337.6],
  [934, 275],
  [1091.5, 275],
  [1299.9, 275],
  [1399.7, 275],
  [1771.4, 275],
  [2115.2, 337.6],
  [2505, 402],
  [2720.2, 438.8],
];

const SENSORS = [
  ...[50.5, 88.5, 122.5].map((radius, i) =>
    barrel('pixel', i + 1, radius, { ...PIXELS, low: -400.5, high: 400.5, halfDepth: 5 }),
  ),
  ...[495, 580, 650].flatMap((z, i) =>
    discs('pixel disc', i + 1, z, { ...PIXELS, low: 88.8, high: 149.6, halfDepth: 3 }),
  ),
  ...[299, 371, 443, 514].map((radius, i) =>
    barrel('SCT', i + 1, radius, { ...stripErrors(radius, 1), low: -749, high: 749, halfDepth: 10, material: 0.03 }),
  ),
  ...SCT_DISCS.flatMap(([z, low], i) => {
    const middle = (low + 560) / 2;
    // The rings of modules lie on both sides of their support.
    return discs('SCT disc', i + 1, z, {
      ...stripErrors(middle, middle / z),
      low,
      high: 560,
      halfDepth: 25,
      material: 0.04,
    });
  }),
];

type Passive = [name: string, shape: Layer['shape'], position: number, low: number, high: number, material: number];

/** Supports, cables and cooling, which lie mostly where the barrels end. */
const SERVICES: Passive[] = [
  ['pixel services', 'cylinder', 200, -2700, 2700, 0.025],
  ['SCT enclosure', 'cylinder', 255, -2700, 2700, 0.015],
  ['pixel barrel services -', 'disc', -440, 45, 190, 0.06],
  ['pixel barrel services +', 'disc', 440, 45, 190, 0.06],
  ['SCT services -', 'disc', -800, 270, 560, 0.08],
  ['SCT services +', 'disc', 800, 270, 560, 0.08],
];

function detectorWith(innermost: Layer[], pipeRadius: number): Detector {
  const pipe: Passive = ['beam pipe', 'cylinder', pipeRadius, -2700, 2700, 0.0045];
  const passive = [pipe, ...SERVICES].map(
    ([name, shape, position, low, high, material], layerId): Layer => ({
      ...{ name, shape, position, low, high, material, ...SILICON },
      ...{ halfDepth: 0, sigmaU: 1, sigmaV: 1, isPassive: true, volumeId: 0, layerId },
    }),
  );
  return {
    layers: orderLayers([...passive, ...innermost, ...SENSORS]),
    field: SOLENOID,
    beamSpot: { position: [0, 0, 0], size: [0.025, 0.025, 55] },
  };
}

/** As since 2015. */
export const atlasDetector = detectorWith([IBL], 24);
/** Until 2013 there was a wider beam pipe where the insertable B-layer is now. */
export const firstDetector = detectorWith([], 29.4);
