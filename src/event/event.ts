import type { BeamSpot, Detector } from './detector.ts';
import type { Foreign } from './foreign.ts';
import type { Origins, Readout } from './readout.ts';
import type { Cutout } from './roi.ts';
import type { LengthUnit, Vector } from './units.ts';

/** Everything else refers to a hit by its index here. */
export interface Hits {
  count: number;
  /** The file's own `hit_id`. */
  ids: Float64Array;
  /** x, y, z of each hit in turn. */
  positions: Float32Array;
  /** Indices into the detector's layers. */
  layers: Uint16Array;
  /** In ns, where the file has them. */
  times?: Float32Array;
  /** Where the file gives them for its space points: the variance in r and then in z of each hit in turn. */
  variances?: Float32Array;
  /** Of wire hits: how far from the wire the particle passed. */
  drifts?: Float32Array;
  /** The file's rows that give one of these hits again: the `hit_id`s of each such hit's repeats. */
  repeats?: Map<number, number[]>;
  /** How many of those are exact copies. The others are steps or pixels of the same crossing. */
  duplicates?: number;
}

/** A track at its closest approach to the z axis, which is the point (−d0·sin phi, d0·cos phi, z0). */
export interface Perigee {
  d0: number;
  z0: number;
  phi: number;
  theta: number;
  /** 0 for a track with no momentum, which has crossed no field. */
  qop: number;
}

export const PERIGEE_NAMES = ['d0', 'z0', 'phi', 'theta', 'qop'] as const;

export const VERTEX_KINDS = ['primary', 'secondary'] as const;

export interface MeasuredPerigee extends Perigee {
  /** The lower triangle by rows, in the order of `PERIGEE_NAMES`. Zeros for a track that came without errors. */
  covariance: number[];
}

export interface GivenTrack extends MeasuredPerigee {
  chi2?: number;
  ndf?: number;
}

/** All that reconstruction may read. */
export interface Measurements {
  hits: Hits;
  /** Tracks fitted elsewhere. An event that has them goes straight to vertexing. */
  tracks?: GivenTrack[];
  /** An event that has this starts from it, and its `hits` are what the chain last made of it. */
  readout?: Readout;
  beamSpot?: BeamSpot;
  /** Where `hits` holds a batch of events, one after another: the number of hits in each. */
  batch?: number[];
  /** Where `hits` are only those near a region of interest. */
  cutout?: Cutout;
}

export interface Particle {
  /** Decimal, as ids exceed what a number holds. */
  id: string;
  isPrimary: boolean;
  /** Numbers the collision that it came from. */
  collision: number;
  /** Absent when only hit labels are known. */
  birth?: {
    position: Vector;
    momentum: Vector;
    charge: number;
    pdg: number;
    /** Where the file has no vertex, and `position` is the particle's first hit. */
    isUnplaced?: boolean;
  };
  /** Where the source says which particles count: 0 no, 1 yes, and 2 also in the experiment's `subset`. */
  wanted?: number;
  /** Set where it points outside the event's region of interest, and so never counts. */
  isOutside?: boolean;
  /** Of a reference track, as its experiment drew it. */
  path?: Vector[];
}

/** A TrackML id packs the collision (12 bits), the particle (16 bits), and 36 bits that are zero for a primary. */
export function packParticleId(collision: number, particle: number, child = 0): string {
  return String((BigInt(collision) << 52n) + (BigInt(particle) << 36n) + BigInt(child));
}

export const NOISE = -1;
export const UNLABELLED = -2;

export interface Truth {
  particles: Particle[];
  /** For each hit: an index into `particles`, `NOISE` or `UNLABELLED`. */
  labels: Int32Array;
  /** For each hit, a second particle whose charge is in it, or `NOISE`. */
  otherLabels?: Int32Array;
  /** For each hit, its weight in the TrackML score. */
  weights?: Float64Array;
  /** For each hit, the particle's true position and then its momentum there: six values. */
  crossings?: Float64Array;
  /** The labels of each hit's repeats: see `Hits.repeats`. */
  repeats?: Map<number, number[]>;
  /** Of the repeats and the hits that lie on no layer: how many each particle has, and their summed weight. */
  unused?: { hits: Int32Array; weight: number };
  /** For each wire hit of a stream, the drift radius that its time stands for, given the true time of its collision. */
  drifts?: Float32Array;
  /** Set where this is no truth, and the particles are the tracks that an experiment itself reconstructed. */
  reference?: { name: string; vertices: Vector[] };
  /** The hits that a particle needs to be reconstructible, if not four. */
  leastHits?: number;
  /** The event's region of interest, in words. */
  within?: string;
}

