import { join } from 'node:path';
import { version } from '../../package.json';
import { roundMs } from '../analysis/benchmark.ts';
import { checkResult } from '../analysis/checks/index.ts';
import { warningLine } from '../analysis/checks/warning.ts';
import { RADIUS_EDGES, radiusEntriesOf, rateProfile } from '../analysis/profiles.ts';
import { describeSelection, hasLabels, matchTracks, qualityOf, SECONDARIES } from '../analysis/quality.ts';
import { describeReconstructible, type Reconstructible } from '../analysis/reconstructible.ts';
import { assignmentTable, seedsTable, tracksTable, verticesTable } from '../analysis/tables.ts';
import { phoenixOf } from '../display/export.ts';
import { splitResult } from '../engine/batch.ts';
import { FITTED, OUTSIDE_CUTS } from '../engine/product.ts';
import { isFitted, type Result, stageTotals } from '../engine/result.ts';
import { counted } from '../event/counts.ts';
import { InputError, messageOf, quote } from '../event/errors.ts';
import { withMadeHits } from '../event/readout.ts';
import { familyOf } from '../families/family.ts';
import { writeDetectorFor } from '../formats/detector-file.ts';
import type { EventFiles } from '../formats/events.ts';
import { hitsTable } from '../formats/hits/writer.ts';
import { CUSTOM } from '../formats/options.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { digestInputs, digestOf, sourcesOf } from './digests.ts';
import { namesWithin, OutputFolder } from './folder.ts';
import {
  inputPaths,
  isBatch,
  type Job,
  jobOf,
  listEvents,
  type RecoOptions,
  readInput,
  recordedOptions,
  runnerFor,
} from './options.ts';
import { percent, someOf } from './output.ts';
import type { ParquetOutput } from './parquet-output.ts';
import { summariseRoi } from './roi.ts';
import type { Run } from './run.ts';
import { reportSeeding, summariseSeeding } from './seeding.ts';
import { isInShard, type Shard } from './shards.ts';
import {
  beginSummary,
  type EventSummary,
  failIfErrors,
  fileNamesOf,
  finishSummary,
  parquetNames,
  type Summary,
  seedsFileOf,
  TABLES,
} from './summary.ts';

function summarise(job: Job, result: Done, reconstructible?: Reconstructible): EventSummary {
  const { event, experiment } = job;
  const primaryVertices = result.vertices.filter(({ kind }) => kind === 0).length;
  const truth = hasLabels(event) ? event.truth : undefined;
  const matching = truth && matchTracks(result.tracks, { ...event, truth }, experiment.rule, reconstructible);
  const quality = matching && qualityOf(matching.counts);
  const byRadius = matching ? rateProfile(radiusEntriesOf(truth, matching), 'radius') : [];
  const { foreign } = event;
  const reference = event.truth?.reference;
  const notes = [...(event.notes ?? []), ...result.notes];
  return {
    name: event.name,
    experiment: event.experiment,
    counts: {
      hits: event.measurements.hits.count,
      tracks: result.tracks.filter(isFitted).length,
      primaryVertices,
      secondaryVertices: result.vertices.length - primaryVertices,
      failedFits: result.tracks.filter(({ status }) => status !== FITTED && status !== OUTSIDE_CUTS).length,
    },
    roi: summariseRoi(event.measurements),
    collections:
      foreign &&
      (['tracks', 'vertices'] as const).flatMap((kind) =>
        foreign[kind].map(({ name, items }) => ({ name, kind, count: items.length })),
      ),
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
    warnings: [...event.warnings, ...checkResult({ ...job, result, matching }).map(warningLine)],
    notes: notes.length ? notes : undefined,
    beam: result.beam,
    reconstructible: matching && { ...matching.selection, text: describeSelection(matching, truth, experiment) },
    efficiencyByRadius: byRadius.length
      ? byRadius.map(({ low, high, total, rate }) => ({
          from: low === RADIUS_EDGES[0] ? 0 : low,
          to: high,
          particles: total,
          efficiency: rate,
        }))
      : undefined,
    quality: reference ? undefined : quality,
    seeding: result.seeding,
    reference: reference && quality && { name: reference.name, ...quality },
  };
}

