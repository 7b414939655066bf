// One event's hits, from ACTS's simulated hits, its measurements or the states of its tracks. Lengths are in mm.
import { norm } from '../../../event/helix.ts';
import type { Vector } from '../../../event/units.ts';
import { LeftOut } from '../../left-out.ts';
import { type ActsTree, axesOf, type Barcode, columnsOf, Entries } from './trees.ts';

export interface Hit {
  id: number;
  place: string;
  position: Vector;
  /** Where the particle truly passed. The tracks of another file find their hits by this. */
  truePosition: Vector;
  volume: number;
  layer: number;
  /** Absent where the tree names none. */
  particles?: string[];
  momentum?: Vector;
  time?: number;
  /** Along the sensor's two axes. */
  errors?: number[];
}

export interface Hits {
  hits: Hit[];
  warnings: string[];
  notes: string[];
}

const SIMULATED: Barcode = { whole: ['particle_id', 'barcode'], prefix: 'barcode_' };
const MEASURED: Barcode = { whole: ['particles'], prefix: 'particles_' };
const ON_STATES: Barcode = { whole: ['particle_ids'], prefix: 'particle_ids_' };
const [CROSSING, MOMENTUM, CLUSTER, TRUE, STATE, TRUE_STATE] = ['t#', 'tp#', 'rec_g#', 'true_#', 'g_#_hit', 't_#'].map(
  axesOf,
);
const NUMBERS = ['volume_id', 'layer_id'];
const VARIANCES = ['var_loc0', 'var_loc1'];

/** Within a kilometre, which NaN is not. */
export const isPlace = (point: Vector): boolean => norm(point) < 1e6;

function hitAt(entries: Entries, axes: string[], entry: number, item?: number): Omit<Hit, 'id'> {
  const position = entries.vector(axes, entry, item);
  const [volume, layer] = NUMBERS.map((name) => entries.number(name, entry, item));
  if (!isPlace(position)) throw entries.fault(`(${position.join(', ')}) is no position`, entry, item);
  if (!Number.isInteger(volume + layer)) throw entries.fault('its volume or its layer is missing', entry, item);
  return { place: entries.placeOf(entry, item), position, truePosition: position, volume, layer };
}

async function readSimulated(tree: ActsTree, part: string): Promise<Hits> {
  const entries = await Entries.of(tree, part, [...CROSSING, ...MOMENTUM, ...NUMBERS, 'tt', ...columnsOf(SIMULATED)]);
  const [leftOut, hasParticles] = [new LeftOut(tree.table.place, 'hit'), entries.hasBarcode(SIMULATED)];
  const hits: Hit[] = [];
  for (let id = 0; id < entries.count; id++)
    leftOut.attempt(() =>
      hits.push({
        ...hitAt(entries, CROSSING, id),
        id,
        particles: hasParticles ? entries.barcodes(SIMULATED, id) : undefined,
        momentum: entries.vector(MOMENTUM, id),
        time: entries.has('tt') ? entries.number('tt', id) : undefined,
      }),
    );
  return { hits, warnings: leftOut.warnings(), notes: [] };
}

async function readMeasured(trees: ActsTree[], part: string): Promise<Hits> {
  const leftOut = new LeftOut(trees[0].file.source.name, 'hit');
  const hits: Hit[] = [];
  let [row, unmeasured] = [0, 0];
  for (const tree of trees) {
    const wanted = [...CLUSTER, ...TRUE, ...NUMBERS, ...VARIANCES, 'measurement_id', ...columnsOf(MEASURED)];
    const entries = await Entries.of(tree, part, wanted);
    const hasParticles = entries.hasBarcode(MEASURED);
    for (let i = 0; i < entries.count; i++, row++) {
      // A measurement that was only smeared has no position but on its sensor, and NaN or the origin stands here.
      const hasCluster = norm(entries.vector(CLUSTER, i)) > 0;
      const id = entries.number('measurement_id', i);
      const hit = leftOut.attempt(() => hitAt(entries, hasCluster ? CLUSTER : TRUE, i));
      if (!hit) continue;
      if (!hasCluster) unmeasured++;
      hits.push({
        ...hit,
        id: Number.isSafeInteger(id) ? id : row,
        truePosition: entries.vector(TRUE, i),
        particles: hasParticles ? entries.barcodes(MEASURED, i) : undefined,
        errors: VARIANCES.map((name) => Math.sqrt(entries.number(name, i)) || 0),
      });
    }
  }
  const note = `${unmeasured} of the ${hits.length} measurements are given only on their sensors, so their true positions are used`;
  return { hits, warnings: leftOut.warnings(), notes: unmeasured ? [note] : [] };
}

export const STATE_COLUMNS = [...STATE, ...TRUE_STATE, ...NUMBERS];

/** The hit of each state of a track. A hole or a layer of material has none, and NaN for its position. */
export function hitsOfStates(entries: Entries, track: number): (Omit<Hit, 'id'> | undefined)[] {
  return Array.from(entries.list(STATE[0], track), (x, state) => {
    if (Number.isNaN(x)) return undefined;
    const [hit, truePosition] = [hitAt(entries, STATE, track, state), entries.vector(TRUE_STATE, track, state)];
    return isPlace(truePosition) ? { ...hit, truePosition } : hit;
  });
}

/** A hit that several tracks share is given once. A bad track is reported where the tracks are read. */
async function readOnStates(tree: ActsTree, part: string): Promise<Hits> {
  const entries = await Entries.of(tree, part, [...STATE_COLUMNS, ...columnsOf(ON_STATES)]);
  const leftOut = new LeftOut(tree.table.place, 'track');
  const hits = new Map<string, Hit>();
  for (let track = 0; track < entries.count; track++) {
    const particles = entries.hasBarcode(ON_STATES) ? entries.barcodesByItem(ON_STATES, track) : [];
    for (const [state, hit] of leftOut.attempt(() => hitsOfStates(entries, track))?.entries() ?? []) {
      const key = String(hit?.position);
      if (hit && !hits.has(key)) hits.set(key, { ...hit, id: hits.size, particles: particles[state] });
    }
  }
  const note = "The hits are only those on ACTS's tracks, so finding them is easier than in the whole event";
  return { hits: [...hits.values()], warnings: [], notes: [note] };
}

/** @param trees of one kind. */
export function readHits(trees: ActsTree[], part: string): Promise<Hits> {
  if (trees[0].kind === 'measurements') return readMeasured(trees, part);
  return trees[0].kind === 'hits' ? readSimulated(trees[0], part) : readOnStates(trees[0], part);
}
