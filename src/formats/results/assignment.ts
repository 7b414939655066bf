// A table that says which hits are on which track, for one event or for many.
import { counted } from '../../event/counts.ts';
import type { Rows } from '../table/rows.ts';

export const ASSIGNMENT_COLUMNS = ['hit_id', 'track_id'];
export const EVENT_COLUMNS = ['event_id', 'event', 'evt'];

/** What pandas, R and SQL write for a missing value. */
const MISSING = /^(|nan|<?na>?|none|null)$/i;

export interface Assignment {
  /** The `hit_id`s of each `track_id`, in the table's order. */
  tracks: Map<string, number[]>;
  /** The rows whose `track_id` is negative or missing. */
  unassigned: number;
}

/** An event's number has no leading zeros here, so that it compares as text. */
export function eventKey(text: string): string {
  return text.replace(/^0*(\d+?)(\.0*)?$/, '$1');
}

/** By the value of the event column, or under the empty key where there is none. */
export function readAssignments(rows: Rows): Map<string, Assignment> {
  const eventColumn = EVENT_COLUMNS.find((name) => rows.has(name));
  const events = new Map<string, Assignment>(eventColumn ? [] : [['', { tracks: new Map(), unassigned: 0 }]]);
  rows.forEachRow(() => {
    const key = eventColumn ? eventKey(rows.text(eventColumn)) : '';
    if (eventColumn && !key) rows.fail(`${eventColumn} is empty`);
    const hit = rows.integer('hit_id');
    const id = MISSING.test(rows.text('track_id')) ? '-' : rows.identifier('track_id');
    const event = events.get(key) ?? { tracks: new Map<string, number[]>(), unassigned: 0 };
    events.set(key, event);
    if (id[0] === '-') event.unassigned++;
    else if (!event.tracks.get(id)?.push(hit)) event.tracks.set(id, [hit]);
  });
  return events;
}

export function unassignedNotes(file: string, { unassigned }: Assignment): string[] {
  return unassigned
    ? [`${file}: a track_id that is negative or missing is taken to mean no track (${counted(unassigned, 'rows')})`]
    : [];
}
