import { version } from '../../package.json';
import { roundMs } from '../analysis/benchmark.ts';
import { hasLabels, matchTracks, type Quality, qualityOf } from '../analysis/quality.ts';
import { assignmentTable, tracksTable, verticesTable } from '../analysis/tables.ts';
import { phoenixOf } from '../display/export.ts';
import { splitResult } from '../engine/batch.ts';
import { isFitted, type Result, stageTotals } from '../engine/result.ts';
import { counted } from '../event/counts.ts';
import type { BeamSpot } from '../event/detector.ts';
import { messageOf } from '../event/errors.ts';
import { withMadeHits } from '../event/readout.ts';
import { writeDetector } from '../formats/detector-file.ts';
import { CUSTOM } from '../formats/options.ts';
import { hitsTable } from '../formats/trackml-writer.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { isBatch, type Job, listEvents, prepareJob, type RecoOptions, recordedOptions, runnerFor } from './options.ts';
import { json, percent, type RunRecord, writeFiles } from './output.ts';
import { isInShard, recordName, type Shard } from './shards.ts';

export const TABLES = ['assignment.csv', 'tracks.csv', 'vertices.csv'];
/** What `reco` writes for some events only. */
export const EXTRAS = ['points.csv', 'detector.json', 'phoenix.json'];

export interface EventSummary {
  name: string;
  experiment: string;
  counts: { hits: number; tracks: number; primaryVertices: number; secondaryVertices: number };
  stages: Record<string, { in: number; out: number; ms: number }>;
  clock: Result['clock'];
  uploadMs: number;
  readbackMs: number;
  gpuMiB: number;
  warnings: string[];
  notes?: string[];
  /** Where it was found from the data. */
  beam?: BeamSpot;
  quality?: Quality;
  /** The same figures against an experiment's own tracks, where there is no truth. */
  reference?: Quality & { name: string };
}

export interface Summary extends RunRecord {
  format: 'sagitta-summary';
  /** In a shard's record only, with the events of all shards. */
  shard?: Shard;
  eventNames?: string[];
  events: EventSummary[];
  /** One line for each event that could not be read or reconstructed. */
  errors: string[];
}

function summarise({ event, experiment }: Job, result: Result): EventSummary {
  const primaryVertices = result.vertices.filter(({ kind }) => kind === 0).length;
  const quality = hasLabels(event.truth)
    ? qualityOf(matchTracks(result.tracks, event.truth, experiment.rule).counts)
    : undefined;
  const reference = event.truth?.reference;
  return {
    name: event.name,
    experiment: event.experiment,
    counts: {
      hits: event.measurements.hits.count,
      tracks: result.tracks.filter(isFitted).length,
      primaryVertices,
      secondaryVertices: result.vertices.length - primaryVertices,
    },
    stages: Object.fromEntries(
      stageTotals(result.steps).map((total) => [
        total.stage.name,
        { in: total.itemsIn, out: total.itemsOut, ms: roundMs(total.milliseconds) },
      ]),
    ),
    clock: result.clock,
    uploadMs: roundMs(result.uploadMs),
    readbackMs: roundMs(result.readbackMs),
    gpuMiB: Math.ceil(result.gpuBytes / 2 ** 20),
    warnings: [...event.warnings, ...result.warnings],
    notes: event.notes?.length ? event.notes : undefined,
    beam: result.beam,
    quality: reference ? undefined : quality,
    reference: reference && quality && { name: reference.name, ...quality },
  };
}

async function reconstruct(gpu: Gpu, jobs: Job[]): Promise<(Result | Error)[]> {
  const runner = runnerFor(gpu, jobs);
  try {
    return await splitResult(runner, await runner.run(jobs[0].values));
  } catch (error) {
    if (jobs.length === 1) return [new Error(`${jobs[0].event.name}: ${messageOf(error)}`)];
  } finally {
    runner.release();
  }
  // What is too much for a batch may fit an event alone, and an event that still fails can then be named.
  const results: (Result | Error)[] = [];
  for (const job of jobs) results.push(...(await reconstruct(gpu, [job])));
  return results;
}

