// Makes of an event the smaller one that a region of interest needs. The usual chain then runs on that, and the usual
// matching counts the region's own particles.

import { stagesOf } from '../../engine/chain.ts';
import { BEAM, TRACKS } from '../../engine/product.ts';
import type { Narrowed } from '../../engine/stage.ts';
import type { Detector } from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import {
  type CollisionEvent,
  type Hits,
  hitPosition,
  hitsByParticle,
  type Particle,
  type Truth,
} from '../../event/event.ts';
import { countTo } from '../../event/lists.ts';
import { movedTruth, someHits } from '../../event/moving.ts';
import { type Bounds, boundsOf, describeRoi, isWithin, type Roi } from '../../event/roi.ts';
import { CURVATURE_PER_TESLA, type Vector, wrapAngle } from '../../event/units.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { familyOf } from '../../families/family.ts';
import { trueEta, truePt } from '../reconstructible.ts';
import { narrow } from './narrow.ts';
import { nearHits } from './near-hits.ts';

/** A raw readout is not cut, so such an event starts from the hits that came with it. */
export function givenHitsOf({ measurements, origins }: CollisionEvent): Hits {
  return (measurements.readout && origins?.hits) || measurements.hits;
}

/** Why an event can have no region of interest, as a sentence with no capital and no full stop. */
export function whyNoRoi(event: CollisionEvent): string | undefined {
  const { detector } = experimentFor(event);
  if (event.isResult || event.measurements.tracks)
    return 'a region of interest chooses among hits, and this event comes with its tracks already fitted';
  if (!familyOf(detector).hasRois || detector.layers.some(({ shape }) => shape === 'plane'))
    return 'a region of interest needs a detector that measures points all round the collisions, as silicon barrels and a TPC do';
  return givenHitsOf(event).count ? undefined : 'a region of interest chooses among hits, and this event has none yet';
}

/** How far from the nominal beam line a chain looks for the true one before it makes tracks. */
function beamErrorOf(event: CollisionEvent): number {
  const stages = stagesOf(experimentFor(event).chain);
  const finder = stages.find(({ writes }) => writes[0] === BEAM || writes[0] === TRACKS);
  return finder?.writes[0] === BEAM ? Number(finder.parameters.find(({ name }) => name === 'maxD0')?.default ?? 0) : 0;
}

/** All that reconstruction needs of a cut. `kept` has the place of each hit in the whole event. */
export function cutMeasurements(
  event: CollisionEvent,
  roi: Roi,
  isTaken?: (hit: number) => boolean,
): { measurements: Narrowed; kept: number[] } {
  const { detector } = experimentFor(event);
  const [hits, bounds, { beamSpot }] = [givenHitsOf(event), boundsOf(roi), event.measurements];
  const near = nearHits(hits, detector, beamSpot ?? detector.beamSpot, beamErrorOf(event), bounds);
  const kept = isTaken ? near.kept.filter((hit) => !isTaken(hit)) : near.kept;
  const cutout = { roi, bounds, text: describeRoi(roi), coverage: near.coverage, wholeHits: hits.count };
  return {
    measurements: { hits: someHits(hits, kept), beamSpot, cutout, narrow: (step) => narrow(step, bounds) },
    kept,
  };
}

/** That of a track from the z axis through the first and the middle of these points. */
function directionThrough(points: Vector[]): { eta: number; phi: number } {
  const sorted = points
    .map(([x, y, z]) => ({ radius: Math.hypot(x, y), phi: Math.atan2(y, x), z }))
    .sort((a, b) => Math.hypot(a.radius, a.z) - Math.hypot(b.radius, b.z));
  const [inner, outer] = [sorted[0], sorted[sorted.length >> 1]];
  if (!inner) return { eta: Number.NaN, phi: Number.NaN };
  if (outer.radius <= inner.radius) return { eta: Math.asinh(inner.z / inner.radius), phi: inner.phi };
  const turn = wrapAngle(outer.phi - inner.phi);
  const bend = Math.atan2(inner.radius * Math.sin(turn), outer.radius - inner.radius * Math.cos(turn));
  const arc = (outer.radius - inner.radius) * (turn ? Math.abs(turn / 2 / Math.sin(turn / 2)) : 1);
  return { eta: Math.asinh((outer.z - inner.z) / arc), phi: inner.phi - bend };
}

/** At its perigee, where a track's is given. */
function directionOf(particle: Particle, { field }: Detector): { eta: number; phi: number } | undefined {
  const { birth } = particle;
  if (!birth) return undefined;
  const [[x, y], [px, py]] = [birth.position, birth.momentum];
  // Seen from the axis, the centre of its circle lies at right angles to that direction.
  const bend = birth.isUnplaced ? 0 : CURVATURE_PER_TESLA * field.strength * birth.charge;
  return truePt(particle) ? { eta: trueEta(particle), phi: Math.atan2(py + bend * x, px - bend * y) } : undefined;
}

function cutTruth(truth: Truth, hits: Hits, detector: Detector, kept: number[], bounds: Bounds): Truth {
  const particles = truth.particles.map((particle, index): Particle => {
    const direction =
      directionOf(particle, detector) ??
      directionThrough(hitsByParticle(truth)[index].map((hit) => hitPosition(hits, hit)));
    return isWithin(bounds, direction) ? particle : { ...particle, isOutside: true };
  });
  const weights = truth.weights?.map((weight, hit) => (particles[truth.labels[hit]]?.isOutside ? 0 : weight));
  const isKept = new Uint8Array(hits.count);
  for (const hit of kept) isKept[hit] = 1;
  // Whose the weight of the unused hits is, is not known.
  const unused = truth.unused && { ...truth.unused, weight: truth.unused.weight * shareOf(weights, truth.weights) };
  const left = countTo(hits.count).filter((hit) => !isKept[hit]);
  return movedTruth({ ...truth, particles, weights, unused }, kept, left);
}

function shareOf(part?: Float64Array, whole?: Float64Array): number {
  const [own, all] = [part, whole].map((weights) => weights?.reduce((sum, weight) => sum + weight, 0) ?? 0);
  return all ? own / all : 0;
}

/**
 * The event itself if there is no region. A particle's hits that are cut away still count against its track.
 * @param isTaken for hits that are known to be of tracks outside the region, which are left out too.
 */
export function cutOut<Event extends CollisionEvent>(
  event: Event,
  roi: Roi | undefined,
  isTaken?: (hit: number) => boolean,
): Event {
  if (!roi) return event;
  const refusal = whyNoRoi(event);
  if (refusal) throw new InputError(`${event.name}: ${refusal}`);
  const { measurements, kept } = cutMeasurements(event, roi, isTaken);
  const { readout } = event.measurements;
  const whole = (readout && event.origins?.truth) || event.truth;
  const truth = whole && cutTruth(whole, givenHitsOf(event), experimentFor(event).detector, kept, boundsOf(roi));
  const raw = readout ? [`A region of interest starts from the event's hits, and not from its ${readout.kind}`] : [];
  return {
    ...event,
    measurements,
    truth: truth && { ...truth, within: describeRoi(roi) },
    notes: [...(event.notes ?? []), ...raw],
    ...{ origins: undefined, foreign: undefined, unused: undefined, unusedRows: undefined },
  };
}
