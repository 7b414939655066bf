// The outline of a region of interest, from the middle of the luminous region to the edge of the detector.

import { plus } from '../event/helix.ts';
import type { Bounds } from '../event/roi.ts';
import type { Vector } from '../event/units.ts';
import { plainLayer } from './host-layers.ts';
import { packColour } from './palette.ts';
import { extentOf } from './projection.ts';
import { between, samples } from './shapes.ts';
import { type DrawnLayer, Strokes, tagOf } from './strokes.ts';
import type { Look } from './styles.ts';

export function roiLayer({ detector, palette, display }: Look, { phi, halfPhi, minEta, maxEta }: Bounds): DrawnLayer {
  const { radius, halfLength } = extentOf(detector);
  const origin = detector.beamSpot.position;
  const edge = (eta: number, azimuth: number): Vector => {
    const r = Math.min(radius, halfLength / Math.abs(Math.sinh(eta)));
    return plus(origin, [Math.cos(azimuth), Math.sin(azimuth), Math.sinh(eta)], r);
  };
  const clamped = (eta: number): number => Math.max(minEta, Math.min(maxEta, eta));
  const corner = Math.asinh(halfLength / radius);
  const etas = [minEta, clamped(-corner), clamped(corner), maxEta];
  const isRound = halfPhi >= Math.PI;
  const sides = isRound ? [Math.PI / 2, -Math.PI / 2] : [phi - halfPhi, phi + halfPhi];
  const arc = (eta: number): Vector[] => samples(48, (t) => edge(eta, phi + (2 * t - 1) * halfPhi));
  const section = (azimuth: number): Vector[][] => {
    const points = [origin, ...etas.map((eta) => edge(eta, azimuth)), origin];
    return points.slice(1).map((end, i) => between(points[i], end));
  };
  // Each flat view has the one outline that it can show.
  const lines = {
    rphi: [arc(clamped(0)), ...(isRound ? [] : sides.map((side) => between(origin, edge(clamped(0), side))))],
    rz: sides.flatMap(section),
  }[display.view as string] ?? [...[...new Set(etas)].map(arc), ...sides.flatMap(section)];
  const strokes = new Strokes();
  for (const line of lines) strokes.addLine(line, packColour(palette.categories[1], 0.85), tagOf(1.5));
  return plainLayer('roi', strokes);
}
