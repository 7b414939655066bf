// Another tracker's result on the open event: as the baseline, or in place of ours where we have none. This is fetched
// with the first such result.

import { type Comparison, compareTracks } from '../analysis/comparison/index.ts';
import { type OtherTracker, placeTracker } from '../analysis/comparison/other.ts';
import { type Entries, entriesOf } from '../analysis/profiles.ts';
import { type Matching, type Quality, qualityOf } from '../analysis/quality.ts';
import { isFitted, type Result } from '../engine/result.ts';
import { messageOf } from '../event/errors.ts';
import type { Foreign } from '../event/foreign.ts';
import { type GivenResult, resultInFile } from '../formats/results/given.ts';
import type { OpenEvent } from './events.ts';
import { comparedInputs, hasDroppedResult, hasOtherTracker, NO_OUTCOME, type Outcome } from './run.ts';
import { type Core, type State, valuesOf } from './state.ts';

export interface Compared {
  event: OpenEvent;
  /** See `comparedInputs`. */
  inputs: unknown[];
  /** Whether the tracks came in the event's own file. */
  isOwn: boolean;
  /** Why there is no comparison. */
  error?: string;
  given?: GivenResult;
  comparison?: Comparison;
  /** Each side under the rule that both can meet. Ours is absent where nothing is reconstructed. */
  ours?: Outcome;
  theirs?: Outcome;
  /** The event's collections, with these tracks and vertices first. */
  foreign?: Foreign;
}

export interface ComparisonState {
  /** The names of the events that a result has been dropped for. */
  results?: Set<string>;
  /** The file's own collection that was chosen to compare with. */
  collection?: string;
  compared?: Compared;
}

const NO_RUN = {
  inputs: [],
  steps: [],
  clock: 'wall',
  uploadMs: 0,
  readbackMs: 0,
  wallMs: 0,
  gpuBytes: 0,
  dispatches: 0,
  roundTrips: 0,
} satisfies Partial<Result>;

function foreignOf({ name, tracks, ids, vertices, hasFits }: OtherTracker, event: OpenEvent): Foreign {
  const { foreign, truth, measurements } = event;
  const items = tracks.flatMap((track, index) =>
    isFitted(track)
      ? {
          hitIds: track.hits.map((hit) => measurements.hits.ids[hit]),
          perigee: hasFits ? track : undefined,
          values: [['track_id', ids[index]] as [string, string]],
        }
      : [],
  );
  const reference = truth?.reference && {
    name: truth.reference.name,
    items: truth.particles.map(({ path }) => ({ path })),
  };
  const points = vertices.map(({ position, kind }) => ({ position, isPrimary: !kind }));
  return {
    tracks: [{ name, items }, ...(foreign?.tracks ?? (reference ? [reference] : []))],
    vertices: [...(points.length ? [{ name, items: points }] : []), ...(foreign?.vertices ?? [])],
  };
}

function judged(outcome: Outcome, matching: Matching | undefined): Outcome {
  return { ...outcome, matching, quality: matching && qualityOf(matching.counts) };
}

/** Where a result came without its hits, its summary has the figures. */
function withRecord(outcome: Outcome, { recorded }: GivenResult): Outcome {
  const { quality, reference, reconstructible, warnings = [] } = recorded ?? {};
  const against = reference ? `, against ${reference.name}'s own tracks, a reference and not truth` : '';
  const counted =
    reconstructible && `The figures are those of its summary${against}, and count ${reconstructible.text}`;
  const notes = [...outcome.result.notes, ...(counted ? [counted] : []), 'Drop its hits to see them too'];
  return {
    ...outcome,
    result: { ...outcome.result, notes },
    quality: (quality ?? reference) as Quality | undefined,
    warnings: [...outcome.warnings, ...warnings.map((text) => ({ text }))],
  };
}