type Done = Result & Pick<EventSummary, 'seeding'>;

async function reconstruct(gpu: Gpu, jobs: Job[], chosen?: Reconstructible): Promise<(Done | Error)[]> {
  const runner = runnerFor(gpu, jobs);
  try {
    const result = await runner.run(jobs[0].values);
    // An event with seeds is never in a batch.
    if (result.seeds) return [{ ...result, seeding: await summariseSeeding(jobs[0], runner, result, chosen) }];
    return await splitResult(runner, result);
  } catch (error) {
    if (jobs.length === 1) return [new Error(`${jobs[0].event.name}: ${messageOf(error)}`)];
  } finally {
    runner.release();
  }
  // What is too much for a batch may fit an event alone, and an event that still fails can then be named.
  const results: (Done | Error)[] = [];
  for (const job of jobs) results.push(...(await reconstruct(gpu, [job], chosen)));
  return results;
}

function filesOf(
  { event, experiment: { detector } }: Job,
  result: Result,
  { phoenix, format }: { phoenix?: boolean; format?: string },
): Record<string, string> {
  const { name, measurements } = event;
  return {
    ...(format !== 'parquet' && {
      [`${name}-assignment.csv`]: assignmentTable(result, measurements.hits),
      [`${name}-tracks.csv`]: tracksTable(result),
      [`${name}-vertices.csv`]: verticesTable(result),
    }),
    ...(result.made && { [`${name}-points.csv`]: hitsTable(measurements.hits, detector) }),
    ...((event.experiment === CUSTOM || (event.detector && familyOf(detector).placing?.learn)) &&
      detector.layers.length > 0 && { [`${name}-detector.json`]: writeDetectorFor(event, detector) }),
    ...(phoenix && { [`${name}-phoenix.json`]: phoenixOf(event, result) }),
  };
}

/** @param said the notes that earlier events had, which are not repeated. */
function report(summary: EventSummary, said: Set<string>): void {
  const { name, counts, quality, reference, reconstructible, warnings, notes = [] } = summary;
  const figures = quality
    ? `; efficiency ${percent(quality.efficiency)}, fakes ${percent(quality.fakeRate)}`
    : reference
      ? `; ${percent(reference.efficiency)} of ${reference.name}'s own tracks (a reference, not truth)`
      : '';
  note(
    `${name}: ${counts.hits} hits, ${counts.tracks} tracks, ${counts.primaryVertices} primary and ${counts.secondaryVertices} secondary vertices${figures}`,
  );
  if (summary.roi) note(`  ${summary.roi.text}.`);
  const held = summary.collections?.map((own) => `${counted(own.count, own.kind)} in ${quote(own.name)}`) ?? [];
  if (held.length) note(`  The file has ${someOf(held, 8)}.`);
  if (quality && reconstructible) {
    const { particles, secondaries, secondaryEfficiency, splitRate } = quality;
    const others = [
      !!secondaries &&
        `${percent(secondaryEfficiency)} of ${secondaries} ${describeReconstructible(SECONDARIES, [])} are found`,
      Number(splitRate) >= 0.0005 && `${percent(splitRate)} of the tracks are split off another`,
    ];
    note(`  ${[`The efficiency is of ${particles} ${reconstructible.text}`, ...others].filter(Boolean).join('; ')}.`);
  }
  if (summary.seeding) reportSeeding(summary.seeding);
  for (const text of notes) if (said.size < said.add(text).size) note(`  ${text}.`);
  for (const warning of warnings) note(`  Warning: ${warning}`);
}

/** Another tracker's `EVENT-tracks.csv` can be an input, and has the name of a table of ours. */
async function checkInputsAreSafe(events: EventFiles[], out: string, parquet: string[]): Promise<void> {
  const given = await namesWithin(
    out,
    events.flatMap(sourcesOf).map(({ name }) => name),
  );
  const both = fileNamesOf(
    events.map(({ name }) => name),
    TABLES,
  )
    .concat(parquet)
    .find((name) => given.has(name));
  if (both) throw new InputError(`${join(out, both)} is an input, and a table would replace it: give another --out`);
}

