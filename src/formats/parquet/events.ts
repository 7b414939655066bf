// What a Parquet file holds, and its events.
import { InputError } from '../../event/errors.ts';
import type { CollisionEvent } from '../../event/event.ts';
import type { EventFiles } from '../format.ts';
import { hasPositions, placesOf } from '../hits/columns.ts';
import type { ReadOptions } from '../options.ts';
import type { Role } from '../roles.ts';
import type { Source } from '../source.ts';
import { placeOfColumn } from '../stored/companion.ts';
import { storedHits } from '../stored/hits.ts';
import { headerOf } from '../stored/layout.ts';
import { addTracks, hitsOf, TRACK_COLUMNS } from './colliderml.ts';
import { VERSION_KEY } from './mark.ts';
import { openParquet } from './table.ts';

/** The columns by which a table that has no hits is known. The first has a value for each row. */
export const SIGNATURES = {
  particles: ['particle_id', 'vx', 'px'],
  tracks: TRACK_COLUMNS,
  labels: ['hit_id', 'particle_id'],
  assignment: ['hit_id', 'track_id'],
};

/** True for hits, and for a table that may be hits once its columns are named. */
export async function recognise(source: Source): Promise<true | Role> {
  const table = await openParquet(source);
  const has = (name: string): boolean => placeOfColumn(table, name) >= 0;
  if (table.keys.has(VERSION_KEY)) return 'results';
  if (has('total_energy') && table.nested.includes('contrib_particle_ids'))
    throw new InputError(`${source.name}: it holds a calorimeter's hits, which are not used`);
  if (hasPositions(placesOf(source.name, headerOf(table)))) return true;
  return (Object.entries(SIGNATURES).find(([, names]) => names.every(has))?.[0] as Role | undefined) ?? true;
}

export const hits = storedHits(async (source) => [hitsOf(await openParquet(source))]);

export async function read(files: EventFiles, options: ReadOptions): Promise<CollisionEvent> {
  const event = await hits.read(files, options);
  const { tracks } = files.companions;
  if (!tracks) return event;
  try {
    await addTracks(event, await openParquet(tracks), files.part, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    event.warnings.push(`${error.message}; the tracks are left out`);
  }
  return event;
}
