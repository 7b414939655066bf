// The files of ALICE's masterclass: a directory an event, with the trees of ROOT's event display. Lengths are in cm.
import { counted } from '../../event/counts.ts';
import { InputError } from '../../event/errors.ts';
import { type CollisionEvent, type GivenTrack, NO_ERRORS, type Perigee } from '../../event/event.ts';
import type { Field } from '../../event/field.ts';
import type { ForeignTrack, ForeignVertex } from '../../event/foreign.ts';
import { norm, scaled, type TrackState, trackStateOf } from '../../event/helix.ts';
import { pathWithin } from '../../event/reference.ts';
import { CURVATURE_PER_TESLA, MILLIMETRES_PER, type Vector, wrapAngle } from '../../event/units.ts';
import { inSetting } from '../../formats/assumptions.ts';
import { eventOfPoints } from '../../formats/hits/events.ts';
import { placePoints } from '../../formats/hits/placing.ts';
import { LeftOut } from '../../formats/left-out.ts';
import { LIMITS } from '../../formats/limits.ts';
import type { ReadOptions } from '../../formats/options.ts';
import type { RootFile } from '../../formats/root/file.ts';
import type { RootLayout } from '../../formats/root/layout.ts';
import { eventOfTracks, settingOfTracks } from '../../formats/track-events.ts';
import { about } from './about.ts';

const TREE = /^([^/]+)\/(Clusters|RecTracks|RecV0s)$/;
const CHAMBER = { radius: 2470, halfLength: 2500 };
/** The `fDetId` of the time projection chamber. */
const TPC = 1;

const axesOf = (...vectors: string[]): string[] =>
  vectors.flatMap((name) => [...'XYZ'].map((axis) => `${name}.f${axis}`));

interface Entry {
  index: number;
  number(column: string): number;
  position(vector: string): Vector;
  state(position: string, momentum: string, charge: number): TrackState;
}

/** The items of one of an event's trees, or none if it has no such tree. */
async function readTree<Item>(
  file: RootFile,
  path: string,
  columns: string[],
  item: string,
  read: (entry: Entry) => Item,
): Promise<{ items: Item[]; warnings: string[] }> {
  const table = file.trees.includes(path) ? await file.table(path) : undefined;
  if (!table?.entries) return { items: [], warnings: [] };
  if (table.entries > LIMITS.hits)
    throw new InputError(`${table.place}: it has over ${LIMITS.hits} entries, which is the limit`);
  // A branch's name starts with its object's, if that was given with a point at the end.
  const names = columns.map(
    (wanted) => table.columns.find(({ name }) => name.replace(/^(C|R|V0)\./, '') === wanted)?.name ?? wanted,
  );
  const values = await table.read(names, 0, table.entries);
  const leftOut = new LeftOut(table.place, item);
  const items: Item[] = [];
  for (let index = 0; index < table.entries; index++) {
    const number = (column: string): number => Number(values[columns.indexOf(column)][index]);
    const vector = (name: string, isSound: (value: Vector) => boolean, kind: string): Vector => {
      const value = axesOf(name).map(number) as Vector;
      if (isSound(value)) return value;
      throw new InputError(`${table.place}, entry ${index}: ${name} is (${value.join(', ')}), which is no ${kind}`);
    };
    const position = (name: string): Vector =>
      scaled(
        vector(name, (at) => norm(at) < 1e5, 'position'),
        MILLIMETRES_PER.cm,
      );
    const state: Entry['state'] = (start, momentum, charge) =>
      trackStateOf(
        position(start),
        vector(momentum, (p) => Math.hypot(p[0], p[1]) >= 1e-3 && norm(p) < 1e9, 'momentum'),
        charge,
      );
    leftOut.attempt(() => items.push(read({ index, number, position, state })));
  }
  return { items, warnings: leftOut.warnings() };
}

/** In closed form, as many of these tracks start far from the beam, and some circle without nearing it. */
function perigeeOfHelix({ position: [x, y, z], direction: [dx, dy, dz], qop }: TrackState, tesla: number): Perigee {
  const [sine, start] = [Math.hypot(dx, dy), Math.atan2(dy, dx)];
  const curvature = (-CURVATURE_PER_TESLA * tesla * qop) / sine;
  const [along, across] = [(x * dx + y * dy) / sine, (y * dx - x * dy) / sine];
  const [cosine, sinus] = [1 + curvature * across, -curvature * along];
  const turn = Math.atan2(sinus, cosine);
  const d0 = (2 * across + curvature * (x * x + y * y)) / (1 + Math.hypot(cosine, sinus));
  const path = curvature ? turn / curvature : -along;
  return { d0, z0: z + (path * dz) / sine, phi: wrapAngle(start + turn), theta: Math.atan2(sine, dz), qop };
}