export interface CollisionEvent {
  name: string;
  experiment: string;
  /** Where it is not the experiment's own. */
  detector?: Detector;
  measurements: Measurements;
  /** x, y, z of hits that are drawn and not used. */
  unused?: Float32Array;
  /** What the file says of those, for a layer that is added under them. */
  unusedRows?: { ids: Float64Array; times?: Float32Array; truth?: Truth };
  truth?: Truth;
  /** The tracks and vertices that came with it. */
  foreign?: Foreign;
  /** Set where only a result was opened. It has no hits, and is shown as it was read. */
  isResult?: boolean;
  origins?: Origins;
  /** The unit in which its lengths were read, where the file does not state one and no detector bears it out. */
  lengthUnit?: LengthUnit;
  /** Set where its detector's errors were measured on such events, and so say nothing of the unit or the field. */
  isCalibrated?: boolean;
  warnings: string[];
  /** What was assumed or found in reading it. */
  notes?: string[];
}

/** On a detector of three layers a particle is reconstructible with three hits, as few have more. */
export function withSuitedHits(truth: Truth, { layers }: Detector): Truth {
  const active = layers.filter(({ isPassive }) => !isPassive);
  const barrels = active.filter(({ shape }) => shape !== 'disc').length;
  const ends = [-1, 1].map((side) => active.filter(({ position }) => side * position >= 0).length);
  const sizes = truth.particles.flatMap(({ isPrimary }, index) => (isPrimary ? labelledHits(truth, index) : []));
  const [three, more] = [sizes.filter((size) => size === 3).length, sizes.filter((size) => size > 3).length];
  // Layers that were found from the hits may be too few or too many, and the truth must then show it alone.
  const hasThree = (barrels || Math.max(...ends)) === 3 && !truth.unused?.hits.some(Boolean);
  return (hasThree ? three > more : three >= 10 && !more) ? { ...truth, leastHits: 3 } : truth;
}

export function emptyHits(count = 0): Hits {
  return {
    count,
    ids: new Float64Array(count),
    positions: new Float32Array(3 * count),
    layers: new Uint16Array(count),
  };
}

export function hitsPerEvent({ hits, batch }: Measurements): number[] {
  return batch ?? [hits.count];
}

/** The first and last of the hits' times. */
export function timeSpanOf({ times }: Hits): [number, number] {
  let [start, end] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const time of times ?? [])
    if (Number.isFinite(time)) [start, end] = [Math.min(start, time), Math.max(end, time)];
  return start <= end ? [start, end] : [0, 0];
}

export function hitPosition({ positions }: Hits, hit: number): Vector {
  return [positions[3 * hit], positions[3 * hit + 1], positions[3 * hit + 2]];
}

export function sigmaOf({ covariance }: MeasuredPerigee, name: keyof Perigee): number {
  const row = PERIGEE_NAMES.indexOf(name);
  return Math.sqrt(covariance[(row * (row + 3)) / 2]);
}

export const NO_ERRORS = Array<number>(15).fill(0);

export function hasErrors({ covariance }: MeasuredPerigee): boolean {
  return covariance[0] > 0;
}

/** NaN for a track with no momentum. */
export function ptOf({ theta, qop }: Perigee): number {
  return qop ? Math.sin(theta) / Math.max(Math.abs(qop), 1e-6) : Number.NaN;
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

/** Every labelled hit of a particle, whether or not the chain was given it. */
export function labelledHits(truth: Truth, particle: number): number {
  return hitsByParticle(truth)[particle].length + (truth.unused?.hits[particle] ?? 0);
}

/** As the file gave it, or as the hit's track found it from its time. */
export function driftRadiusOf(
  hits: Hits,
  hit: number,
  track?: { hits: number[]; drifts?: number[] },
): number | undefined {
  return hits.drifts?.[hit] ?? track?.drifts?.[track.hits.indexOf(hit)];
}
