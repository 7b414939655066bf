import { alongLayer, type Detector } from '../event/detector.ts';
import { type CollisionEvent, emptyHits, NOISE, type Particle } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import { packParticleId } from '../formats/truth.ts';
import { type Beams, generateCollision } from './generator.ts';
import { Random } from './random.ts';
import { type Flaws, type SimulatedHit, traverse } from './transport.ts';

export interface Conditions {
  beams: Beams;
  flaws: Flaws;
  /** How far the beams run from where the detector expects them. */
  beamOffset?: Vector;
}

export interface Recipe {
  seed: number;
  /** The number of collisions. */
  pileup: number;
}

/** A particle id has 12 bits for its collision. */
export const MAX_PILEUP = 4000;

type LabelledHit = SimulatedHit & { label: number };

/** Noise follows the real hits' spread along each layer, and is even around the beam. */
function noiseLike(random: Random, detector: Detector, { layer: index, position }: SimulatedHit): LabelledHit {
  const layer = detector.layers[index];
  const along = Math.min(layer.high, Math.max(layer.low, alongLayer(layer, position) + 5 * random.normal()));
  const across = layer.position + layer.halfDepth * random.between(-1, 1);
  const [r, z] = layer.shape === 'disc' ? [along, across] : [across, along];
  const phi = random.between(-Math.PI, Math.PI);
  const measured: Vector = [r * Math.cos(phi), r * Math.sin(phi), z];
  return { layer: index, measured, position: measured, momentum: [0, 0, 0], label: NOISE };
}

export function simulateEvent(
  { name, detector, conditions }: { name: string; detector: Detector; conditions: Conditions },
  { seed, pileup }: Recipe,
  onProgress?: (fraction: number) => void,
): CollisionEvent {
  const random = new Random(seed);
  const { beamSpot } = detector;
  const particles: Particle[] = [];
  const made: LabelledHit[] = [];
  for (let collision = 1; collision <= pileup; collision++) {
    const vertex = beamSpot.position.map(
      (centre, axis) => centre + (conditions.beamOffset?.[axis] ?? 0) + beamSpot.size[axis] * random.normal(),
    ) as Vector;
    generateCollision(random, conditions.beams, vertex, collision === 1).forEach((family, index) => {
      family.forEach(({ mass, ...birth }, child) => {
        const isPrimary = family.length === 1;
        const label =
          particles.push({
            id: packParticleId(collision, index + 1, isPrimary ? 0 : child + 1),
            isPrimary,
            collision,
            birth,
          }) - 1;
        for (const hit of traverse(random, detector, conditions.flaws, { ...birth, mass })) {
          made.push(Object.assign(hit, { label }));
          if (random.chance(conditions.flaws.noise)) made.push(noiseLike(random, detector, hit));
        }
      });
    });
    onProgress?.(collision / pileup);
  }

  // In order of place, as a detector reads them out, so that a hit's id says nothing of its particle.
  made.sort((a, b) => a.layer - b.layer || a.measured[0] - b.measured[0]);
  const hits = emptyHits(made.length);
  const labels = Int32Array.from(made, ({ label }) => label);
  const crossings = new Float64Array(6 * made.length);
  made.forEach(({ layer, measured, position, momentum }, hit) => {
    hits.ids[hit] = hit + 1;
    hits.layers[hit] = layer;
    hits.positions.set(measured, 3 * hit);
    crossings.set([...position, ...momentum], 6 * hit);
  });
  const counts = Float64Array.from(labels, (label) => Number(particles[label]?.isPrimary ?? false));
  const total = counts.reduce((sum, count) => sum + count, 0);
  const truth = { particles, labels, crossings, weights: counts.map((count) => count / (total || 1)) };
  return {
    name: `event${String(seed).padStart(9, '0')}`,
    experiment: name,
    measurements: { hits },
    truth,
    warnings: [],
  };
}
