import { Runner } from '../engine/runner.ts';
import type { Detector } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { aliceIts } from './alice-its.ts';
import { aliceTpc } from './alice-tpc.ts';
import { belle2 } from './belle2.ts';
import { cbm } from './cbm.ts';
import { cms } from './cms.ts';
import { comet } from './comet.ts';
import { custom } from './custom.ts';
import type { Experiment } from './experiment.ts';
import { lhcb } from './lhcb.ts';
import { lhcbStrips } from './lhcb-strips.ts';
import { panda } from './panda.ts';
import { trackml } from './trackml.ts';

export const EXPERIMENTS: Experiment[] = [
  trackml,
  aliceIts,
  aliceTpc,
  cms,
  lhcb,
  lhcbStrips,
  cbm,
  panda,
  comet,
  belle2,
  custom,
];

export function findExperiment(name: string): Experiment {
  const experiment = EXPERIMENTS.find((candidate) => candidate.name === name);
  if (!experiment)
    throw new InputError(`there is no experiment ${quote(name)}: try ${EXPERIMENTS.map((e) => e.name).join(', ')}`);
  return experiment;
}

/** What the readers need to know of the experiments. */
export const DETECTORS: Record<string, Detector> = Object.fromEntries(
  EXPERIMENTS.filter((experiment) => experiment !== custom).map(({ name, detector }) => [name, detector]),
);

const variants = new WeakMap<Detector, Experiment>();

/** An event's experiment, with the event's own detector if it has one. */
export function experimentFor({ experiment, detector }: { experiment: string; detector?: Detector }): Experiment {
  const base = findExperiment(experiment);
  if (!detector) return base;
  if (variants.get(detector)?.name !== experiment)
    variants.set(detector, { ...base, detector, chain: base.chainFor?.(detector) ?? base.chain });
  return variants.get(detector) as Experiment;
}

export function runnerOf(gpu: Gpu, event: Pick<CollisionEvent, 'experiment' | 'detector' | 'measurements'>): Runner {
  const { chain, detector } = experimentFor(event);
  return new Runner(gpu, chain, detector, event.measurements);
}
