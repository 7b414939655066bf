// Judges tracks by their hits' labels. Only labelled hits count.

import type { Track } from '../engine/product.ts';
import { isFitted } from '../engine/result.ts';
import { type CollisionEvent, hitsByParticle, labelledHits, type Truth, UNLABELLED } from '../event/event.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { experimentFor } from '../experiments/registry.ts';
import { familyOf } from '../families/family.ts';
import { describeReconstructible, isReconstructible, type Reconstructible, truePt } from './reconstructible.ts';
import { MATCHING_RULES, type MatchingRule, USUAL_RULE } from './rules.ts';

/** A partial track is pure but holds too little of its particle. An unjudged one has under three labelled hits. */
type Verdict = 'matched' | 'duplicate' | 'fake' | 'partial' | 'unjudged';

export interface Matching {
  rule: MatchingRule;
  verdicts: Verdict[];
  /** The partial tracks that are a further piece of a particle which already has a track. */
  splits: Set<number>;
  /** For each track, the particle with most of its hits, or −1. */
  particleOfTrack: Int32Array;
  /** For each particle, the track that found it, or −1. */
  trackOfParticle: Int32Array;
  hitsOfParticle: number[][];
  /** What the user chose, and that with its defaults. */
  chosen: Reconstructible;
  selection: Reconstructible;
  /** The particles that count. */
  reconstructible: number[];
  counts: Counts;
}

/** They add up over events. */
export interface Counts {
  particles: number;
  found: number;
  hardParticles: number;
  hardFound: number;
  subsetParticles: number;
  subsetFound: number;
  secondaries: number;
  secondariesFound: number;
  tracks: number;
  fakes: number;
  duplicates: number;
  splits: number;
  hits: number;
  placedHits: number;
  /** On judged tracks: all the hits, and those of each track's own particle. */
  trackHits: number;
  pureHits: number;
  weight: number;
  placedWeight: number;
}

/** Null where there is nothing to divide by. */
export interface Quality {
  particles: number;
  tracks: number;
  efficiency: number | null;
  efficiencyAbove1GeV: number | null;
  /** Where the experiment has a subset of its reconstructible particles: of those, and of the others. */
  subsetEfficiency?: number;
  restEfficiency?: number | null;
  hitScore: number | null;
  hitPurity: number | null;
  fakeRate: number | null;
  duplicateRate: number | null;
  trackmlScore: number | null;
  splitRate: number | null;
  /** These are of `SECONDARIES`, whatever particles are reconstructible. */
  secondaries: number | null;
  secondaryEfficiency: number | null;
}

const MIN_PARTICLE_HITS = 4;
const MIN_TRACK_HITS = 3;
/** Most secondaries are too soft or too short for any tracker. */
export const SECONDARIES: Reconstructible = { origin: 'secondary', minHits: 5, minPt: 0.3 };

export type LabelledEvent = CollisionEvent & { truth: Truth };

export function hasLabels<Event extends CollisionEvent>(event: Event): event is Event & LabelledEvent {
  return event.truth?.labels.some((label) => label !== UNLABELLED) ?? false;
}

/** The user's choice, with the defaults of the truth and the rule for whatever it leaves out. */
export function reconstructibleIn(truth: Truth, rule: MatchingRule, chosen: Reconstructible = {}): Reconstructible {
  const isMarked = truth.particles[0]?.wanted !== undefined;
  const { origin = isMarked ? 'marked' : 'primary' } = chosen;
  if (isMarked && origin === 'marked') return { ...chosen, origin };
  const usual = { minHits: truth.leastHits ?? MIN_PARTICLE_HITS, ...MATCHING_RULES[rule].reconstructible };
  return { ...usual, ...chosen, origin: origin === 'marked' ? 'primary' : origin };
}

/** Those of the labelled hits, with their repeats. */
function labelsOf(hits: number[], { labels, repeats }: Truth): number[] {
  const own = hits.map((hit) => labels[hit]);
  return (repeats ? own.concat(hits.flatMap((hit) => repeats.get(hit) ?? [])) : own).filter(
    (label) => label !== UNLABELLED,
  );
}

