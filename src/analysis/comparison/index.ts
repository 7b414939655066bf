// Our tracks beside another tracker's, judged by one rule.
import type { Track } from '../../engine/product.ts';
import { isFitted } from '../../engine/result.ts';
import type { CollisionEvent } from '../../event/event.ts';
import { countTo } from '../../event/lists.ts';
import { truthOfHits } from '../../event/moving.ts';
import { tracksNotIn } from '../compare.ts';
import { hasLabels, type LabelledEvent, type Matching, matchTracks, secondTrackerOf } from '../quality.ts';
import type { Reconstructible } from '../reconstructible.ts';
import { MATCHING_RULES, type MatchingRule } from '../rules.ts';
import { fittedOnly, matchByParameters, PARAMETER_RULE, pairByParameters } from './by-parameters.ts';
import type { OtherTracker } from './other.ts';

export const SIDES = ['ours', 'theirs'] as const;
export type Side = (typeof SIDES)[number];

interface Judged {
  tracks: Track[];
  /** The tracks that have no counterpart on the other side. */
  unshared: number[];
  /** With truth: the matching, and the particles that count and that only this side finds. */
  matching?: Matching;
  onlyFound: number[];
}

export interface Comparison extends Record<Side, Judged> {
  other: OtherTracker;
  /** When a track has found a particle, and when two tracks are the same, in words. */
  finding?: string;
  sameness: string;
  warnings: string[];
  notes: string[];
}

export interface Judging {
  rule: MatchingRule;
  reconstructible: Reconstructible;
  /** Whether the other tracks came in the event's own file. */
  isOwn: boolean;
}

/** Of at least this many tracks, no working tracker has so large a share that is wrong. */
const SUSPECT = { tracks: 5, share: 0.8 };

/** Hits on none of our layers count against their particles, so they also count for the tracks that have them. */
function matchOther({ tracks, strayHits, hasFits }: OtherTracker, event: LabelledEvent, judging: Judging): Matching {
  const { rule, reconstructible } = judging;
  const isSecond = MATCHING_RULES[rule].needsSecondTracker && !hasFits && secondTrackerOf(event);
  const rest = event.unusedRows?.truth;
  const whole = tracks.map((track, i) => ({
    ...track,
    hits: rest ? [...track.hits, ...strayHits[i]] : track.hits,
    // Such a rule judges the tracks that have a momentum, which a track has if it reaches the second tracker.
    qop: isSecond ? Number(track.hits.some(isSecond)) : track.qop,
  }));
  const { labels, unused } = event.truth;
  if (!rest || !unused || !strayHits.some(({ length }) => length))
    return matchTracks(whole, event, rule, reconstructible);
  const hits = unused.hits.slice();
  for (const label of rest.labels) if (label >= 0) hits[label]--;
  const weight = rest.weights?.reduce((left, own) => left - own, unused.weight) ?? unused.weight;
  const truth = {
    ...truthOfHits(event.truth, countTo(labels.length + rest.labels.length), rest),
    unused: { hits, weight },
  };
  return matchTracks(whole, { ...event, truth }, rule, reconstructible);
}

function unsharedByParameters(own: Track[], other: Track[]): number[] {
  const { nearest } = pairByParameters(fittedOnly(own), fittedOnly(other));
  return countTo(own.length).filter((i) => isFitted(own[i]) && nearest[i] < 0);
}

/** Tracks of another event may pass for tracks, where its hits are numbered in a like order. */
function suspicions({ file }: OtherTracker, ours: Judged, theirs: Judged): string[] {
  const cause = 'check that they are of this event, and that their hit ids are not off by one';
  const isMost = (part: number, whole: number): boolean => whole >= SUSPECT.tracks && part > SUSPECT.share * whole;
  if (theirs.matching) {
    const { fakes, tracks } = theirs.matching.counts;
    return isMost(fakes, tracks) ? [`${file}: ${fakes} of its ${tracks} tracks are fakes: ${cause}`] : [];
  }
  return [ours, theirs].every(({ tracks, unshared }) => isMost(unshared.length, tracks.filter(isFitted).length))
    ? [`${file}: few of its tracks are like any of ours: ${cause}`]
    : [];
}

export function compareTracks(
  tracks: Track[],
  other: OtherTracker,
  event: CollisionEvent,
  judging: Judging,
): Comparison {
  const { rule, reconstructible, isOwn } = judging;
  const notes = [...other.notes];
  const hitCount = event.measurements.hits.count;
  const hitless = countTo(tracks.length).filter((i) => isFitted(tracks[i]) && !tracks[i].hits.length);
  const unshared = other.hasHits
    ? [[...tracksNotIn(tracks, other.tracks, hitCount), ...hitless], tracksNotIn(other.tracks, tracks, hitCount)]
    : [unsharedByParameters(tracks, other.tracks), unsharedByParameters(other.tracks, tracks)];
  let matchings: Matching[] = [];
  // A reference is made of the file's own tracks, which would be judged by themselves.
  if (hasLabels(event) && !(isOwn && event.truth.reference)) {
    if (other.hasHits)
      matchings = [matchTracks(tracks, event, rule, reconstructible), matchOther(other, event, judging)];
    else if (event.truth.particles.some(({ birth }) => birth))
      matchings = [tracks, other.tracks].map((own) => matchByParameters(own, event, reconstructible));
    else notes.push('The truth has no momenta and the other tracks have no hits, so they cannot be judged by it');
  }
  const [ours, theirs] = [tracks, other.tracks].map((own, side): Judged => {
    const [matching, rival] = [matchings[side], matchings[1 - side]];
    const isOnly = (particle: number): boolean =>
      matching.trackOfParticle[particle] >= 0 && rival.trackOfParticle[particle] < 0;
    return {
      tracks: own,
      unshared: unshared[side],
      matching,
      onlyFound: matching?.reconstructible.filter(isOnly) ?? [],
    };
  });
  const { title, help } = MATCHING_RULES[rule];
  const byParameters = `${other.name} gives no hits, so both sides are matched by their parameters: ${PARAMETER_RULE}.`;
  return {
    other,
    ours,
    theirs,
    finding:
      ours.matching && (other.hasHits ? `A track finds a particle by the rule "${title}". ${help}` : byParameters),
    sameness: other.hasHits
      ? 'Two tracks are the same if they share over half of the hits of each.'
      : `Two tracks are the same if they have ${PARAMETER_RULE}.`,
    warnings: [...other.warnings, ...suspicions(other, ours, theirs)],
    notes,
  };
}