interface Started {
  run: Run;
  gpu: Gpu;
  tables?: ParquetOutput;
}

/** One bad event does not stop the others. The command fails at the end, with the first cause. */
export async function reco(
  inputs: string[],
  options: RecoOptions & { out: string; batch: number; phoenix?: boolean; format?: string; shard?: Shard },
): Promise<void> {
  const { shard } = options;
  const isParquet = options.format === 'parquet';
  const errors: string[] = [];
  const fail = (error: unknown): void => {
    if (!errors.includes(messageOf(error))) errors.push(messageOf(error));
  };
  const events = await listEvents(inputs, options, note, fail);
  await checkInputsAreSafe(events, options.out, isParquet ? parquetNames(shard) : []);
  const own = events.filter((_, i) => isInShard(i, shard));
  const [names, ownNames] = [events, own].map((list) => list.map(({ name }) => name));
  const said = new Set<string>();
  const fileDigests: Record<string, string> = {};
  const summary: Summary = {
    format: 'sagitta-summary',
    formatVersion: 1,
    version,
    adapter: '',
    parameters: {},
    ...(await recordedOptions(options)),
    ...(shard && { shard, eventNames: names, inputDigests: await digestInputs(events, false), fileDigests }),
    events: [],
    errors,
  };
  const folder = await OutputFolder.open(options.out, inputPaths(events, options));
  // Whether a preset or a --set is valid shows only with an event. If it suits none, the folder is left as it is.
  let started: Started | undefined;
  const start = async (): Promise<Started> => {
    if (started) return started;
    const run = await beginSummary(folder, ownNames, shard, isParquet);
    started = { run, gpu: await openAnnouncedGpu().catch(run.fail) };
    if (isParquet)
      started.tables = await (await import('./parquet-output.ts')).ParquetOutput.open(folder, shard).catch(run.fail);
    summary.adapter = started.gpu.adapterName;
    return started;
  };
  const finish = async (given: Job, result: Done | Error): Promise<Job> => {
    if (result instanceof Error) throw result;
    const job = { ...given, event: withMadeHits(given.event, result.made) };
    const [files, figures] = [filesOf(job, result, options), summarise(job, result, options.reconstructible)];
    if (result.seeds) files[seedsFileOf(job.event.name, names)] = seedsTable(result, job.event.measurements.hits);
    await folder.write(files);
    if (shard) for (const [name, text] of Object.entries(files)) fileDigests[name] = digestOf(text);
    summary.events.push(figures);
    report(figures, said);
    return job;
  };
  const waiting: Job[] = [];
  const runWaiting = async (): Promise<void> => {
    const jobs = waiting.splice(0);
    const { gpu, run, tables } = await start();
    try {
      for (const [i, result] of (jobs.length ? await reconstruct(gpu, jobs, options.reconstructible) : []).entries()) {
        const done = await finish(jobs[i], result).catch(fail);
        if (done) await tables?.add(done.event.name, result as Result, done.event.measurements.hits);
      }
    } catch (error) {
      await tables?.discard();
      await run.fail(error);
    }
  };
  for (const files of own) {
    const event = await readInput(files, options).catch(fail);
    const job = event && (await jobOf(event, options).catch(fail));
    if (job || !event) await start();
    if (!job) continue;
    summary.parameters = { ...summary.parameters, ...job.values };
    if (waiting.length === options.batch || !isBatch([...waiting, job])) await runWaiting();
    waiting.push(job);
  }
  if (own.length && !started) throw new InputError(errors.join('; '));
  await runWaiting();
  errors.sort();
  const { run, tables } = await start();
  Object.assign(fileDigests, await tables?.finish().catch(run.fail));
  await finishSummary(folder, run, summary, names);
  failIfErrors(summary);
}
