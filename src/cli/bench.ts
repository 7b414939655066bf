import { benchmark } from '../analysis/benchmark.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { findEvents } from './inputs.ts';
import { prepareJob, type RecoOptions, runnerFor } from './options.ts';

export async function bench(
  input: string,
  options: RecoOptions & { json?: boolean; runs: number; workgroupSize?: number },
): Promise<void> {
  // With --json, standard output is the one object and nothing else.
  const say = options.json ? (text: string): void => console.error(text) : note;
  const [files, ...others] = await findEvents([input], say);
  if (others.length) say(`Timing ${files.name}, the first of ${others.length + 1} events.`);
  const job = await prepareJob(files, options);
  const result = await benchmark(
    runnerFor(await openAnnouncedGpu(say, { workgroupSize: options.workgroupSize }), job),
    job.values,
    options.runs,
  );
  if (options.json) return note(JSON.stringify({ event: files.name, ...result }));

  note(`${files.name} on ${result.adapter}: ${result.hits} hits, ${result.tracks} tracks, ${result.gpuMiB} MiB`);
  const rows = {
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
  note(
    `Medians of ${result.runs} runs. Stages are in ${result.clock === 'gpu' ? 'GPU' : 'wall'} time, and the rest in wall time.`,
  );
}
