import type { Detector } from '../event/detector.ts';
import { type CollisionEvent, type Hits, hitPosition, hitsByParticle } from '../event/event.ts';
import { float32, writeTable } from './table.ts';

/** Modules are not kept, so every `module_id` is 0. */
export function hitsTable(hits: Hits, { layers }: Detector): string {
  return writeTable(
    ['hit_id', 'x', 'y', 'z', 'volume_id', 'layer_id', 'module_id'],
    Array.from(hits.ids, (id, hit) => {
      const { volumeId, layerId } = layers[hits.layers[hit]];
      return [id, ...hitPosition(hits, hit).map(float32), volumeId, layerId, 0];
    }),
  );
}

/** An event as TrackML tables, by file name. */
export function writeTrackml(
  { name, measurements: { hits }, truth }: CollisionEvent,
  detector: Detector,
): Record<string, string> {
  const files = { [`${name}-hits.csv`]: hitsTable(hits, detector) };
  if (!truth?.crossings || !truth.weights) return files;
  const { particles, labels, crossings, weights } = truth;
  const hitsOf = hitsByParticle(truth);
  files[`${name}-truth.csv`] = writeTable(
    ['hit_id', 'particle_id', 'tx', 'ty', 'tz', 'tpx', 'tpy', 'tpz', 'weight'],
    Array.from(hits.ids, (id, hit) => {
      return [
        id,
        particles[labels[hit]]?.id ?? 0,
        ...[...crossings.subarray(6 * hit, 6 * hit + 6), weights[hit]].map(float32),
      ];
    }),
  );
  files[`${name}-particles.csv`] = writeTable(
    ['particle_id', 'particle_type', 'vx', 'vy', 'vz', 'px', 'py', 'pz', 'q', 'nhits'],
    particles.flatMap(({ id, birth }, i) =>
      birth
        ? [[id, birth.pdg, ...[...birth.position, ...birth.momentum].map(float32), birth.charge, hitsOf[i].length]]
        : [],
    ),
  );
  return files;
}