/** The particle that most of these labels name, and how many do. */
function majority(labels: number[]): [number, number] {
  let best: [number, number] = [-1, 0];
  for (const label of labels) {
    if (label < 0 || label === best[0]) continue;
    let count = 0;
    for (const other of labels) count += Number(other === label);
    if (count > best[1]) best = [label, count];
  }
  return best;
}

function judge(
  hits: number[],
  truth: Truth,
  rule: MatchingRule,
  apart: number[] = [],
): { verdict: Verdict; particle: number; shared: number } {
  const { labels: all, otherLabels } = truth;
  const labels = labelsOf(hits, truth);
  if (labels.length < MIN_TRACK_HITS) return { verdict: 'unjudged', particle: -1, shared: 0 };
  const { purity, completeness } = MATCHING_RULES[rule];
  const second = otherLabels ? hits.flatMap((hit) => (otherLabels[hit] === all[hit] ? [] : otherLabels[hit])) : [];
  const [particle, shared] = majority(labels.concat(second));
  const isAstray = apart.length > 0 && apart.filter((hit) => all[hit] === particle).length <= purity * apart.length;
  if (shared <= purity * labels.length || isAstray) return { verdict: 'fake', particle, shared };
  return { verdict: shared > completeness * labelledHits(truth, particle) ? 'matched' : 'partial', particle, shared };
}

/** The particle that a track with these hits would count as finding, or −1. */
export function matchedParticle(hits: number[], truth: Truth, matching: Matching, isSample = false): number {
  const { verdict, particle, shared } = judge(hits, truth, matching.rule);
  // A few of a track's hits show neither how complete it is nor its exact purity.
  return verdict === 'matched' || (isSample && shared >= 0.7 * hits.length) ? particle : -1;
}

export function sumCounts(all: Counts[]): Counts {
  const sum = {
    particles: 0,
    found: 0,
    hardParticles: 0,
    hardFound: 0,
    subsetParticles: 0,
    subsetFound: 0,
    secondaries: 0,
    secondariesFound: 0,
    tracks: 0,
    fakes: 0,
    duplicates: 0,
    splits: 0,
    hits: 0,
    placedHits: 0,
    trackHits: 0,
    pureHits: 0,
    weight: 0,
    placedWeight: 0,
  };
  for (const counts of all) for (const key of Object.keys(sum) as (keyof Counts)[]) sum[key] += counts[key];
  return sum;
}

/** Whether a hit is in the second tracker. */
export function secondTrackerOf(event: CollisionEvent): (hit: number) => boolean {
  const { detector } = experimentFor(event);
  const isSecond = detector.layers.map((layer) => !!familyOf(detector).judging?.isSecondTracker?.(layer));
  return (hit) => isSecond[event.measurements.hits.layers[hit]];
}

function findSplits(verdicts: Verdict[], particleOfTrack: Int32Array, trackOfParticle: Int32Array): Set<number> {
  const hasTrack = Uint8Array.from(trackOfParticle, (track) => Number(track >= 0));
  const splits = new Set<number>();
  for (const [track, verdict] of verdicts.entries()) {
    if (verdict !== 'partial') continue;
    if (hasTrack[particleOfTrack[track]]) splits.add(track);
    hasTrack[particleOfTrack[track]] = 1;
  }
  return splits;
}

