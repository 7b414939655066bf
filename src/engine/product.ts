// What stages exchange. The layouts are those of `shaders/lib/products.wgsl`, and the interfaces say how they read back.

import beam from '../../shaders/lib/beam.wgsl';
import detector from '../../shaders/lib/detector.wgsl';
import products from '../../shaders/lib/products.wgsl';
import cellWords from '../../shaders/tracking/cell_words.wgsl';
import type { MeasuredPerigee } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import { type Layout, NONE } from '../gpu/layout.ts';

/** Drawing, picking and export go by kind. Nothing is done with a working product. */
export type Kind =
  'hits' | 'links' | 'tracklets' | 'candidates' | 'tracks' | 'vertices' | 'curves' | 'histogram' | 'working';

export interface Product<Item = unknown> {
  /** Plural, as the screen and messages show it. */
  name: string;
  kind: Kind;
  layout: Layout<Item>;
  /** Whether an item lists only some of its hits. */
  isSampled?: boolean;
  /** Where the list holds only some of the items that were made: the product whose count is that of all. */
  total?: Product;
}

/** An item as the host gives it to the GPU. */
export type ItemOf<Of> = Of extends Product<infer Item> ? Item : never;

export const TRACK_STATUS = [
  'fitted',
  'too few hits',
  'diverged',
  'outside the cuts on pT, d0, z0 or accidents',
] as const;
export const FITTED = 0;
/** Fitted, and then cut. */
export const OUTSIDE_CUTS = 3;
export { VERTEX_KINDS } from '../event/event.ts';

export interface Candidate {
  hits: number[];
  score: number;
  qop: number;
  qopError: number;
  passIndex: number;
  seed: number;
}

export interface Seed {
  /** Bottom, middle and top. */
  hits: number[];
  quality: number;
  zVertex: number;
}

export interface Track extends MeasuredPerigee {
  chi2: number;
  ndf: number;
  status: number;
  passIndex: number;
  hits: number[];
  /** How many of its last hits are `FURTHER_HITS`, which have no residuals. */
  further?: number;
  /** For each of its hits, the drift radius, where that was found from times. */
  drifts?: number[];
}

export interface Vertex {
  position: Vector;
  kind: number;
  covariance: [Vector, Vector, Vector];
  momentum: Vector;
  charge: number;
  chi2: number;
  ndf: number;
  trackCount: number;
  sumPt2: number;
  massK0S: number;
  massLambda: number;
  origin: number;
  isHardest: number;
  event: number;
  time: number;
}

export interface Residual {
  residual: [number, number];
  pull: [number, number];
}

const { structs } = products;

export function working<Item>(name: string, layout: Layout<Item>): Product<Item> {
  return { name, kind: 'working', layout };
}

export const DETECTOR = working('detector', detector.structs.Detector);
/** One for each event of a batch. */
export const BEAM = working('beam', beam.structs.Beam);
export const HITS: Product = { name: 'hits', kind: 'hits', layout: structs.Hit };
/** These have a value for each hit, where the event has them. */
export const TIMES = working('times', 'f32');
export const DRIFTS = working('drift radii', 'f32');
/** For each hit on a track, where the chain has found it from the hit's time. */
export const FOUND_DRIFTS = working('found drift radii', 'f32');
export const CELL_WORDS = working('words', 'u32');
export const SAMPLE_WORDS = working('words', 'u32');
export const MODULES = working('modules', cellWords.structs.Module);
/** Written with hits that the chain makes: see `MadeHits`. */
export const HIT_ITEMS = working('items of the hits', 'u32');
/** The hits that no track has taken yet, in grid order. */
export const GRID_HITS = working('free hits', structs.GridHit);
export const GRID_BINS = working('grid bins', 'u32');
export const LINKS: Product = { name: 'links', kind: 'links', layout: structs.Link };
export const TRACKLETS: Product = { name: 'tracklets', kind: 'tracklets', layout: structs.Tracklet };
/** A stage that writes these also writes each as a tracklet, in the same order. */
export const SEEDS: Product = { name: 'seeds', kind: 'tracklets', layout: structs.Seed };
/** For each tracklet, its level in the cellular automaton, where that ran. */
export const LEVELS = working('levels', 'u32');
export const CANDIDATES: Product = { name: 'candidates', kind: 'candidates', layout: structs.Candidate };
export const SELECTED: Product = { name: 'selected', kind: 'candidates', layout: structs.Candidate };
export const TRACKS: Product = { name: 'tracks', kind: 'tracks', layout: structs.Track };
/**
 * For tracks too long to carry all their hits. For each hit `NONE`, or its track in the low 24 bits and above them its
 * rank along the track.
 */
export const TRACK_OF_HIT = working('track of each hit', 'u32');
/** Hits that follow a track's own and are not fitted, such as a looper's later turns. Coded as `TRACK_OF_HIT` is. */
export const FURTHER_HITS = working('further hits', 'u32');
export const CURVES: Product = { name: 'curves', kind: 'curves', layout: structs.Curve };
/** One for each hit. Those of hits on no track are zero. */
export const RESIDUALS = working('residuals', structs.Residual);
export const VERTICES: Product = { name: 'vertices', kind: 'vertices', layout: structs.Vertex };
/** For each track, an index into the `VERTICES` of the same step, or `NONE`. */
export const VERTEX_OF_TRACK = working('vertex of each track', 'u32');

/** A product's `hits` without the unused end. */
export function usedHits(hits: number[]): number[] {
  const end = hits.indexOf(NONE);
  return end < 0 ? hits : hits.slice(0, end);
}
