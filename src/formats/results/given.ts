// What another tracker made of one event, before it is put on that event's hits.
import type { Vertex } from '../../engine/product.ts';
import { counted } from '../../event/counts.ts';
import { InputError } from '../../event/errors.ts';
import type { CollisionEvent } from '../../event/event.ts';
import type { ForeignTrack } from '../../event/foreign.ts';
import type { Recorded } from './summary.ts';

export interface ResultTrack extends ForeignTrack {
  id: string;
  /** An index into the result's vertices. */
  vertex?: number;
}

export interface GivenResult {
  /** A short name for the tracker. */
  name: string;
  /** As messages name it. */
  file: string;
  tracks: ResultTrack[];
  vertices: Vertex[];
  recorded?: Recorded;
  warnings: string[];
  notes: string[];
}

/** One of the collections that came in an event's own file. */
export function resultInFile({ name: event, foreign }: CollisionEvent, wanted?: string): GivenResult {
  const collections = foreign?.tracks ?? [];
  const { name, items } = collections.find((own) => wanted === undefined || own.name === wanted) ?? {};
  if (name === undefined || !items)
    throw new InputError(
      collections.length
        ? `${event} has ${counted(collections.length, 'collections')} of tracks, and none of that name: try ${collections.map((own) => own.name).join(', ')}`
        : `${event} has no tracks of its own to compare with: give another tracker's table`,
    );
  const tracks = items.map((track, index) => ({ ...track, id: String(index) }));
  return { name, file: `${event}, ${name}`, tracks, vertices: [], warnings: [], notes: [] };
}
