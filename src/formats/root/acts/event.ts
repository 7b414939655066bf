// Puts together one event from the trees of a file, and those of the files that ACTS wrote beside it.
import { messageOf } from '../../../event/errors.ts';
import {
  type CollisionEvent,
  type GivenTrack,
  NO_ERRORS,
  type Particle,
  type Truth,
  UNLABELLED,
} from '../../../event/event.ts';
import type { Field } from '../../../event/field.ts';
import type { Collection, ForeignTrack } from '../../../event/foreign.ts';
import { perigeeOf, scaled } from '../../../event/helix.ts';
import { groupBy } from '../../../event/lists.ts';
import { settleTimes } from '../../acts/times.ts';
import type { EventFiles } from '../../format.ts';
import { ACTS_FIELD, type Points } from '../../hits/points.ts';
import { headsFor } from '../../hits/truth.ts';
import type { ReadOptions } from '../../options.ts';
import type { Source } from '../../source.ts';
import { arraysReader, type PointArrays } from '../../stored/arrays.ts';
import { eventOfTracks } from '../../track-events.ts';
import { openRoot } from '../file.ts';
import { type Hit, readHits } from './hits.ts';
import { readStates, readSummary, type Track, type Tracks } from './tracks.ts';
import { type ActsTree, actsTreesOf, indexOf } from './trees.ts';
import { readParticles, truthOf } from './truth.ts';

type Told = Pick<Tracks, 'warnings' | 'notes'>;

/** The trees that give a file's events. Only measurements may be spread over several. */
export function mainOf(trees: ActsTree[], { tree }: ReadOptions): ActsTree[] {
  const first = trees.find(({ table }) => table.name === tree) ?? trees[0];
  return first.kind === 'measurements' ? trees.filter(({ kind }) => kind === first.kind) : [first];
}

/** In the order of their numbers, as ACTS's threads write them in any. */
export async function partsOf(trees: ActsTree[]): Promise<string[]> {
  const indices = await Promise.all(trees.map(indexOf));
  const parts = new Set(indices.flatMap(({ events }) => [...events.keys()]));
  return [...parts].sort(new Intl.Collator('en', { numeric: true }).compare);
}

function arraysOf(file: string, hits: Hit[], notes: string[] = []): PointArrays {
  const errors = hits[0]?.errors && [0, 1].map((axis) => hits.map((hit) => hit.errors?.[axis] ?? 0));
  const points: Points = {
    file,
    placeOf: (hit) => hits[hit].place,
    positions: hits.flatMap(({ position }) => position),
    hasUnit: true,
    usualField: ACTS_FIELD,
    ids: hits.map(({ id }) => id),
    volumes: hits.map(({ volume }) => volume),
    layers: hits.map(({ layer }) => layer),
    times: hits[0]?.time === undefined ? undefined : hits.map(({ time }) => time ?? Number.NaN),
    errors: errors && { error: errors[0], errorZ: errors[1], errorR: errors[1] },
    particles: hits.map(({ particles }) => particles?.[0] ?? ''),
    notes,
  };
  settleTimes(points);
  return { ...points, particles: undefined, notes: undefined } as PointArrays;
}

const eventOfArrays = arraysReader(async function* (source: Source, options: ReadOptions) {
  const trees = mainOf(await actsTreesOf(await openRoot(source)), options);
  for (const part of await partsOf(trees)) {
    const read = await readHits(trees, part).catch(() => undefined);
    if (read) yield [part, arraysOf(source.name, read.hits)];
  }
});

/** `tracksummary_ckf.root` and `trackstates_ckf.root` hold the same tracks, whatever their trees are called. */
function nameOf({ file, table }: ActsTree): string {
  const name = file.trees.length > 1 ? table.name : file.source.name.replace(/^.*[/\\]|\.root(\.gz)?$/g, '');
  return name.replace(/track(states|summary|params)/i, 'tracks');
}

/** A fault in a tree that only adds to the event does not cost the event. */
async function optional<Read extends Partial<Told>>(told: Told, reading: Promise<Read>): Promise<Read | undefined> {
  try {
    const read = await reading;
    told.warnings.push(...(read.warnings ?? []));
    return read;
  } catch (error) {
    told.warnings.push(`${messageOf(error)}; the tree is left out`);
    return undefined;
  }
}

/** The tracks of each tree of states with the fits of their summary, and then those that have only a summary. */
async function readTracks(trees: ActsTree[], part: string, hits: Hit[], told: Told): Promise<Collection<Track>[]> {
  const collections = new Map<string, Track[]>();
  for (const tree of trees.filter(({ kind }) => kind === 'states'))
    collections.set(nameOf(tree), (await optional(told, readStates(tree, part, hits)))?.tracks ?? []);
  for (const tree of trees.filter(({ kind }) => kind === 'summary')) {
    const fitted = (await optional(told, readSummary(tree, part)))?.tracks ?? [];
    const fits = new Map(fitted.map((track) => [track.key, track]));
    const own = collections.get(nameOf(tree))?.map((track) => ({ ...track, ...(track.key && fits.get(track.key)) }));
    collections.set(nameOf(tree), own ?? fitted);
  }
  return [...collections].flatMap(([name, items]) => (items.length ? { name, items } : []));
}

