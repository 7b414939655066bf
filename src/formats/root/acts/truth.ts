// ACTS's particles, and the labels of its hits.
import { NOISE, type Particle, type Truth, UNLABELLED } from '../../../event/event.ts';
import { norm } from '../../../event/helix.ts';
import { originOfBarcode } from '../../acts/barcode.ts';
import { LeftOut } from '../../left-out.ts';
import { type Hit, isPlace } from './hits.ts';
import { type ActsTree, axesOf, type Barcode, columnsOf, Entries } from './trees.ts';

/** The branches of a tree of particles, and those of a summary that tell of each track's main particle. */
const LISTED = { barcode: { whole: ['particle_id'], prefix: '' }, stem: '', charge: 'q' };
const OF_TRACKS = {
  barcode: { whole: ['t_barcode', 'majorityParticleId'], prefix: 'majorityParticleId_' } satisfies Barcode,
  stem: 't_',
  charge: 't_charge',
};

const particleOf = (id: string): Particle => ({ id, ...originOfBarcode(BigInt(id)) });

export async function readParticles(
  tree: ActsTree,
  part: string,
): Promise<{ particles: Particle[]; warnings: string[] }> {
  const { barcode, stem, charge } = tree.kind === 'particles' ? LISTED : OF_TRACKS;
  const [vertex, direction] = [axesOf(`${stem}v#`), axesOf(`${stem}p#`)];
  const entries = await Entries.of(tree, part, [
    ...vertex,
    ...direction,
    charge,
    'particle_type',
    ...columnsOf(barcode),
  ]);
  const leftOut = new LeftOut(tree.table.place, 'particle');
  const particles = new Map<string, Particle>();
  for (let entry = 0; entry < entries.count; entry++) {
    for (const [i, id] of entries.barcodes(barcode, entry).entries()) {
      const birth = {
        position: entries.vector(vertex, entry, i),
        momentum: entries.vector(direction, entry, i),
        charge: entries.number(charge, entry, i),
        pdg: entries.number('particle_type', entry, i) || 0,
      };
      if (id && isPlace(birth.position) && Number.isFinite(norm(birth.momentum) + birth.charge)) {
        leftOut.keep();
        particles.set(id, { ...particleOf(id), birth });
        // A summary has NaN for a track that no particle made.
      } else if (tree.kind === 'particles') leftOut.add(entries.fault('a number of its birth is missing', entry, i));
    }
  }
  return { particles: [...particles.values()], warnings: leftOut.warnings() };
}

/** @param isListed whether `born` is the event's list of particles. One that it leaves out is then not to be found. */
export function truthOf(hits: Hit[], born: Particle[], isListed: boolean): Truth {
  const particles = [...born];
  const indices = new Map(particles.map(({ id }, index) => [id, index]));
  const labelOf = (id: string | undefined): number => {
    if (!id) return NOISE;
    if (!indices.has(id))
      indices.set(id, particles.push({ ...particleOf(id), ...(isListed && { isPrimary: false }) }) - 1);
    return indices.get(id) as number;
  };
  const labels = Int32Array.from(hits, (hit) => (hit.particles ? labelOf(hit.particles[0]) : UNLABELLED));
  const others = Int32Array.from(hits, (hit) => labelOf(hit.particles?.find((id, _, [first]) => id !== first)));
  const crossings = hits.every(({ momentum }) => momentum && Number.isFinite(norm(momentum)))
    ? Float64Array.from(hits.flatMap(({ truePosition, momentum = [] }) => [...truePosition, ...momentum]))
    : undefined;
  return { particles, labels, crossings, otherLabels: others.some((label) => label >= 0) ? others : undefined };
}
