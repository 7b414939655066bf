import { type Hits, NOISE, type Particle, type Truth, UNLABELLED } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import type { Source } from './source.ts';
import { type Progress, Table } from './table.ts';

const CROSSING_COLUMNS = ['tx', 'ty', 'tz', 'tpx', 'tpy', 'tpz'];

interface TruthOptions {
  millimetresPerUnit: number;
  onProgress?: Progress;
}

/** A TrackML id packs the collision (12 bits), the particle (16 bits), and 36 bits that are zero for a primary. */
export function packParticleId(collision: number, particle: number, child = 0): string {
  return String((BigInt(collision) << 52n) + (BigInt(particle) << 36n) + BigInt(child));
}

function unpackParticleId(id: string): Particle {
  const bits = BigInt(id);
  // An id too small to be packed says nothing of its origin, and its particle is taken to be wanted.
  return { id, isPrimary: bits < 1n << 36n || bits % (1n << 36n) === 0n, collision: Number(bits >> 52n) };
}

async function readParticles(source: Source, { millimetresPerUnit, onProgress }: TruthOptions): Promise<Particle[]> {
  const table = await Table.open(source, ['particle_id', 'vx', 'vy', 'vz', 'px', 'py', 'pz', 'q']);
  const particles = new Map<string, Particle>();
  table.forEachRow(() => {
    const id = table.identifier('particle_id');
    if (particles.has(id)) table.fail(`particle_id ${id} is on an earlier line too`);
    const birth = {
      position: ['vx', 'vy', 'vz'].map((column) => table.number(column) * millimetresPerUnit) as Vector,
      momentum: ['px', 'py', 'pz'].map((column) => table.number(column)) as Vector,
      charge: table.number('q'),
      pdg: table.has('particle_type') ? table.integer('particle_type') : 0,
    };
    particles.set(id, { ...unpackParticleId(id), birth });
  }, onProgress);
  return [...particles.values()];
}

/** Labels may cover only some of the hits, and hits that the event lacks. Either file may be absent. */
export async function readTruth(
  hits: Hits,
  files: { labels?: Source; particles?: Source },
  options: TruthOptions,
): Promise<Truth> {
  const particles = files.particles ? await readParticles(files.particles, options) : [];
  const truth: Truth = { particles, labels: new Int32Array(hits.count).fill(UNLABELLED) };
  if (!files.labels) return truth;

  const table = await Table.open(files.labels, ['hit_id', 'particle_id']);
  const hitOfId = new Map(Array.from(hits.ids, (id, hit) => [id, hit]));
  const particleOfId = new Map(particles.map(({ id }, index) => [id, index]));
  if (table.has('weight')) truth.weights = new Float64Array(hits.count);
  if (CROSSING_COLUMNS.every((column) => table.has(column))) truth.crossings = new Float64Array(6 * hits.count);
  table.forEachRow(() => {
    const [hitId, id] = [table.integer('hit_id'), table.identifier('particle_id')];
    const hit = hitOfId.get(hitId);
    if (hit === undefined) return;
    if (truth.labels[hit] !== UNLABELLED) table.fail(`hit_id ${hitId} is on an earlier line too`);
    if (id !== '0' && !particleOfId.has(id)) {
      particleOfId.set(id, particles.length);
      // A particle that the particles file leaves out is not one to be found.
      particles.push({ ...unpackParticleId(id), ...(files.particles && { isPrimary: false }) });
    }
    truth.labels[hit] = id === '0' ? NOISE : (particleOfId.get(id) as number);
    if (truth.weights) truth.weights[hit] = table.number('weight');
    truth.crossings?.set(
      CROSSING_COLUMNS.map((column, i) => table.number(column) * (i < 3 ? options.millimetresPerUnit : 1)),
      6 * hit,
    );
  }, options.onProgress);
  return truth;
}
