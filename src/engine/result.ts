import { counted } from '../event/counts.ts';
import type { BeamSpot } from '../event/detector.ts';

import type { MadeHits } from '../event/readout.ts';
import { memberOf, NONE, sizeOf, unpackAll } from '../gpu/layout.ts';
import type { List } from '../gpu/memory.ts';
import type { PlannedStep } from './chain.ts';
import {
  BEAM,
  FITTED,
  FOUND_DRIFTS,
  FURTHER_HITS,
  OUTSIDE_CUTS,
  type Product,
  RESIDUALS,
  SEEDS,
  type Seed,
  TRACK_OF_HIT,
  TRACK_STATUS,
  TRACKS,
  type Track,
  VERTEX_OF_TRACK,
  VERTICES,
  type Vertex,
} from './product.ts';
import type { ExcessWarning, Output, Stage } from './stage.ts';

export interface CountedOutput extends Output {
  count: number;
}

export interface StepResult {
  plan: PlannedStep;
  itemsIn: number;
  outputs: CountedOutput[];
  /** How often each fixed room of its kernels was too small. */
  excesses: { warning: ExcessWarning; count: number }[];
  dispatches: number;
  milliseconds: number;
  /** True if this run took the step's products from the run before. */
  isReused: boolean;
}

export interface Histogram {
  stage: string;
  name: string;
  label: string;
  low: number;
  binWidth: number;
  bins: Float32Array;
}

export interface Reconstruction {
  /** All that were tried: see `status`. A track's id is its index. */
  tracks: Track[];
  vertices: Vertex[];
  /** For each track, an index into `vertices`, or −1. */
  vertexOfTrack: Int32Array;
  histograms: Histogram[];
  /** Where the fit gives them, four values for each hit: its `Residual`. */
  residuals?: Float32Array;
  /** Where a stage has looked for it. */
  beam?: BeamSpot;
  /** Where a stage has made them. */
  seeds?: Seed[];
}

export interface Result extends Reconstruction {
  inputs: CountedOutput[];
  steps: StepResult[];
  /** Where the event came as a readout: see `withMadeHits`. */
  made?: MadeHits;
  /** Whether steps were timed by the GPU's timestamps or by the wall clock. */
  clock: 'gpu' | 'wall';
  uploadMs: number;
  readbackMs: number;
  wallMs: number;
  gpuBytes: number;
  /** The kernels that this run dispatched, and how often the host waited for the GPU. */
  dispatches: number;
  roundTrips: number;
  warnings: string[];
  /** What is worth knowing, and no sign of a wrong result. */
  notes: string[];
}

export interface StageTotal {
  stage: Stage;
  itemsIn: number;
  itemsOut: number;
  /** `itemsOut` by the name of each pass that ran. */
  byPass: Record<string, number>;
  milliseconds: number;
  isReused: boolean;
}

/** What a step read of its first product, given the outputs before it. */
export function countIn({ stage, pass }: PlannedStep, earlier: CountedOutput[]): number {
  const sources = earlier.filter(({ product }) => product === stage.reads[0]);
  // A stage outside the passes gathers what all of them made.
  return sources.slice(pass || stage.reads[0].kind === 'working' ? -1 : 0).reduce((sum, { count }) => sum + count, 0);
}

export function countOut({ plan, outputs }: StepResult): number {
  return outputs.find(({ product }) => product === plan.stage.writes[0])?.count ?? 0;
}

/** Each stage that ran, summed over its passes. */
export function stageTotals(steps: StepResult[]): StageTotal[] {
  const totals = new Map<Stage, StageTotal>();
  for (const step of steps) {
    const { stage } = step.plan;
    const total = totals.get(stage) ?? { stage, itemsIn: 0, itemsOut: 0, byPass: {}, milliseconds: 0, isReused: true };
    // Every pass reads the hits again, so they are counted in the first alone.
    if (!totals.has(stage) || stage.reads[0].kind !== 'working') total.itemsIn += step.itemsIn;
    total.itemsOut += countOut(step);
    if (step.plan.pass) total.byPass[step.plan.pass.name] = countOut(step);
    total.milliseconds += step.milliseconds;
    total.isReused &&= step.isReused;
    totals.set(stage, total);
  }
  return [...totals.values()];
}