function filesOf(
  { event, experiment: { detector } }: Job,
  result: Result,
  { phoenix }: { phoenix?: boolean },
): Record<string, string> {
  const { name, measurements } = event;
  return {
    [`${name}-assignment.csv`]: assignmentTable(result, measurements.hits),
    [`${name}-tracks.csv`]: tracksTable(result),
    [`${name}-vertices.csv`]: verticesTable(result),
    ...(result.made && { [`${name}-points.csv`]: hitsTable(measurements.hits, detector) }),
    ...(event.experiment === CUSTOM &&
      detector.layers.length > 0 && { [`${name}-detector.json`]: writeDetector(detector) }),
    ...(phoenix && { [`${name}-phoenix.json`]: phoenixOf(event, result) }),
  };
}

/** @param said the notes that earlier events had, which are not repeated. */
function report({ name, counts, quality, reference, warnings, notes = [] }: EventSummary, said: Set<string>): void {
  const figures = quality
    ? `; efficiency ${percent(quality.efficiency)}, fakes ${percent(quality.fakeRate)}`
    : reference
      ? `; ${percent(reference.efficiency)} of ${reference.name}'s own tracks (a reference, not truth)`
      : '';
  note(
    `${name}: ${counts.hits} hits, ${counts.tracks} tracks, ${counts.primaryVertices} primary and ${counts.secondaryVertices} secondary vertices${figures}`,
  );
  for (const text of notes) if (said.size < said.add(text).size) note(`  ${text}.`);
  for (const warning of warnings) note(`  Warning: ${warning}`);
}

/** One bad event does not stop the others. The command fails at the end, with the first cause. */
export async function reco(
  inputs: string[],
  options: RecoOptions & { out: string; batch: number; phoenix?: boolean; shard?: Shard },
): Promise<void> {
  const { shard } = options;
  const errors: string[] = [];
  const fail = (error: unknown): void => {
    if (!errors.includes(messageOf(error))) errors.push(messageOf(error));
  };
  const events = await listEvents(inputs, options, note, fail);
  const said = new Set<string>();
  const summary: Summary = {
    format: 'sagitta-summary',
    formatVersion: 1,
    version,
    adapter: '',
    parameters: {},
    options: recordedOptions(options),
    shard,
    eventNames: shard && events.map(({ name }) => name),
    events: [],
    errors,
  };
  const gpu = await openAnnouncedGpu();
  summary.adapter = gpu.adapterName;
  const finish = async (given: Job, result: Result | Error): Promise<void> => {
    if (result instanceof Error) throw result;
    const job = { ...given, event: withMadeHits(given.event, result.made) };
    await writeFiles(options.out, filesOf(job, result, options));
    summary.events.push(summarise(job, result));
    report(summary.events[summary.events.length - 1], said);
  };
  const waiting: Job[] = [];
  const runWaiting = async (): Promise<void> => {
    const jobs = waiting.splice(0);
    const results = jobs.length ? await reconstruct(gpu, jobs) : [];
    for (const [i, result] of results.entries()) await finish(jobs[i], result).catch(fail);
  };
  for (const files of events.filter((_, i) => isInShard(i, shard))) {
    const job = await prepareJob(files, options).catch(fail);
    if (!job) continue;
    summary.parameters = { ...summary.parameters, ...job.values };
    if (waiting.length === options.batch || !isBatch([...waiting, job])) await runWaiting();
    waiting.push(job);
  }
  await runWaiting();
  summary.errors.sort();
  if (shard || summary.events.length || summary.errors.length > 1)
    await writeFiles(options.out, { [recordName('summary', shard)]: json(summary) });
  failIfErrors(summary);
}

export function failIfErrors({ errors: [first, ...others] }: Summary): void {
  if (first)
    throw new Error(
      others.length ? `${first} (and ${counted(others.length, 'more errors')}, listed in the summary)` : first,
    );
}
