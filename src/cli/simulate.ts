import { InputError } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { experimentFor, findExperiment } from '../experiments/index.ts';
import { parseSimulation, settingOf } from '../experiments/simulation.ts';
import { experimentOfDetector } from '../families/family.ts';
import { readDetector } from '../formats/detector-file.ts';
import { hasSamples, writeSamples } from '../formats/hits/samples.ts';
import { writeTables } from '../formats/hits/writer.ts';
import { CUSTOM } from '../formats/options.ts';
import { simulateEvent } from '../simulation/simulate.ts';
import { note } from './adapter.ts';
import { OutputFolder } from './folder.ts';
import { fileSource } from './inputs.ts';
import { splitAssignment } from './options.ts';
import { beginSimulation } from './simulated-folder.ts';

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
  const detector = file ? await readDetector(fileSource(file), (text) => note(`Warning: ${text}`)) : undefined;
  const experiment = detector
    ? experimentFor({ experiment: experimentOfDetector(detector), detector })
    : findExperiment(name);
  if (options.samples && !hasSamples(experiment.detector))
    throw new InputError(`--samples asks for a raw readout, and ${name} has none`);
  const setting = settingOf(
    experiment,
    parseSimulation(experiment, Object.fromEntries((options.set ?? []).map((text) => splitAssignment('--set', text)))),
  );
  const eventAt = (index: number): CollisionEvent =>
    simulateEvent(setting, {
      seed: options.seed + index,
      pileup: options.pileup ?? experiment.pileup,
      // A stream is its digis.
      hasSamples: options.samples ?? !!experiment.conditions.stream,
    });
  // What the simulator refuses, it refuses before the folder is touched.
  const first = eventAt(0);
  const folder = await OutputFolder.open(options.out, file ? [file] : []);
  const finish = await beginSimulation(folder, {
    seeds: [options.seed, options.seed + options.events - 1],
    detector: setting.detector,
    isBuiltIn: !detector && name !== CUSTOM && setting.detector === experiment.detector,
  });
  for (let index = 0; index < options.events; index++) {
    const event = index ? eventAt(index) : first;
    const { readout } = event.measurements;
    const { [`${event.name}-hits.csv`]: hits, ...truth } = writeTables(event, setting.detector);
    // The hits make it an event, so they come last.
    await folder.write({
      ...truth,
      ...(readout && { [`${event.name}-samples.bin`]: writeSamples(readout) }),
      [`${event.name}-hits.csv`]: hits,
    });
    note(`${event.name}: ${event.measurements.hits.count} hits, ${event.truth?.particles.length} particles`);
  }
  await finish();
}
