// A comparison in figures and tables, which add up over events. Scripts depend on their names.
import { isFitted } from '../../engine/result.ts';
import { type CollisionEvent, labelledHits, ptOf, type Truth } from '../../event/event.ts';
import { etaOf } from '../../event/units.ts';
import { float32 } from '../../formats/table/table.ts';
import { type Counts, type Quality, qualityOf, sumCounts } from '../quality.ts';
import { productionRadius, trueEta, truePt } from '../reconstructible.ts';
import { type Comparison, SIDES, type Side } from './index.ts';

export interface SideFigures {
  tracks: number;
  /** Those that the other side has too. */
  sharedTracks: number;
  /** With truth: the particles that count and that only this side finds, and the figures. */
  onlyFound?: number;
  quality?: Quality;
}

export type Figures = Record<Side, SideFigures>;
export type Tally = Record<Side, Required<Omit<SideFigures, 'quality'>> & { counts?: Counts }>;

export const FIGURE_TITLES = {
  efficiency: 'Efficiency',
  efficiencyAbove1GeV: 'Above 1 GeV',
  subsetEfficiency: 'Of the subset',
  hitScore: 'Hits placed',
  hitPurity: 'Hit purity',
  fakeRate: 'Fakes',
  duplicateRate: 'Duplicates',
  splitRate: 'Split',
  secondaryEfficiency: 'Secondaries',
  trackmlScore: 'TrackML score',
} satisfies Partial<Record<keyof Quality, string>>;

function bySide<Value>(make: (side: Side) => Value): Record<Side, Value> {
  return { ours: make('ours'), theirs: make('theirs') };
}

export function tallyOf(comparison: Comparison): Tally {
  return bySide((side) => {
    const { tracks, unshared, matching, onlyFound } = comparison[side];
    const fitted = tracks.filter(isFitted).length;
    return {
      tracks: fitted,
      sharedTracks: fitted - unshared.length,
      onlyFound: onlyFound.length,
      counts: matching?.counts,
    };
  });
}

export function figuresOf(tallies: Tally[]): Figures {
  return bySide((side) => {
    const sum = (key: 'tracks' | 'sharedTracks' | 'onlyFound'): number =>
      tallies.reduce((total, tally) => total + tally[side][key], 0);
    const counts = tallies.flatMap((tally) => tally[side].counts ?? []);
    return {
      tracks: sum('tracks'),
      sharedTracks: sum('sharedTracks'),
      ...(counts.length > 0 && { onlyFound: sum('onlyFound'), quality: qualityOf(sumCounts(counts)) }),
    };
  });
}

/** The rates that either side has. */
export function ratesIn(figures: Figures): (keyof typeof FIGURE_TITLES)[] {
  return (Object.keys(FIGURE_TITLES) as (keyof typeof FIGURE_TITLES)[]).filter((name) =>
    SIDES.some((side) => typeof figures[side].quality?.[name] === 'number'),
  );
}

type Row = (string | number)[];
const cell = (value: number): number | string => (Number.isFinite(value) ? float32(value) : '');
const idOf = ({ other }: Comparison, side: Side, track: number): number | string =>
  side === 'ours' ? track : other.ids[track];

export const PARTICLE_COLUMNS = 'event,particle_id,pt,eta,phi,radius,nhits,track_id,nhits_in_other'.split(',');

/** For each particle, the most of its hits that one of a side's tracks holds. */
export function heldHits(comparison: Comparison, side: Side, { labels, particles }: Truth): Int32Array {
  const most = new Int32Array(particles.length);
  const held = new Int32Array(particles.length);
  for (const { hits } of comparison[side].tracks.filter(isFitted)) {
    const own = hits.map((hit) => labels[hit]).filter((label) => label >= 0);
    for (const label of own) most[label] = Math.max(most[label], ++held[label]);
    for (const label of own) held[label] = 0;
  }
  return most;
}

/** The particles that only this side finds. */
export function particleRows(comparison: Comparison, side: Side, { name, truth }: CollisionEvent): Row[] {
  const { onlyFound, matching } = comparison[side];
  if (!truth || !matching) return [];
  const held = heldHits(comparison, side === 'ours' ? 'theirs' : 'ours', truth);
  return onlyFound.map((index) => {
    const particle = truth.particles[index];
    const [px, py] = particle.birth?.momentum ?? [Number.NaN, 0];
    return [
      name,
      particle.id,
      ...[truePt(particle), trueEta(particle), Math.atan2(py, px), productionRadius(particle)].map(cell),
      labelledHits(truth, index),
      idOf(comparison, side, matching.trackOfParticle[index]),
      comparison.other.hasHits ? held[index] : '',
    ];
  });
}

export const TRACK_COLUMNS = 'event,tracker,track_id,pt,eta,phi,nhits,verdict'.split(',');

/** The tracks that only one side has. */
export function trackRows(comparison: Comparison, { name }: CollisionEvent): Row[] {
  return SIDES.flatMap((side) => {
    const { tracks, unshared, matching } = comparison[side];
    return unshared.map((index) => {
      const track = tracks[index];
      const kinematics = [ptOf(track), etaOf(track.theta), track.phi].map(cell);
      return [
        name,
        side,
        idOf(comparison, side, index),
        ...kinematics,
        track.hits.length,
        matching?.verdicts[index] ?? '',
      ];
    });
  });
}
