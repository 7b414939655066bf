// Follows each hit to its simulated hit, and that to its particle.
import { NOISE, type Particle, type Truth, UNLABELLED } from '../../event/event.ts';
import { norm, plus } from '../../event/helix.ts';
import { countTo, groupBy, quantile } from '../../event/lists.ts';
import { ByItem, type Collection, type Frame, type Item, itemsOf, keyOf } from './frame.ts';
import type { Hit } from './hits.ts';

/** The bit of a simulated hit's `quality` which says that it was left by an unlisted offspring of its particle. */
const BY_SECONDARY = 1 << 30;
/** The `generatorStatus` of a particle that the generator hands to the simulation. */
const STABLE = 1;
/** A primary is born this near the beam, in mm. */
const PROMPT = 1;
/** A hit that has no link is compared with at most this many simulated hits of its cell. */
const MAX_IN_CELL = 1000;

/** The particle that itself left a simulated hit. The frame's particles must be loaded. */
export function makerOf(frame: Frame, particles: Collection[], { collection, index }: Item): Item | undefined {
  const link = collection.link('particle', index);
  if (!link || collection.number('quality', index) & BY_SECONDARY) return undefined;
  // An old file that has lost its table of ids nearly always has one collection of particles.
  const isOnly = particles.length === 1 && link.index < particles[0].size && Number.isInteger(link.index);
  return frame.follow(link, 'particle') ?? (isOnly ? { collection: particles[0], index: link.index } : undefined);
}

/** For each digitised hit that has links to simulated ones, the heaviest. */
async function followLinks(frame: Frame, hits: Hit[]): Promise<(Item | undefined)[]> {
  const best = new Map<string, { weight: number; simulated: Item }>();
  for (const { collection, index } of itemsOf(await frame.load('link', 'rawHitLink'))) {
    const ends = [
      ...['from', 'to', 'rawHit', 'simHit'].flatMap((relation) => collection.link(relation, index) ?? []),
      ...collection.links('simHits', index, 1),
    ];
    // A link may be written either way round.
    const side = ends.findIndex((end) => frame.follow(end, 'simulatedHit'));
    const simulated = frame.follow(ends[side], 'simulatedHit');
    if (!simulated || ends.length !== 2) continue;
    const [key, weight] = [keyOf(ends[1 - side]), collection.number('weight', index) || 0];
    if (weight > (best.get(key)?.weight ?? -Infinity)) best.set(key, { weight, simulated });
  }
  return hits.map(({ collection, index }) => {
    const raw = collection.link('rawHit', index);
    return (best.get(keyOf({ id: collection.id ?? -1, index })) ?? (raw && best.get(keyOf(raw))))?.simulated;
  });
}

function nearestInCell(cells: Map<bigint, Item[]>, { collection, index, position }: Hit): Item | undefined {
  const distanceOf = (item: Item): number => norm(plus(item.collection.vector('position', item.index), position, -1));
  const inCell = cells.get(collection.cellId(index));
  return inCell?.slice(0, MAX_IN_CELL).reduce((a, b) => (distanceOf(b) < distanceOf(a) ? b : a));
}

/** Particles of one family are from one collision, and so are those that a gun shoots from one point. */
function collisionsOf(frame: Frame, items: Item[], indices: ByItem<number>): number[] {
  const roots = countTo(items.length);
  const rootOf = (start: number): number => {
    let at = start;
    while (roots[at] !== at) at = roots[at] = roots[roots[at]];
    return at;
  };
  const guns = new Map<string, number>();
  for (const [own, { collection, index }] of items.entries()) {
    const kin = collection.links('parents', index).flatMap((link) => indices.get(frame.follow(link, 'particle')) ?? []);
    if (!kin.length && collection.number('generatorStatus', index) === STABLE) {
      const point = collection.vector('vertex', index).join();
      kin.push(guns.get(point) ?? own);
      guns.set(point, kin[0]);
    }
    for (const other of kin) roots[rootOf(own)] = rootOf(other);
  }
  const numbers = new Map<number, number>();
  return items.map((_, own) => {
    if (!numbers.has(rootOf(own))) numbers.set(rootOf(own), numbers.size);
    return numbers.get(rootOf(own)) as number;
  });
}

export function birthOf({ collection, index }: Item): Particle['birth'] {
  const [position, momentum] = [collection.vector('vertex', index), collection.vector('momentum', index)];
  const [charge, pdg] = [collection.number('charge', index), collection.number('PDG', index) || 0];
  return [...position, ...momentum, charge].every(Number.isFinite) ? { position, momentum, charge, pdg } : undefined;
}

function particlesOf(frame: Frame, items: Item[], indices: ByItem<number>): Particle[] {
  const births = items.map(birthOf);
  const statuses = items.map(({ collection, index }) => collection.number('generatorStatus', index));
  const stable = births.flatMap((birth, own) => (birth && statuses[own] === STABLE ? [birth.position] : []));
  const [x, y] = [0, 1].map((axis) =>
    quantile(
      stable.map((position) => position[axis]),
      0.5,
    ),
  );
  const collisions = collisionsOf(frame, items, indices);
  return births.map((birth, own) => ({
    id: String(own),
    // The simulation also tracks the long-lived particles whose decays the generator has chosen.
    isPrimary: !!birth && statuses[own] > 0 && Math.hypot(birth.position[0] - x, birth.position[1] - y) < PROMPT,
    collision: collisions[own],
    birth,
  }));
}

/** Nothing if no hit leads to a particle. A particle's id is its index in its collection. */
export async function readTruth(
  frame: Frame,
  hits: Hit[],
  isDigitised: boolean,
): Promise<{ truth: Truth; notes: string[] } | undefined> {
  const simulated = await frame.load('simulatedHit');
  if (!simulated.some(({ size }) => size)) return undefined;
  const collections = await frame.load('particle');
  const linked = isDigitised ? await followLinks(frame, hits) : hits;
  const hasLinks = new Set(hits.flatMap(({ collection }, hit) => (linked[hit] ? collection : [])));
  const cells = hits.every(({ collection }) => hasLinks.has(collection))
    ? new Map<bigint, Item[]>()
    : groupBy(itemsOf(simulated), ({ collection, index }) => collection.cellId(index));
  const sources = hits.map((hit, i) => (hasLinks.has(hit.collection) ? linked[i] : nearestInCell(cells, hit)));
  const makers = sources.map((source) => source && makerOf(frame, collections, source));
  // A file may also hold copies of its particles in other frames of reference, to which no hit leads.
  const used = new Set(makers.map((maker) => maker?.collection));
  const items = [...itemsOf(collections.filter((collection) => used.has(collection)))];
  if (!items.length) return undefined;
  const indices = new ByItem<number>();
  for (const [own, item] of items.entries()) indices.set(item, own);

  const labels = Int32Array.from(
    hits,
    ({ collection }, hit) =>
      indices.get(makers[hit]) ?? (sources[hit] || hasLinks.has(collection) ? NOISE : UNLABELLED),
  );
  const crossings = new Float64Array(6 * hits.length);
  for (const [hit, source] of sources.entries()) {
    const values = ['position', 'momentum'].flatMap((member) => source?.collection.vector(member, source.index) ?? []);
    if (values.every(Number.isFinite)) crossings.set(values, 6 * hit);
  }
  const notes = [`The primaries are the generator's particles that were born within ${PROMPT} mm of the beam`];
  if (sources.some((source, hit) => source && !linked[hit]))
    notes.push('Hits that have no links take the truth of the nearest simulated hit with their cellID');
  return { truth: { particles: particlesOf(frame, items, indices), labels, crossings }, notes };
}
