import displacedLibrary from '../../../shaders/tracking/vertexing/displaced.wgsl';
import fitSecondaries from '../../../shaders/tracking/vertexing/fit_secondaries.wgsl';
import groupsLibrary from '../../../shaders/tracking/vertexing/groups.wgsl';
import linkDisplaced from '../../../shaders/tracking/vertexing/link_displaced.wgsl';
import listMembers from '../../../shaders/tracking/vertexing/list_members.wgsl';
import selectDisplaced from '../../../shaders/tracking/vertexing/select_displaced.wgsl';
import { HITS, TRACKS, VERTEX_OF_TRACK, VERTICES, working } from '../../engine/product.ts';
import { defineStage } from '../../engine/stage.ts';
import { NONE } from '../../gpu/layout.ts';
import { compact, fill, flagsFor } from '../../gpu/lists.ts';
import { INNER_STATES } from '../fitting/common.ts';
import { maxCut, minCut } from '../parameters.ts';
import { inOrderOfEvent } from './event-order.ts';
import { publishVertices } from './publish.ts';

/** The threads that share one displaced track's search for partners. */
const THREADS = 16;

export const secondaryVertices = defineStage({
  name: 'secondaryVertices',
  title: 'Secondary vertices',
  summary: 'Joins tracks that miss the beam and meet each other, and fits each group to a decay point.',
  reads: [TRACKS, INNER_STATES, VERTICES, VERTEX_OF_TRACK, HITS],
  writes: [VERTICES, VERTEX_OF_TRACK],
  parameters: [
    maxCut({
      name: 'maxDistance',
      label: 'Closest approach',
      unit: 'mm',
      default: 0.6,
      min: 0.002,
      max: 20,
      help: 'How near two tracks must come to be joined.',
    }),
    minCut({
      name: 'minFlight',
      label: 'Min flight',
      unit: 'mm',
      default: 3,
      min: 0.2,
      max: 2000,
      help: 'How far from the beam they must meet.',
    }),
    maxCut({
      name: 'maxPointing',
      label: 'Pointing',
      unit: 'rad',
      default: 0.05,
      min: 0.002,
      max: 1,
      help: "The sine of the transverse angle between a pair's flight and its momentum. Raise it for decays to three or more.",
    }),
    minCut({
      name: 'minD0Significance',
      label: 'Track d0',
      unit: 'σ',
      default: 3,
      min: 1,
      max: 50,
      help: 'How clearly a track must miss the beam, or in a forward spectrometer every collision.',
    }),
    maxCut({
      name: 'maxChi2',
      label: 'Fit χ²/ndf',
      default: 9,
      min: 0.5,
      max: 50,
      help: 'Vertices that fit worse than this are dropped.',
    }),
  ],
  cost: { perItemIn: { operations: 2000, bytes: 400, gathers: 250 } },
  takesBatches: true,
  encode(step) {
    const [tracks, innerStates, primaries] = [step.read(TRACKS), step.read(INNER_STATES), step.read(VERTICES)];
    const layout = displacedLibrary.structs.Displaced;
    const all = step.scratchEach('all displaced', layout, tracks);
    const isDisplaced = flagsFor(step, tracks);
    const primaryOfTrack = step.read(VERTEX_OF_TRACK);
    const groups = step.scratchEach('groups', groupsLibrary.structs.Member, tracks);
    fill(step, groups, (tracks.capacity * groupsLibrary.structs.Member.size) / 4, NONE);
    step.run(selectDisplaced, tracks, {
      hits: step.read(HITS),
      tracks,
      innerStates,
      primaryOfTrack,
      primaries,
      primaryCount: primaries.tally,
      found: all,
      flags: isDisplaced,
    });
    const selected = step.grow(working('displaced tracks', layout), tracks.capacity / 4);
    compact(step, all, isDisplaced, selected);
    const displaced = inOrderOfEvent(step, selected);

    const nodes = { displaced, displacedCount: displaced.tally, groups };
    step.run(linkDisplaced, THREADS * displaced.capacity, { ...nodes, sharing: { threads: THREADS } });
    const favourites = step.scratch('favourites', displaced.capacity);
    step.run(listMembers, displaced, { groups, favourites });

    const found = step.scratchEach('found vertices', VERTICES.layout, displaced);
    const flags = flagsFor(step, displaced);
    step.run(fitSecondaries, displaced, {
      ...nodes,
      innerStates,
      primaries,
      primaryCount: primaries.tally,
      found,
      flags,
    });
    publishVertices(step, { found, flags, members: displaced, favourites });
  },
});
