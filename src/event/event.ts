import type { BeamSpot } from './detector.ts';
import type { Vector } from './units.ts';

/** Everything else refers to a hit by its index here. */
export interface Hits {
  count: number;
  /** The file's own `hit_id`. */
  ids: Float64Array;
  /** x, y, z of each hit in turn. */
  positions: Float32Array;
  /** Indices into the detector's layers. */
  layers: Uint8Array;
}

/** A track at its closest approach to the z axis, which is the point (−d0·sin phi, d0·cos phi, z0). */
export interface Perigee {
  d0: number;
  z0: number;
  phi: number;
  theta: number;
  qop: number;
}

export const PERIGEE_NAMES = ['d0', 'z0', 'phi', 'theta', 'qop'] as const;

export interface MeasuredPerigee extends Perigee {
  /** The lower triangle by rows, in the order of `PERIGEE_NAMES`. */
  covariance: number[];
}

/** All that reconstruction may read. */
export interface Measurements {
  hits: Hits;
  /** Tracks fitted elsewhere. An event that has them goes straight to vertexing. */
  tracks?: MeasuredPerigee[];
  beamSpot?: BeamSpot;
  /** Where `hits` holds a batch of events, one after another: the number of hits in each. */
  batch?: number[];
}

export interface Particle {
  /** Decimal, as ids exceed what a number holds. */
  id: string;
  isPrimary: boolean;
  /** Numbers the collision that it came from. */
  collision: number;
  /** Absent when only hit labels are known. */
  birth?: { position: Vector; momentum: Vector; charge: number; pdg: number };
}

export const NOISE = -1;
export const UNLABELLED = -2;

export interface Truth {
  particles: Particle[];
  /** For each hit: an index into `particles`, `NOISE` or `UNLABELLED`. */
  labels: Int32Array;
  /** For each hit, its weight in the TrackML score. */
  weights?: Float64Array;
  /** For each hit, the particle's true position and then its momentum there: six values. */
  crossings?: Float64Array;
}

export interface CollisionEvent {
  name: string;
  experiment: string;
  measurements: Measurements;
  truth?: Truth;
  warnings: string[];
}

export function emptyHits(count = 0): Hits {
  return { count, ids: new Float64Array(count), positions: new Float32Array(3 * count), layers: new Uint8Array(count) };
}

export function hitsPerEvent({ hits, batch }: Measurements): number[] {
  return batch ?? [hits.count];
}

export function hitPosition({ positions }: Hits, hit: number): Vector {
  return [positions[3 * hit], positions[3 * hit + 1], positions[3 * hit + 2]];
}

export function sigmaOf({ covariance }: MeasuredPerigee, name: keyof Perigee): number {
  const row = PERIGEE_NAMES.indexOf(name);
  return Math.sqrt(covariance[(row * (row + 3)) / 2]);
}

export function ptOf({ theta, qop }: Perigee): number {
  return Math.sin(theta) / Math.max(Math.abs(qop), 1e-6);
}

const knownHits = new WeakMap<Truth, number[][]>();

/** The hits of each particle, in file order. The answer is shared between callers. */
export function hitsByParticle(truth: Truth): number[][] {
  const known = knownHits.get(truth);
  if (known) return known;
  const { particles, labels } = truth;
  const hits = particles.map((): number[] => []);
  labels.forEach((label, hit) => {
    if (label >= 0) hits[label].push(hit);
  });
  knownHits.set(truth, hits);
  return hits;
}
