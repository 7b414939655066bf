// The detector of the TrackML challenge. `sagitta calibrate` gives its field, material and resolutions from the
// public truth: see docs/detector.md.
import { type Detector, type Layer, orderLayers } from '../event/detector.ts';

type Kind = Pick<Layer, 'low' | 'high' | 'halfDepth' | 'sigmaU' | 'sigmaV'>;

function barrel(name: string, volumeId: number, kind: Kind, layers: [radius: number, material: number][]): Layer[] {
  return layers.map(([position, material], i) => ({
    ...kind,
    name: `${name} ${i + 1}`,
    shape: 'cylinder',
    position,
    material,
    volumeId,
    layerId: 2 * i + 2,
  }));
}

/** Both ends. Names count outward from the centre, and the files' layer ids along z. */
function endcaps(
  name: string,
  volumeIds: [number, number],
  kind: Kind,
  material: number,
  positions: number[],
): Layer[] {
  return positions.flatMap((z, i): Layer[] => [
    {
      ...kind,
      name: `${name} -${i + 1}`,
      shape: 'disc',
      position: -z,
      material,
      volumeId: volumeIds[0],
      layerId: 2 * (positions.length - i),
    },
    {
      ...kind,
      name: `${name} +${i + 1}`,
      shape: 'disc',
      position: z,
      material,
      volumeId: volumeIds[1],
      layerId: 2 * i + 2,
    },
  ]);
}

const STRIP_DISCS = [1220, 1500, 1800, 2150, 2550, 2950];

export const trackmlDetector: Detector = {
  layers: orderLayers([
    {
      name: 'beam pipe',
      shape: 'cylinder',
      position: 22,
      low: -3000,
      high: 3000,
      halfDepth: 0,
      sigmaU: 1,
      sigmaV: 1,
      material: 0.0013,
      isPassive: true,
      volumeId: 0,
      layerId: 0,
    },
    ...barrel('pixel', 8, { low: -491, high: 491, halfDepth: 2.5, sigmaU: 0.011, sigmaV: 0.012 }, [
      [32, 0.0085],
      [72, 0.009],
      [116, 0.0145],
      [172, 0.027],
    ]),
    ...barrel('short strip', 13, { low: -1083.4, high: 1083.4, halfDepth: 6, sigmaU: 0.02, sigmaV: 0.26 }, [
      [260, 0.0145],
      [360, 0.0145],
      [500, 0.0185],
      [660, 0.021],
    ]),
    ...barrel('long strip', 17, { low: -1078.6, high: 1078.6, halfDepth: 5.5, sigmaU: 0.029, sigmaV: 3.05 }, [
      [820, 0.025],
      [1020, 0.025],
    ]),
    ...endcaps(
      'pixel disc',
      [7, 9],
      { low: 30.2, high: 176.2, halfDepth: 2.5, sigmaU: 0.014, sigmaV: 0.01 },
      0.016,
      [600, 700, 820, 960, 1100, 1300, 1500],
    ),
    ...endcaps(
      'short strip disc',
      [12, 14],
      { low: 240.6, high: 700.4, halfDepth: 4.5, sigmaU: 0.02, sigmaV: 0.3 },
      0.025,
      STRIP_DISCS,
    ),
    ...endcaps(
      'long strip disc',
      [16, 18],
      { low: 755, high: 1017, halfDepth: 5.5, sigmaU: 0.12, sigmaV: 2.9 },
      0.05,
      STRIP_DISCS,
    ),
  ]),
  field: {
    strength: 1.987,
    profile: [-0.029975, -0.006487, -0.0001221, 0.00004181],
    centre: [-148, -154, -148],
    reach: 3200,
  },
  beamSpot: { position: [0, 0, 0], size: [0.017, 0.017, 55] },
};
