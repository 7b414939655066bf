// What a podio file offers, whether it is ROOT or JSON: events that are named collections of like items.

/**
 * A member is named by its path, as in `position.x`. A relation has the members `NAME.collectionID` and `NAME.index`.
 * Where an item has a list, such as its `trackStates`, the lists of all items follow each other, and `NAME_begin` and
 * `NAME_end` give each item's part.
 */
export interface StoredCollection {
  name: string;
  /** What relations call it, where that is known. */
  id?: number;
  /** As in `edm4hep::TrackCollection`, where the file says. */
  type?: string;
  /** The events of one tree share this function, so that what follows from it is worked out once. */
  has(member: string): boolean;
  read(members: string[]): Promise<ArrayLike<unknown>[]>;
}

export interface StoredFrame {
  /** The file and the event, as messages give them. */
  place: string;
  collections: StoredCollection[];
}

export interface Store {
  file: string;
  /** The number of each event. */
  parts: string[];
  /** The first value of each of the file's parameters, such as `COLLECTION__CellIDEncoding`. */
  parameters: Map<string, string | number>;
  /** The events from `start` to just before `end`. They share each reading of a member. */
  frames(start: number, end: number): StoredFrame[];
}

/** NaN for what is no number, such as the null that JSON has for one. */
export function numberOf(value: unknown): number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean'
    ? Number(value)
    : Number.NaN;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}
