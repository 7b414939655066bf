// A table that says which hits are on which track.
import type { TableKind } from './tables.ts';

/** What pandas, R and SQL write for a missing value. */
const MISSING = /^(|nan|<?na>?|none|null)$/i;

export interface Assignment {
  /** The `hit_id`s of each `track_id`, in the table's order. */
  tracks: Map<string, number[]>;
  /** The rows whose `track_id` is negative or missing. */
  unassigned: number;
}

export const ASSIGNMENT: TableKind<Assignment> = {
  columns: ['hit_id', 'track_id'],
  optional: [],
  create: () => ({ tracks: new Map(), unassigned: 0 }),
  add(rows, assignment) {
    const hit = rows.integer('hit_id');
    const id = MISSING.test(rows.text('track_id')) ? '-' : rows.identifier('track_id');
    if (id[0] === '-') assignment.unassigned++;
    else if (!assignment.tracks.get(id)?.push(hit)) assignment.tracks.set(id, [hit]);
  },
};
