// A region of interest: the tracks whose direction at the perigee lies in a wedge of η and φ.
import { wrapAngle } from './units.ts';

export type Range = [number, number];

/** A range that is left out has no limits. That of φ runs anticlockwise, through ±π if it ends below its start. */
export interface Roi {
  eta?: Range;
  phi?: Range;
}

/** The same in the terms that tests of a direction use. */
export interface Bounds {
  phi: number;
  halfPhi: number;
  minEta: number;
  maxEta: number;
}

/** What is known of an event whose hits are only those near a region of interest. */
export interface Cutout {
  roi: Roi;
  bounds: Bounds;
  /** As in "0 ≤ η ≤ 2 and φ from 1 to 1.5". */
  text: string;
  /** For each layer, the share of the azimuth whose hits were kept. The density of hits allows for it. */
  coverage: number[];
  /** How many hits the whole event has. */
  wholeHits: number;
}

/** Beyond any detector. */
export const MAX_ETA = 10;

export function boundsOf({ eta: [minEta, maxEta] = [-MAX_ETA, MAX_ETA], phi: [from, to] = [-4, 4] }: Roi): Bounds {
  const halfPhi = Math.min(Math.PI, (to - from) / 2 + (to < from ? Math.PI : 0));
  return { phi: wrapAngle(from + halfPhi), halfPhi, minEta, maxEta };
}

/** A direction that is not known is outside. */
export function isWithin({ phi, halfPhi, minEta, maxEta }: Bounds, direction: { eta: number; phi: number }): boolean {
  return Math.abs(wrapAngle(direction.phi - phi)) <= halfPhi && direction.eta >= minEta && direction.eta <= maxEta;
}

export function describeRoi({ eta, phi }: Roi): string {
  const ranges = [eta && `η from ${eta[0]} to ${eta[1]}`, phi && `φ from ${phi[0]} to ${phi[1]}`];
  return ranges.filter(Boolean).join(' and ').replaceAll('-', '−');
}
