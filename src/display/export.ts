import { VERTEX_KINDS } from '../engine/product.ts';
import { isFitted, type Reconstruction } from '../engine/result.ts';
import { type CollisionEvent, hitPosition } from '../event/event.ts';
import { experimentFor } from '../experiments/registry.ts';
import { writePhoenix } from '../formats/phoenix.ts';
import { hasForeignTracksOnly } from './settings.ts';
import { trackPoints } from './shapes.ts';
import { startOfTrack } from './styles.ts';

/** The event for the Phoenix display, with its tracks as we draw them. Tracks that came fitted keep their collections. */
export function phoenixOf(event: CollisionEvent, result: Reconstruction): string {
  const { detector } = experimentFor(event);
  const { hits } = event.measurements;
  const given = hasForeignTracksOnly(event) ? event.foreign : undefined;
  const fitted = result.tracks.flatMap((perigee, index) =>
    isFitted(perigee)
      ? { perigee, path: trackPoints(detector, hits, perigee, startOfTrack(result, hits, index, detector)) }
      : [],
  );
  const found = VERTEX_KINDS.map((name, kind) => ({
    name,
    items: result.vertices.flatMap((vertex) => (vertex.kind === kind ? [vertex.position] : [])),
  }));
  const kept = given?.vertices.map(({ name, items }) => ({ name, items: items.map(({ position }) => position) }));
  return writePhoenix({
    name: event.name,
    field: detector.field.strength,
    hits: Array.from(hits.ids, (_, hit) => hitPosition(hits, hit)),
    tracks: given?.tracks ?? [{ name: 'Sagitta', items: fitted }],
    vertices: kept ? [...kept, ...found.filter(({ items }) => items.length)] : found,
  });
}
