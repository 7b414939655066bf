import assignTracks from '../../../shaders/tracking/vertexing/assign_tracks.wgsl';
import { TRACKS, VERTEX_OF_TRACK, VERTICES } from '../../engine/product.ts';
import type { Step } from '../../engine/stage.ts';
import { memberOf, NONE, sizeOf } from '../../gpu/layout.ts';
import { compact, fill } from '../../gpu/lists.ts';
import type { List, Store } from '../../gpu/memory.ts';

interface Found {
  /** Vertices, of which those with a flag of 1 are kept. */
  found: List;
  flags: Store;
  /** Items with a `track`, and for each an index into `found` or NONE. */
  members: List;
  favourites: Store;
}

/** Writes a step's `VERTICES` and `VERTEX_OF_TRACK`. */
export function publishVertices(step: Step, { found, flags, members, favourites }: Found): List {
  const tracks = step.read(TRACKS);
  const vertices = step.write(VERTICES, Math.min(found.capacity, 1024));
  const vertexOfTrack = step.writeEach(VERTEX_OF_TRACK, tracks);
  compact(step, found, flags, vertices);
  if (members.tally !== tracks.tally) fill(step, vertexOfTrack, tracks, NONE);
  const member = { words: sizeOf(members.layout) / 4, track: memberOf(members.layout, 'track').offset / 4 };
  step.run(assignTracks, members, { member, members, favourites, places: flags, vertexOfTrack });
  return vertices;
}
