// Sorts a heap of files into events, and reads each.
import { InputError, messageOf } from '../event/errors.ts';
import { type CollisionEvent, emptyHits, UNLABELLED } from '../event/event.ts';
import { aboutOrigin, readActsTracks, readBeamSpot } from './acts-tracks.ts';
import { readHead, type Source } from './source.ts';
import { findHeader } from './table.ts';
import { type HitOptions, readHits } from './trackml-hits.ts';
import { readTruth } from './trackml-truth.ts';

/** The columns by which a table is known. The first match counts. */
const SIGNATURES = {
  vertices: ['vertex_id'],
  hits: ['x', 'y', 'z'],
  tracks: ['d0', 'z0', 'covd0d0'],
  labels: ['hit_id', 'particle_id'],
  particles: ['particle_id', 'px'],
  cells: ['hit_id', 'ch0'],
  fittedVertices: ['posx', 'ntracks'],
  beamSpot: ['posx', 'covxx'],
};
type Role = keyof typeof SIGNATURES;

/** What a file's name promises. Such a file is read as that even if its header is wrong, so that the fault is reported. */
const SUFFIXES: [RegExp, Role][] = [
  [/(^|-)(hits|clusters)$/i, 'hits'],
  [/(^|-)(truth|pixel-labels|labels)$/i, 'labels'],
  [/(^|-)particles$/i, 'particles'],
  [/(^|-)cells$/i, 'cells'],
  [/_beamspot$/i, 'beamSpot'],
];

export interface EventFiles {
  name: string;
  /** The hits, or the tracks. */
  main: Source;
  role: 'hits' | 'tracks';
  labels?: Source;
  particles?: Source;
  beamSpot?: Source;
}

export interface Skipped {
  source: Source;
  /** True for truth or a beam spot that belongs to no event among the files. */
  isCompanion: boolean;
  reason: string;
}

const TABLE_EXTENSIONS = /(\.(csv|tsv|txt|dat))?(\.gz)?$/i;

function stemOf({ name }: Source): string {
  return name.replace(TABLE_EXTENSIONS, '');
}

/** What the files of one event have in common, folder included. */
export function familyOf(source: Source): string {
  return stemOf(source).replace(
    /(-(hits|clusters|truth|pixel-labels|labels|particles|cells)|_(tracks|beamspot))$/i,
    '',
  );
}

function baseNameOf(source: Source): string {
  return stemOf(source).replace(/^.*[/\\]/, '');
}

async function roleOf(source: Source): Promise<Role | undefined> {
  const promised = SUFFIXES.find(([suffix]) => suffix.test(baseNameOf(source)))?.[1];
  if (promised) return promised;
  const columns = findHeader(await readHead(source), Object.values(SIGNATURES).flat())?.columns ?? [];
  return (Object.keys(SIGNATURES) as Role[]).find((role) =>
    SIGNATURES[role].every((column) => columns.includes(column)),
  );
}

/** With `adopt`, a lone event also takes companions whose names do not match its own. */
export async function groupFiles(
  sources: Source[],
  { adopt = false } = {},
): Promise<{ events: EventFiles[]; skipped: Skipped[] }> {
  const events: EventFiles[] = [];
  const skipped: Skipped[] = [];
  const companions: [Source, 'labels' | 'particles' | 'beamSpot'][] = [];
  for (const source of sources) {
    let reason = 'its header names neither the columns x, y and z of hits nor those of tracks';
    const role = await roleOf(source).catch((error) => {
      reason = messageOf(error).replace(`${source.name}: `, '');
    });
    if (role === 'hits' || role === 'tracks') {
      events.push({ name: baseNameOf(source).replace(/-(hits|clusters)$/i, ''), main: source, role });
    } else if (role === 'labels' || role === 'particles' || role === 'beamSpot') companions.push([source, role]);
    else skipped.push({ source, isCompanion: false, reason: role === 'cells' ? 'cells are not used' : reason });
  }
  // Full truth comes before labels, and labels before partial ones.
  const rank = ([source]: [Source, Role]): number =>
    ['-truth', '-labels', '-pixel-labels'].findLastIndex((end) => stemOf(source).endsWith(end));
  for (const [source, role] of companions.toSorted((a, b) => rank(a) - rank(b))) {
    const owners = events.filter(({ main }) => familyOf(main) === familyOf(source));
    const isAdopted = adopt && events.length === 1 && !/\d{3}/.test(baseNameOf(source));
    for (const event of isAdopted ? events : owners) event[role] ??= source;
    if (!owners.length && !isAdopted)
      skipped.push({ source, isCompanion: true, reason: 'it belongs with a hits file of the same name' });
  }
  return { events, skipped };
}

export async function readEvent(files: EventFiles, options: HitOptions): Promise<CollisionEvent> {
  const { name, main } = files;
  const beamSpot = files.beamSpot && (await readBeamSpot(files.beamSpot, options.millimetresPerUnit));
  if (files.role === 'tracks') {
    const [[experiment, { field }]] = Object.entries(options.detectors);
    const given = await readActsTracks(main, options.millimetresPerUnit);
    const tracks = beamSpot ? given.map((track) => aboutOrigin(field, track, beamSpot.position)) : given;
    return {
      name,
      experiment,
      measurements: { hits: emptyHits(), tracks, beamSpot },
      warnings: [],
    };
  }
  const { experiment, hits } = await readHits(main, options);
  const truth = (files.labels || files.particles) && (await readTruth(hits, files, options));
  const warnings: string[] = [];
  if (files.labels && hits.count && truth?.labels.every((label) => label === UNLABELLED)) {
    warnings.push(`${files.labels.name} labels none of the hits of ${main.name}`);
  }
  return { name, experiment, measurements: { hits, beamSpot }, truth, warnings };
}

export function noEventError({ source, reason }: Skipped): InputError {
  return new InputError(`${source.name} is no event: ${reason}`);
}