export function outputsOf({ inputs, steps }: Pick<Result, 'inputs' | 'steps'>, product: Product): CountedOutput[] {
  return [...inputs, ...steps.flatMap((step) => step.outputs)].filter((output) => output.product === product);
}

export function isFitted(track: Track): boolean {
  return track.status === FITTED;
}

/** Without its `FURTHER_HITS`. */
export function fittedHits({ hits, further }: Track): number[] {
  return further ? hits.slice(0, -further) : hits;
}

/** A few fakes fail in any crowded event, and are nothing to warn of. */
const FEW_FAILED = { count: 2, share: 0.02 };

export function fitWarnings(tracks: Track[]): string[] {
  return TRACK_STATUS.flatMap((cause, status) => {
    const failed =
      status === FITTED || status === OUTSIDE_CUTS ? 0 : tracks.filter((track) => track.status === status).length;
    return failed > Math.max(Math.min(FEW_FAILED.count, tracks.length / 2), FEW_FAILED.share * tracks.length)
      ? `${counted(failed, 'track fits')} failed (${cause}) and ${failed === 1 ? 'is' : 'are'} left out: the field or the hit errors are probably wrong`
      : [];
  });
}

/** The share of the tracks up to which a usual excess is only noted. */
const USUAL_EXCESS = 0.05;

export function tellExcess({ steps, tracks }: Pick<Result, 'steps' | 'tracks'>): Pick<Result, 'warnings' | 'notes'> {
  const totals = new Map<ExcessWarning, number>();
  for (const { warning, count } of steps.flatMap((step) => step.excesses))
    if (count) totals.set(warning, (totals.get(warning) ?? 0) + count);
  const told: Pick<Result, 'warnings' | 'notes'> = { warnings: [], notes: [] };
  for (const [{ words, isUsual }, count] of totals)
    told[isUsual && count <= USUAL_EXCESS * tracks.length ? 'notes' : 'warnings'].push(words(count));
  return told;
}

/** For each hit, the fitted track that has it, or −1. */
export function trackOfEachHit(tracks: Track[], hitCount: number): Int32Array {
  const owners = new Int32Array(hitCount).fill(-1);
  for (const [index, track] of tracks.entries()) if (isFitted(track)) for (const hit of track.hits) owners[hit] = index;
  return owners;
}

/** Gives each track all its hits from `TRACK_OF_HIT`, by a counting sort on their ranks. */
function listHits(tracks: Track[], owners: Uint32Array): void {
  const starts = new Uint32Array(257);
  for (const owner of owners) starts[(owner >>> 24) + 1]++;
  for (let rank = 1; rank < starts.length; rank++) starts[rank] += starts[rank - 1];
  const sorted = new Uint32Array(owners.length);
  for (let hit = 0; hit < owners.length; hit++) sorted[starts[owners[hit] >>> 24]++] = hit;
  for (const track of tracks) track.hits = [];
  for (const hit of sorted) if (owners[hit] !== NONE) tracks[owners[hit] & 0xffffff].hits.push(hit);
}

function addFurtherHits(tracks: Track[], owners: Uint32Array): void {
  const further: number[] = [];
  for (let hit = 0; hit < owners.length; hit++) if (owners[hit] !== NONE) further.push(hit);
  for (const hit of further.sort((a, b) => owners[a] - owners[b])) {
    const track = tracks[owners[hit] & 0xffffff];
    track.hits.push(hit);
    track.further = (track.further ?? 0) + 1;
  }
}

const TRACK_WORDS = sizeOf(TRACKS.layout) / 4;
const [COVARIANCE, CHI2, NDF, STATUS, PASS, TRACK_HITS] = [
  'covariance',
  'chi2',
  'ndf',
  'status',
  'passIndex',
  'hits',
].map((name) => memberOf(TRACKS.layout, name).offset / 4);

