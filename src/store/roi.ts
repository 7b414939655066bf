// The region of interest, and the preview of a drag. This is fetched when either is first wanted.

import { densestCone, parseRoi, REACH, roiAbout, roundedRange } from '../analysis/roi/choose.ts';
import { cutOut, whyNoRoi } from '../analysis/roi/cut-out.ts';
import { planSteps } from '../engine/chain.ts';
import { isSameValues, type Values } from '../engine/parameter.ts';
import type { Track } from '../engine/product.ts';
import { isFitted } from '../engine/result.ts';
import { messageOf } from '../event/errors.ts';
import { ptOf } from '../event/event.ts';
import { boundsOf, isWithin, type Roi } from '../event/roi.ts';
import { etaOf, wrapAngle } from '../event/units.ts';
import { experimentFor } from '../experiments/registry.ts';
import type { OpenEvent } from './events.ts';
import { NO_EVENT_RESULTS, type Outcome } from './run.ts';
import type { Core, State } from './state.ts';

/** A drag whose runs would take longer than this is previewed. */
const SLOW_MS = 400;
/** Below this many hits a run costs little more than its dispatches, and a slice would be no quicker. */
const MIN_HITS = 10_000;
/** Of the preview's slice. One in φ has every η, and less margin than any other wedge of its size. */
const HALF_SLICE = Math.PI / 16;

/** Gives the open event the region that the state asks for, or drops a region that it cannot have. */
export function followRoi({ get, set, notify }: Core): void {
  const { event, roi, baseline, selection } = get();
  if (!event || roi === event.measurements.cutout?.roi) return;
  const { whole = event } = event;
  const refusal = roi && whyNoRoi(whole);
  if (refusal) {
    set({ roi: undefined });
    notify('note', `The whole event is shown, as ${refusal}.`);
    return;
  }
  set({
    ...NO_EVENT_RESULTS,
    event: roi ? { ...cutOut(whole, roi), whole, source: whole.source ?? whole } : whole,
    // Hits and tracks are numbered afresh.
    selection: selection.filter(({ kind }) => kind === 'particle'),
    baseline: baseline && { ...baseline, outcome: undefined, shownWith: undefined },
  });
}

/** The selected track, or the stiffest of the selected vertex. */
export function selectedTrack({ selection, outcome }: State): Track | undefined {
  const [last, result] = [selection.at(-1), outcome?.result];
  if (last?.kind !== 'vertex') return last?.kind === 'track' ? result?.tracks[last.index] : undefined;
  const own = result?.tracks.filter((track, id) => isFitted(track) && result.vertexOfTrack[id] === last.index);
  return own?.sort((a, b) => ptOf(b) - ptOf(a) || 0)[0];
}

function adoptRoi(core: Core, roi: Roi | undefined): void {
  if (JSON.stringify(roi) !== JSON.stringify(core.get().roi)) core.set({ roi, summed: undefined });
  followRoi(core);
}

/** Takes a link's region. With a bad one, the whole event is shown. */
export function restoreRoi(core: Core, given: object): void {
  try {
    adoptRoi(core, parseRoi(given));
  } catch (error) {
    adoptRoi(core, undefined);
    core.notify('error', `The link: ${messageOf(error)}.`);
  }
}

export function roiActions(core: Core) {
  const { get, attempt } = core;
  const adopt = (roi: Roi | undefined): void => adoptRoi(core, roi);
  return {
    /** The ranges may be text as typed. A bad one is reported, and changes nothing. */
    changeRoi: (given: object): void => attempt(() => adopt(parseRoi(given))),
    takeRoiAboutSelection(): void {
      const track = selectedTrack(get());
      if (track) adopt(roiAbout(track, REACH.track));
    },
    takeRoiAboutJet(): void {
      const axis = densestCone(get().outcome?.result.tracks ?? []);
      if (axis) adopt(roiAbout(axis, REACH.jet));
    },
  };
}

/** Whether the steps that these values would run again took long, and a slice of the event would not. */
export function needsPreview({ event, result }: Outcome, values: Values): boolean {
  const { hits, cutout } = event.measurements;
  if (hits.count < MIN_HITS || whyNoRoi(event) || (cutout && cutout.bounds.halfPhi < 2 * HALF_SLICE)) return false;
  const plans = planSteps(experimentFor(event).chain, values);
  if (plans.some(({ pass }) => pass?.isCrossing)) return false;
  const first = result.steps.findIndex(({ plan }) => {
    const next = plans.find(({ id }) => id === plan.id);
    return !next || !isSameValues(plan.values, next.values) || !isSameValues(plan.hypothesis, next.hypothesis);
  });
  const rerun = result.steps.slice(first < 0 ? result.steps.length : first);
  // A slice starts from hits, and so would not show a cut on the readout.
  if (event.measurements.readout && rerun.some(({ plan }) => plan.stage.writes.some(({ kind }) => kind === 'hits')))
    return false;
  return rerun.reduce((sum, { milliseconds }) => sum + milliseconds, 0) > SLOW_MS;
}

/** A slice of the event, without the hits that the last run gave to tracks well outside it. */
export function sliceOf({ event, result }: Outcome): OpenEvent {
  const { roi, bounds } = event.measurements.cutout ?? {};
  // Upwards, where every view shows it.
  const middle = roi?.phi && bounds ? bounds.phi : Math.PI / 2;
  const slice = { ...roi, phi: roundedRange(wrapAngle(middle - HALF_SLICE), wrapAngle(middle + HALF_SLICE)) };
  const own = boundsOf(slice);
  const near = { ...own, halfPhi: 1.2 * own.halfPhi, minEta: own.minEta - 0.05, maxEta: own.maxEta + 0.05 };
  const isTaken = new Uint8Array(event.measurements.hits.count);
  for (const { hits, theta, phi } of result.tracks)
    if (!isWithin(near, { eta: etaOf(theta), phi })) for (const hit of hits) isTaken[hit] = 1;
  const made = { ...event, measurements: { ...event.measurements, readout: undefined } };
  return cutOut(made, slice, (hit) => !!isTaken[hit]);
}
