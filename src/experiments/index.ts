// Every experiment at once, for the command and the library.
import type { Detector } from '../event/detector.ts';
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
import { detectorsOf, register } from './registry.ts';
import { trackml } from './trackml.ts';

export { experimentFor, findExperiment, runnerOf } from './registry.ts';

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
].map(register);

export const DETECTORS: Record<string, Detector> = detectorsOf(EXPERIMENTS);
