// Makes events of the collections of EDM4hep or EDM4eic.
import { radiusOf } from '../../event/detector.ts';
import { InputError, quote } from '../../event/errors.ts';
import { type CollisionEvent, hitPosition, type Truth, UNLABELLED } from '../../event/event.ts';
import type { Field } from '../../event/field.ts';
import type { Foreign } from '../../event/foreign.ts';
import { stateFromPerigee } from '../../event/helix.ts';
import { countTo, groupBy, quantile } from '../../event/lists.ts';
import { labelAlongTracks, referenceParticles } from '../../event/reference.ts';
import type { EventFiles, Format } from '../format.ts';
import { type Choice, UnclearTable } from '../hits/columns.ts';
import { seriesOf } from '../hits/pool.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { arraysReader, type PointArrays } from '../stored/arrays.ts';
import { eventOfTracks } from '../track-events.ts';
import { type FoundField, findField } from './field.ts';
import { Frame } from './frame.ts';
import { hashOf } from './hash.ts';
import { type EventHits, errorsOf, type Hit, notesOnHits, readHits } from './hits.ts';
import { contentsOf } from './kinds.ts';
import { hintsOf } from './layers.ts';
import type { Store } from './store.ts';
import { readForeign } from './tracks.ts';
import { readTruth } from './truth.ts';

/** Of a file's first events, no more are read to find its layers and its field. */
const SAMPLE = { hits: 50_000, events: 1000 };
/** The sample is read in batches that grow by this factor, as an event may have ten hits or a million. */
const GROWTH = 4;
/** The hits that a track needs. */
const LEAST_HITS = 3;

/** What the first events show of the whole file. */
interface Survey {
  events: [part: string, arrays: PointArrays][];
  isDigitised: boolean;
  field?: FoundField;
}

function arraysOf({ parameters }: Store, { place }: Frame, hits: Hit[]): PointArrays {
  const all = hits.map(errorsOf);
  const [error, errorZ, errorR] = [0, 1, 2].map((axis) => all.map((errors) => errors[axis]));
  const times = hits.map(({ collection, index }) => collection.number('time', index));
  return {
    file: place,
    placeOf: (point) => hits[point].collection.placeOf(hits[point].index),
    positions: hits.flatMap(({ position }) => position),
    ids: hits.map(({ id }) => id),
    hints: hintsOf(hits, parameters),
    errors: { error, errorZ, errorR },
    ...(times.every((time) => Number.isFinite(Math.fround(time))) && { times }),
  };
}

async function survey(store: Store, isDigitised = false): Promise<Survey> {
  const events: Survey['events'] = [];
  const frames: Frame[] = [];
  const end = Math.min(store.parts.length, SAMPLE.events);
  let count = 0;
  while (frames.length < end && count < SAMPLE.hits)
    for (const stored of store.frames(frames.length, Math.min(end, GROWTH * frames.length + 1))) {
      const frame = new Frame(stored);
      const part = store.parts[frames.push(frame) - 1];
      const read = await frame.unlessBroken(() => readHits(frame, isDigitised));
      if (read?.isDigitised && !isDigitised && count) return survey(store, true);
      isDigitised ||= !!read?.isDigitised;
      if (read) events.push([part, arraysOf(store, frame, read.hits)]);
      count += read?.hits.length ?? 0;
      if (count >= SAMPLE.hits) break;
    }
  const field = await findField(store, frames);
  const isTrackless =
    events.length === store.parts.length && events.every(([, { ids = [] }]) => ids.length < LEAST_HITS) && count > 0;
  const none = { tesla: 0, origin: 'assumed, as the file shows none and no event has hits enough for a track' };
  return { events, isDigitised, field: field ?? (isTrackless ? none : undefined) };
}

/** The first collection of tracks in the place of truth. */
function referenceOf({ measurements: { hits } }: CollisionEvent, foreign: Foreign, field: Field): Truth | undefined {
  const tracks = (foreign.tracks[0]?.items ?? []).flatMap(({ perigee, hitIds }) =>
    perigee?.qop ? { state: stateFromPerigee(perigee), hitIds } : [],
  );
  if (!tracks.length) return undefined;
  const states = tracks.map(({ state }) => state);
  const vertices = foreign.vertices[0]?.items.flatMap(({ position, isPrimary }) => (isPrimary ? [position] : [])) ?? [];
  const points = countTo(hits.count).map((hit) => hitPosition(hits, hit));
  const [radius, halfLength] = [points.map(radiusOf), points.map(([, , z]) => Math.abs(z))].map((all) =>
    quantile(all, 1),
  );
  const trackOfId = new Map(tracks.flatMap(({ hitIds = [] }, track) => hitIds.map((id) => [id, track] as const)));
  return {
    particles: referenceParticles(states, vertices, field, { radius, halfLength }),
    labels: trackOfId.size
      ? Int32Array.from(hits.ids, (id) => trackOfId.get(id) ?? UNLABELLED)
      : labelAlongTracks(hits, states, field.strength),
    reference: { name: foreign.tracks[0].name, vertices },
  };
}

