import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { matchTracks, qualityOf, sumCounts } from '../../src/analysis/quality.ts';
import { openGpu } from '../../src/cli/adapter.ts';
import { findEvents } from '../../src/cli/inputs.ts';
import { defaultsOf, withValues } from '../../src/engine/chain.ts';
import { Runner } from '../../src/engine/runner.ts';
import { withMadeHits } from '../../src/event/readout.ts';
import { DETECTORS, experimentFor, findExperiment } from '../../src/experiments/index.ts';
import { readEvent } from '../../src/formats/events.ts';
import { packAll, unpackAll } from '../../src/gpu/layout.ts';
import { resume } from '../../src/gpu/lists.ts';
import { Memory } from '../../src/gpu/memory.ts';
import { Program } from '../../src/gpu/program.ts';
import { Queue } from '../../src/gpu/queue.ts';
import { simulateEvent } from '../../src/simulation/simulate.ts';

export const trackml = findExperiment('trackml');

let opening: ReturnType<typeof openGpu>;
export function sharedGpu() {
  opening ??= openGpu();
  return opening;
}

/** The folder of public events. Tests that need it are skipped, and say so, without it. */
export const DATA = process.env.SAGITTA_DATA ?? '';
export const lacksData = !existsSync(join(DATA, 'trackml'));

export async function publicEvents(paths, choice = {}) {
  const options = { detectors: DETECTORS, ...choice };
  const found = await findEvents(
    [paths].flat().map((path) => join(DATA, path)),
    options,
    () => {},
  );
  return Promise.all(found.map((files) => readEvent(files, options)));
}

export function simulated(pileup, seed = 11, experiment = trackml) {
  return simulateEvent(experiment, { seed, pileup });
}

export function valuesOf(changes = {}, { chain } = trackml) {
  return withValues(chain, defaultsOf(chain), changes);
}

export async function runnerOf(event, { chain, detector } = experimentFor(event)) {
  return new Runner(await sharedGpu(), chain, detector, event.measurements);
}

/** One run, whose GPU memory is given back. */
export async function reconstruct(event, changes = {}, experiment = experimentFor(event)) {
  const runner = await runnerOf(event, experiment);
  return runner.run(valuesOf(changes, experiment)).finally(() => runner.release());
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function deviation(values) {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

export const quantile = (values, fraction) => values.toSorted((a, b) => a - b)[Math.floor(fraction * values.length)];

/** Half the central 68% interval. */
export const width = (values) => (quantile(values, 0.8413) - quantile(values, 0.1587)) / 2;

/** A program on memory of its own, and a way to run it and read lists back. */
export async function scratchGpu() {
  const gpu = await sharedGpu();
  const memory = new Memory(gpu);
  const queue = new Queue(gpu, memory);
  const program = new Program(memory);
  resume(program);
  return {
    program,
    memory,
    upload: (name, layout, items) => memory.upload(name, layout, packAll(layout, items)),
    async run(...lists) {
      const { tallies } = await queue.submit([program], lists);
      const parts = await queue.read(lists.map((list, i) => ({ list, count: tallies[i].count })));
      memory.release();
      return parts.map((bytes, i) => unpackAll(lists[i].layout, bytes));
    },
  };
}

/** What a step wrote of a product. */
export function productOf(runner, result, id, product) {
  return runner.read(
    result.steps.find(({ plan }) => plan.id === id).outputs.find((output) => output.product === product),
  );
}

export function qualityOfRun({ tracks, made }, event) {
  const { truth, experiment = 'trackml' } = withMadeHits(event, made);
  return qualityOf(matchTracks(tracks, { truth }, findExperiment(experiment).rule).counts);
}

export async function summedQuality(events, changes = {}, rule = experimentFor(events[0]).rule) {
  const counts = [];
  for (const event of events) {
    const { tracks, made } = await reconstruct(event, changes);
    counts.push(matchTracks(tracks, withMadeHits(event, made), rule).counts);
  }
  return qualityOf(sumCounts(counts));
}

/** A run with its matching, as `diagnose` takes it. */
export async function study(runner, event, values, rule = experimentFor(event).rule) {
  const result = await runner.run(values);
  const judged = withMadeHits(event, result.made);
  const matching = matchTracks(result.tracks, judged, rule);
  return { runner, result, values, truth: judged.truth, matching };
}
