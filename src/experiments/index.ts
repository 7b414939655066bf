import type { Detector } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import { aliceIts } from './alice-its.ts';
import type { Experiment } from './experiment.ts';
import { trackml } from './trackml.ts';

export const EXPERIMENTS: Experiment[] = [trackml, aliceIts];

export function findExperiment(name: string): Experiment {
  const experiment = EXPERIMENTS.find((candidate) => candidate.name === name);
  if (!experiment)
    throw new InputError(`there is no experiment ${quote(name)}: try ${EXPERIMENTS.map((e) => e.name).join(', ')}`);
  return experiment;
}

/** The detectors that a file may be from: that of the named experiment, or all. */
export function detectorsOf(name?: string): Record<string, Detector> {
  return Object.fromEntries((name ? [findExperiment(name)] : EXPERIMENTS).map((e) => [e.name, e.detector]));
}
