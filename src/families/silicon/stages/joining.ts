import claimTrails from '../../../../shaders/silicon/claim_trails.wgsl';
import dropReversed from '../../../../shaders/silicon/drop_reversed.wgsl';
import findLeaders from '../../../../shaders/silicon/find_leaders.wgsl';
import flagUnclaimed from '../../../../shaders/silicon/flag_unclaimed.wgsl';
import followPieces from '../../../../shaders/silicon/follow_pieces.wgsl';
import joinPieces from '../../../../shaders/silicon/join_pieces.wgsl';
import markPieces from '../../../../shaders/silicon/mark_pieces.wgsl';
import trailLibrary from '../../../../shaders/silicon/trails.wgsl';
import { FURTHER_HITS, GRID_BINS, GRID_HITS, HITS, type Product, SELECTED, working } from '../../../engine/product.ts';
import { defineStage, type Stage } from '../../../engine/stage.ts';
import { NONE } from '../../../gpu/layout.ts';
import { compact, concatenate, fill, flagsFor } from '../../../gpu/lists.ts';
import { excessOf } from '../../../tracking/excess.ts';
import { maxCut, minCut, SCATTERING_SCALE } from '../../../tracking/parameters.ts';

/** Each lists the hits that are to be fitted. Any others are in `FURTHER_HITS`. */
const JOINED: Product = { ...SELECTED, name: 'joined' };
const PIECES = working('pieces', SELECTED.layout);
const TOO_LONG = excessOf('loopers', 'went on beyond the hundred hits that are joined to a track', { isUsual: true });

/** As in `origins.wgsl`. */
const ORIGIN_BINS = 1024;
const WHEN_ON = { enabled: [true] };

const joining = defineStage({
  name: 'joining',
  title: 'Joining',
  summary:
    'Follows each track on from its last hit, through any turns, and joins to it the pieces and free hits that it meets.',
  reads: [SELECTED, HITS, GRID_HITS, GRID_BINS],
  writes: [JOINED, FURTHER_HITS],
  parameters: [
    {
      kind: 'switch',
      name: 'enabled',
      label: 'Join pieces',
      default: true,
      help: 'Without it, each turn of a looper and each piece of a broken track may be a track of its own.',
    },
    minCut({
      name: 'minScore',
      label: 'Min score',
      when: WHEN_ON,
      default: 8,
      min: 0,
      max: 300,
      scale: 'linear',
      help: "The log of the odds that the hits beyond a track's end are its particle's and not an accident.",
    }),
    minCut({
      name: 'minShare',
      label: 'Share of a piece',
      when: WHEN_ON,
      default: 0.6,
      min: 0.3,
      max: 1,
      scale: 'linear',
      help: 'The share of its hits that must lie on the way of an earlier piece, for a piece to be joined to that one.',
    }),
    maxCut({
      name: 'maxChi2',
      label: 'Hit χ²',
      when: WHEN_ON,
      default: 30,
      min: 0.1,
      max: 100,
      help: "How far a hit may lie from the track's prediction, for two degrees of freedom.",
    }),
    maxCut({
      name: 'maxHoles',
      label: 'Max holes',
      when: WHEN_ON,
      default: 3,
      min: 0,
      max: 8,
      scale: 'integer',
      help: 'The layers that a track may cross without a hit, beyond the end of its first piece.',
    }),
    { ...SCATTERING_SCALE, when: WHEN_ON, default: 1.3 },
  ],
  cost: { perItemIn: { operations: 12_000, bytes: 700, gathers: 300 } },
  takesBatches: true,
  byParticle: { steering: ['maxChi2', 'maxHoles'], joinsPieces: true },
  encode(step) {
    const hits = step.read(HITS);
    const hitCount = step.measurements.hits.count;
    const furtherHits = step.writeEach(FURTHER_HITS, hits);
    fill(step, furtherHits, hits, NONE);
    if (!step.values.enabled) {
      concatenate(step, step.readAll(SELECTED), step.write(JOINED, hitCount / 7));
      return;
    }
    const pieces = step.grow(PIECES, hitCount / 7);
    concatenate(step, step.readAll(SELECTED), pieces);
    const [owners, claims] = ['owners', 'claims'].map((name) => step.scratch(name, hitCount));
    const [forwards, leads, flags] = ['forwards', 'leads', 'flags'].map((name) => flagsFor(step, pieces, name));
    const origins = step.scratch('origins', ORIGIN_BINS * step.eventCount);
    const trails = step.scratchEach('trails', trailLibrary.structs.Trail, pieces);
    const queued = step.scratch('queued', 1);
    const bindings = { hits, pieces, queued, trails, owners, claims, origins, forwards, leads, flags };
    fill(step, owners, hitCount, NONE);
    fill(step, queued, 1, 0);
    fill(step, claims, hitCount, 0);
    fill(step, origins, ORIGIN_BINS * step.eventCount, 0);
    step.run(markPieces, pieces, bindings);
    // The grid as it was before any pass took hits from it.
    const [[gridHits], [gridBins]] = [step.readAll(GRID_HITS), step.readAll(GRID_BINS)];
    step.run(followPieces, pieces, { ...bindings, gridHits, gridBins, excess: step.excess(TOO_LONG) });
    for (const kernel of [dropReversed, findLeaders, claimTrails, flagUnclaimed]) step.run(kernel, pieces, bindings);
    const joined = step.write(JOINED, pieces.capacity);
    compact(step, pieces, flags, joined);
    step.run(joinPieces, pieces, { ...bindings, offsets: flags, joined, kept: joined.tally, furtherHits });
  },
});

/** The joining, and a fit that takes its tracks. */
export function joinedAndFitted(fit: Stage): Stage[] {
  return [joining, { ...fit, reads: [JOINED, ...fit.reads.slice(1)] }];
}