function trackOf(
  field: Field,
  state: TrackState,
  values: ForeignTrack['values'],
): ForeignTrack & { perigee: GivenTrack } {
  const perigee = { ...perigeeOfHelix(state, field.strength), covariance: NO_ERRORS };
  return { perigee, path: pathWithin(CHAMBER, field, state), values };
}

async function readEvent(file: RootFile, name: string, part: string, given: ReadOptions): Promise<CollisionEvent> {
  const options = { ...given, experiment: given.experiment ?? about.name };
  const usualField = given.detectors[about.name].field.strength;
  const { field } = settingOfTracks(options, usualField).detector;
  const clusters = await readTree(file, `${part}/Clusters`, ['fDetId', ...axesOf('fV')], 'cluster', (entry) => ({
    id: entry.index,
    position: entry.position('fV'),
    isInChamber: entry.number('fDetId') === TPC,
  }));
  const tracks = await readTree(
    file,
    `${part}/RecTracks`,
    ['fSign', 'fStatus', ...axesOf('fV', 'fP')],
    'track',
    (entry) =>
      trackOf(field, entry.state('fV', 'fP', Math.sign(entry.number('fSign')) || 0), [
        ['fStatus', entry.number('fStatus')],
      ]),
  );
  const decay = ['fPdg', ...axesOf('fVCa', 'fVNeg', 'fPNeg', 'fVPos', 'fPPos')];
  const v0s = await readTree(file, `${part}/RecV0s`, decay, 'V0', (entry) => {
    const values: ForeignTrack['values'] = [
      ['V0', entry.index],
      ['fPdg', entry.number('fPdg')],
    ];
    const vertex: ForeignVertex = { position: entry.position('fVCa'), isPrimary: false, values };
    const states = [entry.state('fVNeg', 'fPNeg', -1), entry.state('fVPos', 'fPPos', 1)];
    return { vertex, daughters: states.map((state) => trackOf(field, state, values)) };
  });
  const foreign = {
    tracks: [
      { name: 'RecTracks', items: tracks.items },
      { name: 'RecV0s daughters', items: v0s.items.flatMap(({ daughters }) => daughters) },
    ].filter(({ items }) => items.length),
    vertices: v0s.items.length ? [{ name: 'RecV0s', items: v0s.items.map(({ vertex }) => vertex) }] : [],
  };

  let event: CollisionEvent;
  if (clusters.items.some(({ isInChamber }) => isInChamber)) {
    const points = {
      file: `${file.source.name}, tree ${part}/Clusters`,
      placeOf: (hit: number) => `entry ${clusters.items[hit].id}`,
      positions: clusters.items.flatMap(({ position }) => position),
      ids: clusters.items.map(({ id }) => id),
      hasUnit: true,
    };
    event = await eventOfPoints(name, { points, placement: placePoints(points, options), options });
  } else {
    event = eventOfTracks(
      name,
      tracks.items.map(({ perigee }) => perigee),
      options,
      usualField,
    );
    event.unused = Float32Array.from(clusters.items.flatMap(({ position }) => position));
    const shown = `${counted(tracks.items.length, 'tracks')} and ${counted(v0s.items.length, 'V0s')}`;
    event.notes?.unshift(`The event has no clusters in the chamber, and shows ALICE's ${shown}`);
    if (given.field === undefined && !given.detector)
      event.notes?.push(`The file gives no field, and ${field.strength} T along z is assumed`);
  }
  event.warnings.unshift(...clusters.warnings, ...tracks.warnings, ...v0s.warnings);
  return inSetting({ ...event, foreign }, options);
}

const partsOf = ({ trees }: RootFile): string[] => [...new Set(trees.flatMap((path) => TREE.exec(path)?.[1] ?? []))];

export const layout: RootLayout = {
  async recognise(file, { tree = '' }) {
    if (file.trees.includes(tree)) return false;
    const path = file.trees.find((own) => TREE.test(own));
    const types = path ? (await file.table(path)).types.values() : [];
    return [...types].some((type) => type.startsWith('TEve'));
  },
  list: async (file) => ({ parts: partsOf(file), isNumbered: true }),
  read: (file, { name, part = partsOf(file)[0] }, options) => readEvent(file, name, part, options),
};