function foreignOf({ hitIds, perigee, start, values }: Track, field: Field): ForeignTrack {
  const fit = perigee ?? (start && { ...perigeeOf(field, start), covariance: NO_ERRORS });
  return { values, ...(hitIds && { hitIds }), ...(fit && { perigee: fit }) };
}

/** Older trees of states name no particles, so their tracks stand in. */
function referenceOf(hits: Hit[], tracks: Track[]): Truth {
  const labels = new Int32Array(hits.length).fill(UNLABELLED);
  const particles = tracks.map(({ hitIds = [], start }, index): Particle => {
    for (const id of hitIds) if (labels[id] === UNLABELLED) labels[id] = index;
    const birth = start && {
      position: start.position,
      momentum: scaled(start.direction, 1 / Math.abs(start.qop)),
      charge: Math.sign(start.qop),
      pdg: 0,
      isUnplaced: true,
    };
    return { id: String(index), isPrimary: true, collision: 0, birth };
  });
  return { particles, labels, reference: { name: 'ACTS', vertices: [] } };
}

/** Of several lists of particles, the one that has those of the most hits. A summary serves where there is none. */
async function readTruth(trees: ActsTree[], part: string, hits: Hit[], told: Told): Promise<Truth> {
  const listed = trees.filter(({ kind }) => kind === 'particles');
  let best = { truth: truthOf(hits, [], false), known: 0, place: '' };
  for (const tree of listed.length ? listed : trees.filter(({ kind }) => kind === 'summary')) {
    const born = (await optional(told, readParticles(tree, part)))?.particles ?? [];
    const truth = truthOf(hits, born, listed.length > 0);
    const known = truth.labels.filter((label) => truth.particles[label]?.birth).length;
    const { place } = tree.table;
    if (!isAstray(hits, truth)) best = known > best.known ? { truth, known, place } : best;
    else told.warnings.push(`${place}: its particles are left out, as most head away from their hits`);
  }
  if (best.known) told.notes.push(`The particles' births are from ${best.place}`);
  return best.truth;
}

/** Whether the births are of another run, whose particles have the same numbers. */
function isAstray(hits: Hit[], { particles, labels }: Truth): boolean {
  const judged = [...groupBy([...hits.keys()], (hit) => labels[hit])].flatMap(([label, own]) => {
    const birth = own.length >= 4 && particles[label]?.birth;
    return birth
      ? headsFor(
          birth,
          own.map((hit) => hits[hit].position),
        )
      : [];
  });
  return judged.length >= 10 && judged.filter(Boolean).length < 0.4 * judged.length;
}

async function eventOfSummary(
  tree: ActsTree,
  files: EventFiles,
  part: string,
  options: ReadOptions,
): Promise<CollisionEvent> {
  const { tracks, warnings, notes } = await readSummary(tree, part);
  const event = eventOfTracks(
    files.name,
    tracks.map(({ perigee }) => perigee as GivenTrack),
    options,
    ACTS_FIELD,
  );
  const items = tracks.map(({ perigee, values }) => ({ perigee, values }));
  const foreign = { tracks: [{ name: nameOf(tree), items }], vertices: [] };
  return { ...event, foreign, warnings, notes: [...notes, ...(event.notes ?? [])] };
}

/** @param others the trees of the file itself and of those beside it. */
export async function readActsEvent(
  main: ActsTree[],
  others: ActsTree[],
  files: EventFiles,
  part: string,
  options: ReadOptions,
): Promise<CollisionEvent> {
  const [first] = main;
  if (first.kind === 'summary') return eventOfSummary(first, files, part, options);
  const { hits, ...told } = await readHits(main, part);
  told.warnings.push(...(await indexOf(first)).warnings);
  // Another fitter's tracks have hits that these states lack.
  const usable =
    first.kind === 'states'
      ? others.filter((tree) => tree.kind === 'particles' || nameOf(tree) === nameOf(first))
      : others;
  const collections = await readTracks(usable, part, hits, told);
  const hasLabels = hits.some(({ particles }) => particles);
  const standIn = first.kind === 'states' && collections.length ? referenceOf(hits, collections[0].items) : undefined;
  const truth = hasLabels ? await readTruth(usable, part, hits, told) : standIn;
  const event = await eventOfArrays(files, { ...arraysOf(files.main.name, hits, told.notes), truth }, options);
  const { field } = event.detector ?? options.detectors[event.experiment];
  const tracks = collections.map(({ name, items }) => ({ name, items: items.map((track) => foreignOf(track, field)) }));
  return {
    ...event,
    ...(tracks.length > 0 && { foreign: { tracks, vertices: [] } }),
    warnings: [...told.warnings, ...event.warnings],
    notes: [...told.notes, ...(event.notes ?? [])],
  };
}
