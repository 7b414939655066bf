import { InputError } from '../event/errors.ts';
import { experimentFor, findExperiment } from '../experiments/index.ts';
import { parseSimulation, settingOf } from '../experiments/simulation.ts';
import { readDetector, writeDetector } from '../formats/detector-file.ts';
import { CUSTOM, experimentOfDetector } from '../formats/options.ts';
import { hasSamples, writeSamples } from '../formats/samples.ts';
import { writeTrackml } from '../formats/trackml-writer.ts';
import { simulateEvent } from '../simulation/simulate.ts';
import { note } from './adapter.ts';
import { fileSource } from './inputs.ts';
import { splitAssignment } from './options.ts';
import { writeFiles } from './output.ts';

export async function simulate(
  name: string,
  options: {
    out: string;
    seed: number;
    events: number;
    pileup?: number;
    detector?: string;
    samples?: boolean;
    set?: string[];
  },
): Promise<void> {
  const file = /\.json$/i.test(name) ? name : options.detector;
  if (file && name !== file && name !== CUSTOM)
    throw new InputError(`--detector goes with the experiment ${CUSTOM}, and not ${name}`);
  const detector = file ? await readDetector(fileSource(file)) : undefined;
  const experiment = detector
    ? experimentFor({ experiment: experimentOfDetector(detector), detector })
    : findExperiment(name);
  if (options.samples && !hasSamples(experiment.detector))
    throw new InputError(`--samples asks for a raw readout, and ${name} has none`);
  const setting = settingOf(
    experiment,
    parseSimulation(experiment, Object.fromEntries((options.set ?? []).map((text) => splitAssignment('--set', text)))),
  );
  if (detector || name === CUSTOM || setting.detector !== experiment.detector)
    await writeFiles(options.out, { 'detector.json': writeDetector(setting.detector) });
  for (let index = 0; index < options.events; index++) {
    const event = simulateEvent(setting, {
      seed: options.seed + index,
      pileup: options.pileup ?? experiment.pileup,
      // A stream is its digis.
      hasSamples: options.samples ?? !!experiment.conditions.stream,
    });
    await writeFiles(options.out, writeTrackml(event, setting.detector));
    const { readout } = event.measurements;
    if (readout) await writeFiles(options.out, { [`${event.name}-samples.bin`]: writeSamples(readout) });
    note(`${event.name}: ${event.measurements.hits.count} hits, ${event.truth?.particles.length} particles`);
  }
}