async function compareWith(core: Core, state: State, event: OpenEvent, isOwn: boolean): Promise<Partial<Compared>> {
  const { compared: before, outcome, rule, reconstructible, collection } = state;
  const chosen = event.foreign?.tracks.find(({ name }) => name === collection)?.name;
  // A moved cut changes only our side.
  const isKept =
    before?.event === event &&
    comparedInputs(state)
      .slice(0, 2)
      .every((input, i) => input === before.inputs[i]);
  if (isKept && before.error) return { error: before.error };
  const given =
    (isKept && before.given) || (isOwn ? resultInFile(event, chosen) : await core.loader.readResult(event.name));
  const other = (isKept && before.comparison?.other) || placeTracker(given, event);
  const own = outcome?.readFrom === undefined ? outcome : undefined;
  const comparison = compareTracks(own?.result.tracks ?? [], other, event, { rule, reconstructible, isOwn });
  const estimated = other.hasFits
    ? []
    : ['Its tracks have no parameters, so those shown are estimated from their hits'];
  const read: Outcome = {
    event,
    values: valuesOf(state),
    result: { ...other, ...NO_RUN, notes: [...comparison.notes, ...estimated] },
    warnings: comparison.warnings.map((text) => ({ text })),
    readFrom: other.name,
    isEstimated: !other.hasFits,
  };
  return {
    given,
    comparison,
    ours: own && judged(own, comparison.ours.matching),
    theirs: event.isResult ? withRecord(read, given) : judged(read, comparison.theirs.matching),
    foreign: isOwn ? undefined : (isKept && before.foreign) || foreignOf(other, event),
  };
}

/** Brings `compared` up to date. */
export async function compare(core: Core): Promise<void> {
  const { get, set, notify } = core;
  const state = get();
  const { event, results, gpuStatus, compared: before } = state;
  if (!event) return;
  const isOwn = !hasDroppedResult(state);
  const isOffered = !isOwn || hasOtherTracker(state);
  const found: Partial<Compared> = isOffered
    ? await compareWith(core, state, event, isOwn).catch((error) => ({ error: messageOf(error) }))
    : {};
  if (comparedInputs(get()).some((input, i) => input !== comparedInputs(state)[i])) return;
  if (found.error && !isOwn && (found.error !== before?.error || before.inputs[0] !== results))
    notify('error', found.error);
  const isInPlace = event.isResult || gpuStatus === 'absent';
  const outcome = isInPlace ? (isOwn ? undefined : found.theirs) : state.outcome;
  const compared = { event, isOwn, ...found, inputs: comparedInputs({ ...state, outcome }) };
  if (!isInPlace) return set({ compared });
  const isSame = outcome?.result.tracks === state.outcome?.result.tracks;
  // With no tracks the truth was shown, and it would now hide them.
  const layers = outcome && !state.outcome ? get().layers.filter((name) => name !== 'truth') : get().layers;
  set({ ...(!isSame && NO_OUTCOME), outcome, layers, compared: { ...compared, foreign: undefined } });
}

/** For a sum of plots. Nothing unless the event has another tracker that is judged by its hits. */
export async function theirEntries(core: Core, state: State, event: OpenEvent): Promise<Entries | undefined> {
  const own = { ...state, event, outcome: undefined, compared: undefined };
  if (!hasOtherTracker(own)) return undefined;
  const { comparison } = await compareWith(core, own, event, !hasDroppedResult(own)).catch(
    (): Partial<Compared> => ({}),
  );
  const { tracks = [], matching } = (comparison?.other.hasHits && comparison.theirs) || {};
  return matching && event.truth && entriesOf(tracks, event.truth, matching);
}

export function comparisonActions({ get, set }: Core) {
  return {
    chooseCollection: (collection: string): void => set({ collection }),
    /** For every event, apart from those that are nothing but a result. */
    forgetResults(): void {
      const { events, results, display, baseline } = get();
      const kept = events.flatMap(({ name, isResult }) => (isResult && results?.has(name) ? name : []));
      const isStranded = display.colourBy === 'baseline' && !baseline;
      set({ results: new Set(kept), display: isStranded ? { ...display, colourBy: 'pt' } : display });
    },
  };
}
