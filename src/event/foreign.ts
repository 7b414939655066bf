// What another program reconstructed. It is drawn and compared with, and reconstruction never reads it.
import type { GivenTrack } from './event.ts';
import type { Vector } from './units.ts';

interface Described {
  /** Whatever else the file says of it, by the file's names. These are only shown. */
  values?: [string, number | string][];
}

/** Each member is there only if the file gives it. */
export interface ForeignTrack extends Described {
  /** The `hit_id`s of its hits, as in `Hits.ids`. */
  hitIds?: number[];
  perigee?: GivenTrack;
  path?: Vector[];
}

export interface ForeignVertex extends Described {
  position: Vector;
  isPrimary?: boolean;
}

export interface Collection<Item> {
  /** As the file names it. */
  name: string;
  items: Item[];
}

export interface Foreign {
  /** The collection to compare with comes first. */
  tracks: Collection<ForeignTrack>[];
  vertices: Collection<ForeignVertex>[];
}
