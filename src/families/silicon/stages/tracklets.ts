import findFarHits from '../../../../shaders/silicon/find_far_hits.wgsl';
import findThirdHits from '../../../../shaders/silicon/find_third_hits.wgsl';
import makeTracklets from '../../../../shaders/silicon/make_tracklets.wgsl';
import probeFarHits from '../../../../shaders/silicon/probe_far_hits.wgsl';
import probeTracklets from '../../../../shaders/silicon/probe_tracklets.wgsl';
import { GRID_BINS, GRID_HITS, HITS, LINKS, TRACKLETS } from '../../../engine/product.ts';
import { defineStage, type Step } from '../../../engine/stage.ts';
import { emit, flagsFor } from '../../../gpu/lists.ts';
import type { List } from '../../../gpu/memory.ts';
import type { SettingsOf } from '../../../gpu/program.ts';
import { scan } from '../../../gpu/scan.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { maxCut } from '../../../tracking/parameters.ts';
import { links } from './links.ts';

export function findTracklets(
  step: Step,
  links: List,
  settings: Record<SettingsOf<typeof findThirdHits>, number>,
  tracklets: List,
): void {
  const grid = { ...hitBindings(step), settings };
  const thirdHits = step.scratch('third hits', links.capacity * settings.maxPerLink);
  const counts = flagsFor(step, links);
  step.run(findThirdHits, links, { ...grid, links, thirdHits, counts });
  scan(step, counts, links, tracklets);
  step.run(makeTracklets, tracklets, {
    ...grid,
    links,
    linkCount: links.tally,
    thirdHits,
    offsets: counts,
    tracklets,
  });
}

export const tracklets = defineStage({
  name: 'tracklets',
  title: 'Tracklets',
  summary: "Adds a third hit to each link, where the three lie on a helix that meets the links' pT and d0 cuts.",
  reads: [LINKS, HITS, GRID_HITS, GRID_BINS],
  writes: [TRACKLETS],
  inherits: [links],
  parameters: [
    maxCut({
      name: 'maxKink',
      label: 'Change of slope',
      unit: 'σ',
      default: 4,
      min: 0.2,
      max: 10,
      help: 'How far the slope in r–z may change at the middle hit, against what scattering and resolution explain. With no field, the change of φ counts too.',
    }),
    maxCut({
      name: 'maxImpact',
      label: 'Excess d0',
      unit: 'σ',
      default: 3.5,
      min: 0.1,
      max: 10,
      help: "How far the tracklet's own d0 may exceed the links' largest d0.",
    }),
    maxCut({
      name: 'maxPerLink',
      label: 'Tracklets per link',
      default: 2,
      min: 1,
      max: 4,
      scale: 'integer',
      help: 'How many third hits a link keeps, best first.',
    }),
  ],
  cost: {
    perItemIn: { operations: 1500, bytes: 30, gathers: 75 },
    perItemOut: { operations: 450, bytes: 56, gathers: 50 },
  },
  takesBatches: true,
  encode(step) {
    const [links, tracklets] = [
      step.read(LINKS),
      step.write(TRACKLETS, Math.min(step.measurements.hits.count, 200_000)),
    ];
    if (step.plan.pass?.isCrossing)
      emit(step, findFarHits, links, tracklets, { ...hitBindings(step), links, tracklets });
    else findTracklets(step, links, step.settings, tracklets);
  },
  probe: {
    subject: TRACKLETS,
    alternatives: [['maxImpact', 'maxD0']],
    encode(step, subjects) {
      step.run(step.plan.pass?.isCrossing ? probeFarHits : probeTracklets, subjects, {
        subjects,
        ...hitBindings(step),
      });
      return undefined;
    },
  },
});
