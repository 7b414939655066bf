// The hits that a track of a region of interest may have left. That is more than the wedge itself: a soft track bends
// out of it, and one that starts away from the middle of the luminous region runs beside it.
//
//     r–φ      \  ·  |     |  ·  /         r–z       \   \         /   /
//               `. · |     | · ,'                     \   \       /   /
//                 `.·\     /·,'                        \   \     /   /
//                    `\   /'                    beam ───[────\─/────]───
import type { BeamSpot, Detector } from '../../event/detector.ts';
import type { Hits } from '../../event/event.ts';
import type { Bounds } from '../../event/roi.ts';
import { CURVATURE_PER_TESLA } from '../../event/units.ts';

/** In GeV. A softer track near the edge loses its outer hits. */
const MIN_PT = 0.1;
/**
 * In mm. A track further from the beam has the room that its bending leaves. A narrower margin is no quicker, as the
 * hits of tracks that it cuts short then lie closer to the wedge, and make more seeds.
 */
const MAX_D0 = 12;
/** The half length of the luminous region, in its standard deviations, and the least in mm. */
const LENGTH = { sigmas: 3.5, least: 10 };
/** In radians. */
const SCATTERING = 0.02;
/** The limits are worked out at this many radii. */
const RINGS = 2048;

export interface NearHits {
  kept: number[];
  /** See `Cutout`. */
  coverage: number[];
}

/** @param beamError in mm, how far the beam may be from where `beam` has it. */
export function nearHits(
  { count, positions, layers }: Hits,
  detector: Detector,
  beam: BeamSpot,
  beamError: number,
  { phi, halfPhi, minEta, maxEta }: Bounds,
): NearHits {
  const curvature = (CURVATURE_PER_TESLA * Math.abs(detector.field.strength)) / MIN_PT;
  const across = MAX_D0 + beamError + 3 * Math.max(beam.size[0], beam.size[1]);
  const along = Math.max(LENGTH.least, LENGTH.sigmas * beam.size[2]);
  const [least, most] = [Math.sinh(minEta - SCATTERING), Math.sinh(maxEta + SCATTERING)];
  const reach = Math.max(
    ...detector.layers.map(({ shape, position, high, halfDepth }) => (shape === 'disc' ? high : position + halfDepth)),
  );
  const ringWidth = (1.1 * reach) / RINGS;
  const [halves, cosines, lows, highs] = Array.from({ length: 4 }, () => new Float64Array(RINGS));
  for (let ring = 0; ring < RINGS; ring++) {
    const radius = (ring + 0.5) * ringWidth;
    const bend = Math.asin(Math.min(1, (curvature * radius) / 2));
    const [shortest, longest] = [radius - across, (bend ? (radius * bend) / Math.sin(bend) : radius) + across];
    halves[ring] = Math.min(Math.PI, halfPhi + bend + SCATTERING + across / radius);
    cosines[ring] = halves[ring] < Math.PI ? Math.cos(halves[ring]) : -2;
    lows[ring] = Math.min(least * shortest, least * longest) - along;
    highs[ring] = Math.max(most * shortest, most * longest) + along;
  }
  // A strip's hit is at its middle. On a disc, an error in r is as good as one in z times the slope.
  const errors = detector.layers.map(({ sigmaV }) => 3 * sigmaV);
  const isDisc = detector.layers.map(({ shape }) => shape === 'disc');

  const [cosine, sine] = [Math.cos(phi), Math.sin(phi)];
  const [beamX, beamY, beamZ] = beam.position;
  const [sums, sizes] = [new Float64Array(errors.length), new Float64Array(errors.length)];
  const kept: number[] = [];
  for (let hit = 0; hit < count; hit++) {
    const x = positions[3 * hit] - beamX;
    const y = positions[3 * hit + 1] - beamY;
    const radius = Math.sqrt(x * x + y * y);
    const ring = Math.min(RINGS - 1, Math.floor(radius / ringWidth));
    const layer = layers[hit];
    const z = positions[3 * hit + 2] - beamZ;
    const error = isDisc[layer] ? (errors[layer] * Math.abs(z)) / radius : errors[layer];
    if (z + error < lows[ring] || z - error > highs[ring]) continue;
    sums[layer] += halves[ring];
    sizes[layer]++;
    if (x * cosine + y * sine >= radius * cosines[ring]) kept.push(hit);
  }
  return { kept, coverage: Array.from(sums, (sum, layer) => (sum ? sum / sizes[layer] / Math.PI : 1)) };
}