/** Several times as fast as `unpackAll`. The perigee comes first, and the hits last. */
function unpackTracks(bytes: ArrayBuffer): Track[] {
  const [floats, words] = [new Float32Array(bytes), new Int32Array(bytes)];
  const tracks: Track[] = [];
  for (let at = 0; at < words.length; at += TRACK_WORDS) {
    const covariance = new Array<number>(CHI2 - COVARIANCE);
    for (let i = 0; i < covariance.length; i++) covariance[i] = floats[at + COVARIANCE + i];
    let count = 0;
    while (TRACK_HITS + count < TRACK_WORDS && words[at + TRACK_HITS + count] >= 0) count++;
    const hits = new Array<number>(count);
    for (let i = 0; i < count; i++) hits[i] = words[at + TRACK_HITS + i];
    tracks.push({
      d0: floats[at],
      z0: floats[at + 1],
      phi: floats[at + 2],
      theta: floats[at + 3],
      qop: floats[at + 4],
      covariance,
      chi2: floats[at + CHI2],
      ndf: words[at + NDF],
      status: words[at + STATUS],
      passIndex: words[at + PASS],
      hits,
    });
  }
  return tracks;
}

type Reader = (requests: { list: List; count: number }[]) => Promise<ArrayBuffer[]>;

/** Brings the final products to the host, in one transfer. */
export async function readBack(run: Pick<Result, 'inputs' | 'steps'>, read: Reader): Promise<Reconstruction> {
  const histograms = run.steps.flatMap(({ plan, outputs }) =>
    outputs.filter(({ axis }) => axis).map((output) => ({ output, stage: plan.stage.name })),
  );
  const tracksOutput = outputsOf(run, TRACKS).slice(-1);
  const [vertexLists, assignments] = [outputsOf(run, VERTICES), outputsOf(run, VERTEX_OF_TRACK)];
  const beams = outputsOf({ ...run, inputs: [] }, BEAM).slice(-1);
  const owners = outputsOf(run, TRACK_OF_HIT).slice(-1);
  const further = tracksOutput.length ? outputsOf(run, FURTHER_HITS).slice(-1) : [];
  const residuals = outputsOf(run, RESIDUALS).slice(-1);
  const drifts = outputsOf(run, FOUND_DRIFTS).slice(-1);
  const seeds = outputsOf(run, SEEDS);
  const wanted = [
    ...seeds,
    ...residuals,
    ...owners,
    ...further,
    ...drifts,
    ...beams,
    ...tracksOutput,
    ...vertexLists,
    ...assignments,
    ...histograms.map(({ output }) => output),
  ];
  const parts = await read(wanted);
  const bytesOf = (output: CountedOutput): ArrayBuffer => parts[wanted.indexOf(output)];

  const tracks = tracksOutput.flatMap((output) => unpackTracks(bytesOf(output)));
  for (const output of owners) listHits(tracks, new Uint32Array(bytesOf(output)));
  for (const output of further) addFurtherHits(tracks, new Uint32Array(bytesOf(output)));
  for (const radii of drifts.map((output) => new Float32Array(bytesOf(output))))
    for (const track of tracks) track.drifts = track.hits.map((hit) => Math.max(0, radii[hit]));
  let vertices: Vertex[] = [];
  const vertexOfTrack = new Int32Array(tracks.length).fill(-1);
  vertexLists.forEach((output, i) => {
    new Uint32Array(bytesOf(assignments[i])).forEach((vertex, track) => {
      if (vertex !== NONE) vertexOfTrack[track] = vertices.length + vertex;
    });
    vertices = vertices.concat(unpackAll<Vertex>(VERTICES.layout, bytesOf(output)));
  });
  return {
    tracks,
    vertices,
    vertexOfTrack,
    residuals: residuals.map((output) => new Float32Array(bytesOf(output)))[0],
    beam: beams.flatMap((output) => unpackAll<BeamSpot>(BEAM.layout, bytesOf(output)))[0],
    seeds: seeds.map((output) => unpackAll<Seed>(SEEDS.layout, bytesOf(output)))[0],
    histograms: histograms.flatMap(({ output, stage }) =>
      output.axis ? { stage, name: output.product.name, ...output.axis, bins: new Float32Array(bytesOf(output)) } : [],
    ),
  };
}