export function matchTracks(
  tracks: Track[],
  event: LabelledEvent,
  rule: MatchingRule = USUAL_RULE,
  chosen: Reconstructible = {},
): Matching {
  const { truth } = event;
  const hitsOfParticle = hitsByParticle(truth);
  const particleOfTrack = new Int32Array(tracks.length).fill(-1);
  const trackOfParticle = new Int32Array(truth.particles.length).fill(-1);
  const placed = new Int32Array(truth.particles.length);
  const counts = sumCounts([]);
  const isApart = MATCHING_RULES[rule].needsSecondTracker && secondTrackerOf(event);
  const verdicts = tracks.map((track, index): Verdict => {
    const { verdict, particle, shared } = judge(
      isFitted(track) && (track.qop || !isApart) ? track.hits : [],
      truth,
      rule,
      isApart ? track.hits.filter(isApart) : [],
    );
    particleOfTrack[index] = particle;
    counts.trackHits += verdict === 'unjudged' ? 0 : labelsOf(track.hits, truth).length;
    counts.pureHits += shared;
    if (verdict !== 'matched') return verdict;
    if (trackOfParticle[particle] >= 0) return 'duplicate';
    trackOfParticle[particle] = index;
    placed[particle] = Math.min(shared, labelledHits(truth, particle));
    for (const hit of track.hits) if (truth.labels[hit] === particle) counts.placedWeight += truth.weights?.[hit] ?? 0;
    return 'matched';
  });

  const selection = reconstructibleIn(truth, rule, chosen);
  const passing = (limits: Reconstructible): number[] =>
    truth.particles.flatMap((particle, i) =>
      isReconstructible(limits, particle, labelledHits(truth, i), isApart ? 2 : 1) ? i : [],
    );
  const reconstructible = passing(selection);
  for (const particle of passing(SECONDARIES).filter((index) => truth.particles[index].birth)) {
    counts.secondaries++;
    counts.secondariesFound += Number(trackOfParticle[particle] >= 0);
  }
  for (const particle of reconstructible) {
    const [isFound, isHard] = [trackOfParticle[particle] >= 0, truePt(truth.particles[particle]) > 1];
    counts.particles++;
    counts.found += Number(isFound);
    counts.hardParticles += Number(isHard);
    counts.hardFound += Number(isHard && isFound);
    counts.subsetParticles += Number(truth.particles[particle].wanted === 2);
    counts.subsetFound += Number(truth.particles[particle].wanted === 2 && isFound);
    counts.hits += labelledHits(truth, particle);
    counts.placedHits += placed[particle];
  }
  for (const verdict of verdicts) {
    counts.tracks += Number(verdict !== 'unjudged');
    counts.fakes += Number(verdict === 'fake');
    counts.duplicates += Number(verdict === 'duplicate');
  }
  counts.weight = truth.weights?.reduce((sum, weight) => sum + weight, truth.unused?.weight ?? 0) ?? 0;
  const splits = findSplits(verdicts, particleOfTrack, trackOfParticle);
  counts.splits = splits.size;
  return {
    rule,
    verdicts,
    splits,
    particleOfTrack,
    trackOfParticle,
    hitsOfParticle,
    chosen,
    selection,
    reconstructible,
    counts,
  };
}

export function qualityOf(counts: Counts): Quality {
  // A count that an older record lacks has become NaN.
  const ratio = (part: number, whole: number): number | null => (whole && part >= 0 ? part / whole : null);
  return {
    particles: counts.particles,
    tracks: counts.tracks,
    efficiency: ratio(counts.found, counts.particles),
    efficiencyAbove1GeV: ratio(counts.hardFound, counts.hardParticles),
    ...(counts.subsetParticles > 0 && {
      subsetEfficiency: counts.subsetFound / counts.subsetParticles,
      restEfficiency: ratio(counts.found - counts.subsetFound, counts.particles - counts.subsetParticles),
    }),
    hitScore: ratio(counts.placedHits, counts.hits),
    hitPurity: ratio(counts.pureHits, counts.trackHits),
    fakeRate: ratio(counts.fakes, counts.tracks),
    duplicateRate: ratio(counts.duplicates, counts.tracks),
    trackmlScore: ratio(counts.placedWeight, counts.weight),
    splitRate: ratio(counts.splits, counts.tracks),
    secondaries: ratio(counts.secondaries, 1),
    secondaryEfficiency: ratio(counts.secondariesFound, counts.secondaries),
  };
}

/** Which particles a matching counts, in words. */
export function describeSelection(
  { selection, reconstructible, rule }: Matching,
  truth: Truth,
  experiment: Experiment,
): string {
  const { all, subset } = experiment.wanted ?? {};
  const text = describeReconstructible(
    selection,
    reconstructible.map((index) => truth.particles[index]),
    (MATCHING_RULES[rule].needsSecondTracker && subset) || all,
    truth.reference && 'tracks',
  );
  return truth.within ? `${text}, in the region with ${truth.within}` : text;
}
