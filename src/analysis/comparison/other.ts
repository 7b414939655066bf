// Puts another tracker's tracks on an event's hits, and checks that they belong there.
import { FITTED, OUTSIDE_CUTS, type Track } from '../../engine/product.ts';
import type { Reconstruction } from '../../engine/result.ts';
import { count, counted } from '../../event/counts.ts';
import { InputError } from '../../event/errors.ts';
import { type CollisionEvent, type GivenTrack, hitPosition, NO_ERRORS, type Truth } from '../../event/event.ts';
import { norm } from '../../event/helix.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { isTrack } from '../../formats/hits/truth.ts';
import type { GivenResult, ResultTrack } from '../../formats/results/given.ts';
import { estimatePerigee } from './estimate.ts';

export interface OtherTracker extends Reconstruction {
  name: string;
  file: string;
  /** For each track, its id as given. */
  ids: string[];
  /** For each track, its hits that lie on none of our layers, numbered on from the event's own hits. */
  strayHits: number[][];
  /** If not, it is compared by its parameters. */
  hasHits: boolean;
  /** If not, some of its parameters are estimates. */
  hasFits: boolean;
  warnings: string[];
  notes: string[];
}

type Placed = ResultTrack & { hits: number[]; stray: number[] };
type Told = Pick<OtherTracker, 'warnings' | 'notes'>;

const MIN_HITS = 3;
/** No track has more hits, not even a looper in a time projection chamber. */
const MAX_HITS = 5000;
/** An id with this many hits, and this many times those of any other, collects what is on no track. */
const BIN = { scattered: { hits: 20, times: 3 }, any: { hits: 100, times: 12 } };
/** Trackers let a few hits be shared. Above this share, the table probably holds duplicates or several events. */
const USUAL_SHARING = 0.2;
const SAMPLED_TRACKS = 500;

/** Each `hit_id` of the file with its hit, or with −1 where the chain made no hit of it. */
function hitsById({ measurements: { hits }, unusedRows, origins }: CollisionEvent): Map<number, number> {
  const places = new Map<number, number>();
  for (const id of origins?.hits.ids ?? []) places.set(id, -1);
  for (const [row, id] of unusedRows?.ids.entries() ?? []) places.set(id, hits.count + row);
  for (const [hit, ids] of hits.repeats ?? []) for (const id of ids) places.set(id, hit);
  for (const [hit, id] of hits.ids.entries()) places.set(id, hit);
  return places;
}

/** Neighbouring ids are often neighbouring hits, so tracks that count them from 0 in place of 1 still look like tracks. */
function tellShift({ file, tracks }: GivenResult, places: Map<number, number>, { labels }: Truth, told: Told): void {
  const [lower, same, higher] = [-1, 0, 1].map(
    (shift) =>
      tracks.filter(({ hitIds = [] }) => {
        const own = hitIds.map((id) => labels[places.get(id + shift) ?? -1]);
        return own.length >= MIN_HITS && own.every((label) => label >= 0 && label === own[0]);
      }).length,
  );
  const best = Math.max(lower, higher);
  if (best > 1.5 * same + 2)
    told.warnings.push(
      `${file}: its hit ids seem to be too ${best === lower ? 'high' : 'low'} by one, as ${count(same)} of its tracks are pure, against ${count(best)} with that corrected`,
    );
}

function findHits(given: GivenResult, event: CollisionEvent, told: Told): Placed[] {
  const { file, tracks } = given;
  const [places, own] = [hitsById(event), event.measurements.hits.count];
  if (event.truth) tellShift(given, places, event.truth, told);
  const ids = [...new Set(tracks.flatMap(({ hitIds = [] }) => hitIds))];
  const unknown = ids.filter((id) => !places.has(id));
  const lack = `${file}: ${event.name} lacks ${count(unknown.length)} of its ${counted(ids.length, 'hit ids')}, such as ${unknown[0]}`;
  if (2 * unknown.length > ids.length)
    throw new InputError(`${lack}, so the tracks are from another event, or their hits are numbered otherwise`);
  if (unknown.length)
    told.warnings.push(`${lack}. They are left out, and if the tracks are from another event the figures mean nothing`);
  const unmade = ids.filter((id) => places.get(id) === -1).length;
  if (unmade)
    told.warnings.push(`${file}: the chain made no hit for ${count(unmade)} of its hit ids, and they are left out`);
  const listed = new Set(ids);
  const { ids: firsts, repeats = [] } = event.measurements.hits;
  const split = [...repeats].filter(([hit, others]) => others.some((id) => listed.has(id) !== listed.has(firsts[hit])));
  if (split.length)
    told.notes.push(
      `${file}: it lists only some of the rows of ${counted(split.length, 'merged hits')}, which count whole`,
    );
  return tracks.map((track) => {
    const all = [...new Set(track.hitIds?.map((id) => places.get(id) ?? -1))];
    return { ...track, hits: all.filter((hit) => hit >= 0 && hit < own), stray: all.filter((hit) => hit >= own) };
  });
}

const isScattered = ({ hits }: Placed, { measurements }: CollisionEvent): boolean =>
  !isTrack(hits.map((hit) => hitPosition(measurements.hits, hit)));

/** The ids that stand for no track: a huge one, and 0 if its hits are scattered. One that has a fit is a track. */
function findBins(tracks: Placed[], event: CollisionEvent): Placed[] {
  const [largest, next] = tracks.toSorted((a, b) => b.hits.length - a.hits.length);
  return tracks.filter((track) => {
    const size = track.hits.length;
    const exceeds = ({ hits, times }: typeof BIN.any): boolean =>
      track === largest && size > Math.max(hits, times * (next?.hits.length ?? 0));
    if (size > MAX_HITS) return true;
    if (track.perigee || size < MIN_HITS) return false;
    return (!!next && exceeds(BIN.any)) || ((track.id === '0' || exceeds(BIN.scattered)) && isScattered(track, event));
  });
}

