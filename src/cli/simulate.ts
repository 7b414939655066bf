import { findExperiment } from '../experiments/index.ts';
import { writeTrackml } from '../formats/trackml-writer.ts';
import { simulateEvent } from '../simulation/simulate.ts';
import { note } from './adapter.ts';
import { writeFiles } from './output.ts';

export async function simulate(
  name: string,
  options: { out: string; seed: number; events: number; pileup?: number },
): Promise<void> {
  const experiment = findExperiment(name);
  for (let index = 0; index < options.events; index++) {
    const event = simulateEvent(experiment, {
      seed: options.seed + index,
      pileup: options.pileup ?? experiment.pileup,
    });
    await writeFiles(options.out, writeTrackml(event, experiment.detector));
    note(`${event.name}: ${event.measurements.hits.count} hits, ${event.truth?.particles.length} particles`);
  }
}
