import { benchmark, roundMs } from '../analysis/benchmark.ts';
import { cutMeasurements } from '../analysis/roi/cut-out.ts';
import { countTo, quantile } from '../event/lists.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { isBatch, type Job, listEvents, prepareJob, type RecoOptions, runnerFor } from './options.ts';
import { summariseRoi } from './roi.ts';

/** How long the host takes to choose the hits of a region of interest, which is part of its cost. */
function timeCut({ whole, event }: Job, runs: number): number | undefined {
  const roi = event.measurements.cutout?.roi;
  if (!roi) return undefined;
  const times = countTo(runs).map(() => {
    const start = performance.now();
    cutMeasurements(whole, roi);
    return performance.now() - start;
  });
  return roundMs(quantile(times, 0.5));
}

export async function bench(
  input: string,
  options: RecoOptions & { json?: boolean; runs: number; batch: number; workgroupSize?: number },
): Promise<void> {
  // With --json, standard output is the one object and nothing else.
  const say = options.json ? (text: string): void => console.error(text) : note;
  const events = await listEvents([input], options, say);
  const jobs: Job[] = [];
  for (const files of events.slice(0, options.batch)) {
    const job = await prepareJob(files, options);
    if (!isBatch([...jobs, job])) break;
    jobs.push(job);
  }
  const [{ name: event }] = events;
  const what = jobs.length > 1 ? `A batch of ${jobs.length} events from ${event}` : event;
  if (events.length > jobs.length) say(`Timing the first ${jobs.length} of ${events.length} events.`);
  const gpu = await openAnnouncedGpu(say, { workgroupSize: options.workgroupSize });
  const timed = await benchmark(runnerFor(gpu, jobs), jobs[0].values, options.runs);
  const [roi, roiMs] = [summariseRoi(jobs[0].event.measurements), timeCut(jobs[0], options.runs)];
  const result = { ...timed, medianMs: roundMs(timed.medianMs + (roiMs ?? 0)), roi, roiMs };
  const eventsPerSecond = Number(((1000 * jobs.length) / result.medianMs).toPrecision(3));
  if (options.json) return note(JSON.stringify({ event, events: jobs.length, eventsPerSecond, ...result }));

  note(
    `${what} on ${result.adapter}: ${result.hits} hits, ${result.tracks} tracks, ${result.gpuMiB} MiB, ${eventsPerSecond} events/s`,
  );
  if (roi) note(`${roi.text}.`);
  const rows = {
    ...(roiMs !== undefined && { 'choosing hits': roiMs }),
    upload: result.uploadMs,
    ...result.stages,
    readback: result.readbackMs,
    'whole chain': result.medianMs,
  };
  for (const [name, milliseconds] of Object.entries(rows)) {
    const expected = result.model[name];
    note(
      `  ${name.padEnd(20)}${milliseconds.toFixed(1).padStart(10)} ms${expected ? `   model ${expected.milliseconds.toFixed(1)} ms, bound by ${expected.bound}` : ''}`,
    );
  }
  note(`${result.dispatches} dispatches and ${result.roundTrips} round trips a run.`);
  note(
    `Medians of ${result.runs} runs. Stages are in ${result.clock === 'gpu' ? 'GPU' : 'wall'} time, and the rest in wall time.`,
  );
}