function checkShapes(file: string, tracks: Placed[], event: CollisionEvent): void {
  const long = tracks.filter(({ hits }) => hits.length > MIN_HITS);
  const sample = long.filter((_, i) => i % Math.ceil(long.length / SAMPLED_TRACKS) === 0);
  const scattered = sample.filter((track) => isScattered(track, event));
  if (sample.length >= 5 && 2 * scattered.length > sample.length)
    throw new InputError(
      `${file}: in ${event.name}, the hits of track ${scattered[0].id}, as of most, are scattered about the detector, so the tracks are from another event, or their hits are numbered otherwise`,
    );
}

function tellSharing(file: string, tracks: Placed[], { measurements }: CollisionEvent, told: Told): void {
  const uses = new Uint32Array(measurements.hits.count);
  for (const { hits } of tracks) for (const hit of hits) uses[hit]++;
  const [used, shared] = [0, 1].map((least) => uses.filter((times) => times > least).length);
  if (!shared) return;
  const example = measurements.hits.ids[uses.findIndex((times) => times > 1)];
  const text = `${file}: ${count(shared)} of its ${counted(used, 'hits')}, such as ${example}, ${shared === 1 ? 'is on several tracks, and counts' : 'are on several tracks, and count'} for each`;
  if (shared <= USUAL_SHARING * used) told.notes.push(text);
  else told.warnings.push(`${text}. So many are a sign of duplicate tracks, or of several events in one table`);
}

function tracksWithHits(given: GivenResult, event: CollisionEvent, told: Told): Placed[] {
  const { file } = given;
  const all = findHits(given, event, told);
  const bins = new Set(findBins(all, event));
  for (const { id, hits } of bins)
    told.notes.push(
      `${file}: track_id ${id} has ${counted(hits.length, 'hits')} that form no track, and is taken to mean no track`,
    );
  const tracks = all.filter(
    (track) => !bins.has(track) && track.hits.length && Number(track.hitIds?.length) >= MIN_HITS,
  );
  const short = all.length - bins.size - tracks.length;
  if (short)
    told.notes.push(`${file}: ids with under ${MIN_HITS} hits are no tracks, and are left out (${count(short)})`);
  checkShapes(file, tracks, event);
  tellSharing(file, tracks, event, told);
  return tracks;
}

function tracksWithoutHits({ file, tracks }: GivenResult, told: Told): Placed[] {
  const fitted = tracks.filter(({ perigee }) => perigee);
  if (tracks.length && !fitted.length)
    throw new InputError(`${file}: the tracks have neither hits nor parameters, so they cannot be compared`);
  if (fitted.length < tracks.length)
    told.warnings.push(`${file}: tracks with no parameters are left out (${count(tracks.length - fitted.length)})`);
  return fitted.map((track) => ({ ...track, hits: [], stray: [] }));
}

/** Fitted tracks whose ids are small and in order keep them as their indices, with gaps, as our own do. */
function inPlaces(tracks: Placed[]): (Placed | undefined)[] {
  const isKept = tracks.every(
    ({ id, perigee }, i) => perigee && +id > +(tracks[i - 1]?.id ?? -1) && +id < 10 * tracks.length + 1000,
  );
  if (!isKept) return tracks;
  const places = new Array<Placed | undefined>(+(tracks.at(-1)?.id ?? -1) + 1).fill(undefined);
  for (const track of tracks) places[+track.id] = track;
  return places;
}

function trackOf(placed: Placed | undefined, event: CollisionEvent): Track {
  const at = (hit: number) => hitPosition(event.measurements.hits, hit);
  const blank = { d0: 0, z0: 0, phi: 0, theta: 1, qop: 0, covariance: NO_ERRORS, passIndex: 0 };
  if (!placed) return { ...blank, chi2: 0, ndf: 0, status: OUTSIDE_CUTS, hits: [] };
  const hits = placed.hits.toSorted((a, b) => norm(at(a)) - norm(at(b)));
  const fit: Partial<GivenTrack> = placed.perigee ?? estimatePerigee(experimentFor(event).detector.field, hits.map(at));
  return { ...blank, ...fit, chi2: fit.chi2 ?? 0, ndf: fit.ndf ?? 0, status: FITTED, hits };
}

/** Throws if the tracks are plainly not of this event. */
export function placeTracker(given: GivenResult, event: CollisionEvent): OtherTracker {
  const { name, file, vertices } = given;
  const told: Told = { warnings: [...given.warnings], notes: [...given.notes] };
  const withHits = given.tracks.filter(({ hitIds }) => hitIds?.length).length;
  const hasHits = event.measurements.hits.count > 0 && 2 * withHits >= given.tracks.length;
  const placed = hasHits ? tracksWithHits(given, event, told) : tracksWithoutHits(given, told);
  if (!placed.length && !event.isResult) told.warnings.push(`${file}: it holds no track`);
  const places = inPlaces(placed);
  return {
    name,
    file,
    tracks: places.map((track) => trackOf(track, event)),
    ids: places.map((track) => track?.id ?? ''),
    strayHits: places.map((track) => track?.stray ?? []),
    vertices,
    vertexOfTrack: Int32Array.from(places, (track) => track?.vertex ?? -1),
    histograms: [],
    hasHits,
    hasFits: placed.every(({ perigee }) => perigee),
    ...told,
  };
}
