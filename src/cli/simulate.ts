import { isChamber } from '../event/chamber.ts';
import { InputError } from '../event/errors.ts';
import { experimentFor, findExperiment } from '../experiments/index.ts';
import { readDetector, writeDetector } from '../formats/detector-file.ts';
import { CUSTOM, experimentOfDetector } from '../formats/options.ts';
import { writeSamples } from '../formats/samples.ts';
import { writeTrackml } from '../formats/trackml-writer.ts';
import { simulateEvent } from '../simulation/simulate.ts';
import { note } from './adapter.ts';
import { fileSource } from './inputs.ts';
import { writeFiles } from './output.ts';

export async function simulate(
  name: string,
  options: { out: string; seed: number; events: number; pileup?: number; detector?: string; samples?: boolean },
): Promise<void> {
  const file = /\.json$/i.test(name) ? name : options.detector;
  if (file && name !== file && name !== CUSTOM)
    throw new InputError(`--detector goes with the experiment ${CUSTOM}, and not ${name}`);
  const detector = file ? await readDetector(fileSource(file)) : undefined;
  const experiment = detector
    ? experimentFor({ experiment: experimentOfDetector(detector), detector })
    : findExperiment(name);
  if (options.samples && !isChamber(experiment.detector))
    throw new InputError(`--samples is for a chamber, and ${name} is none`);
  if (detector || name === CUSTOM)
    await writeFiles(options.out, { 'detector.json': writeDetector(experiment.detector) });
  for (let index = 0; index < options.events; index++) {
    const event = simulateEvent(experiment, {
      seed: options.seed + index,
      pileup: options.pileup ?? experiment.pileup,
      hasSamples: options.samples ?? false,
    });
    await writeFiles(options.out, writeTrackml(event, experiment.detector));
    const { readout } = event.measurements;
    if (readout) await writeFiles(options.out, { [`${event.name}-samples.bin`]: writeSamples(readout) });
    note(`${event.name}: ${event.measurements.hits.count} hits, ${event.truth?.particles.length} particles`);
  }
}