/** The user's field, or that of the detector which the user names. */
function givenField({ field, detector, detectors, experiment = '' }: ReadOptions): number | undefined {
  return field ?? (detector ?? detectors[experiment])?.field.strength;
}

/** Files with the same collections share the answer about their field. */
function signatureOf(store: Store): string {
  const names = store.frames(0, 1).flatMap(({ collections }) => collections.map(({ name }) => name));
  return `edm:${hashOf(names.sort().join())}`;
}

function answerFor(store: Store, { remembered = {} }: ReadOptions): Choice {
  return remembered[signatureOf(store)] ?? {};
}

const series = new WeakMap<Source[], Map<string, Source[]>>();

/** Files share a detector only if their names differ in numbers alone. A few events could not show that they differ. */
function inOwnSeries(files: EventFiles): EventFiles {
  const { pool, main } = files;
  if (pool && !series.has(pool)) series.set(pool, groupBy(pool, seriesOf));
  return { ...files, pool: pool && series.get(pool)?.get(seriesOf(main)) };
}

/** A fast simulation keeps no hits, or only the ends of its tracks. */
function hasOnlyTracks({ events }: Survey, { hits }: EventHits, { tracks }: Foreign): boolean {
  const own = tracks[0]?.items ?? [];
  const hasEnds = own.every(({ hitIds = [] }) => hitIds.length <= LEAST_HITS);
  const isBare = !hits.length && events.every(([, { positions }]) => !positions.length);
  return own.some(({ perigee }) => perigee?.qop) && (isBare || (hasEnds && hits.length <= LEAST_HITS * own.length));
}

/** The members of a format whose files `open` gives as stores. */
export function edmEvents(
  open: (source: Source) => Promise<Store>,
): Required<Pick<Format, 'list' | 'read' | 'preview'>> {
  const surveys = new WeakMap<Store, Promise<Survey>>();
  function surveyOf(store: Store): Promise<Survey> {
    if (!surveys.has(store)) surveys.set(store, survey(store));
    return surveys.get(store) as Promise<Survey>;
  }
  const eventOfArrays = arraysReader(async function* (source) {
    yield* (await surveyOf(await open(source))).events;
  });
  return {
    async list(source) {
      const store = await open(source);
      const kinds = store.frames(0, 1).flatMap(({ collections }) => collections.map((own) => contentsOf(own).kind));
      const hasTruth = kinds.includes('simulatedHit') && kinds.includes('particle');
      return { parts: store.parts, isNumbered: true, hasTruth };
    },
    async preview(source, options, error) {
      const store = await open(source);
      if ((await surveyOf(store)).field) return undefined;
      const choice = answerFor(store, options);
      return { file: store.file, signature: signatureOf(store), columns: [], rows: [], choice, doubt: error?.doubt };
    },
    async read(files, given) {
      const store = await open(files.main);
      const entry = store.parts.indexOf(files.part ?? store.parts[0]);
      if (entry < 0)
        throw new InputError(`${store.file}: it has no event${files.part ? ` ${quote(files.part)}` : 's'}`);
      const frame = new Frame(store.frames(entry, entry + 1)[0]);
      const first = await surveyOf(store);
      const read = await readHits(frame, first.isDigitised);
      const found = givenField(given) === undefined ? first.field : undefined;
      const options = found
        ? { ...given, field: found.tesla }
        : { ...given, ...(!first.field && answerFor(store, given)) };
      const tesla = givenField(options);
      if (tesla === undefined)
        throw new UnclearTable(
          store.file,
          'it states no field, and has no true momenta or tracks that show one',
          '--field TESLA, or --detector FILE',
        );
      const { foreign, warnings } = await readForeign(frame, read.hits, tesla);
      const notes = notesOnHits(read);
      if (found) notes.push(`A uniform field of ${found.tesla} T is ${found.origin}`);

      let event: CollisionEvent;
      if (hasOnlyTracks(first, read, foreign)) {
        const tracks = foreign.tracks[0].items.flatMap(({ perigee }) => perigee ?? []);
        event = eventOfTracks(files.name, tracks, { ...options, field: tesla }, tesla);
        event.unused = Float32Array.from(read.hits.flatMap(({ position }) => position));
        notes.push('Its tracks are taken as they are, as it has too few hits to find them from');
      } else {
        const own = await readTruth(frame, read.hits, read.isDigitised);
        event = await eventOfArrays(
          inOwnSeries(files),
          { ...arraysOf(store, frame, read.hits), truth: own?.truth },
          options,
        );
        notes.push(...(own?.notes ?? []));
        event.truth ??= referenceOf(event, foreign, (event.detector ?? options.detectors[event.experiment]).field);
      }
      return {
        ...event,
        ...(foreign.tracks.length + foreign.vertices.length > 0 && { foreign }),
        warnings: [...read.warnings, ...warnings, ...event.warnings],
        notes: [...notes, ...(event.notes ?? [])],
      };
    },
  };
}
