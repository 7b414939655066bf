// ACTS's own tracks: their fits from a summary, and their hits from a tree of states.
import { counted } from '../../../event/counts.ts';
import { type GivenTrack, NO_ERRORS } from '../../../event/event.ts';
import type { ForeignTrack } from '../../../event/foreign.ts';
import { norm, plus, type TrackState, trackStateOf } from '../../../event/helix.ts';
import { groupBy } from '../../../event/lists.ts';
import { LeftOut } from '../../left-out.ts';
import { type Hit, hitsOfStates, isPlace, STATE_COLUMNS } from './hits.ts';
import { type ActsTree, axesOf, Entries } from './trees.ts';

export interface Track extends ForeignTrack {
  /** What a summary and a tree of states both call it. */
  key: string;
  /** At its first hit. */
  start?: TrackState;
}

export interface Tracks {
  tracks: Track[];
  warnings: string[];
  notes: string[];
}

const KEYS = ['track_nr', 'multiTraj_nr', 'subTraj_nr'];
const SHOWN = [...KEYS, 'nMeasurements', 'nHoles', 'nOutliers', 'nSharedHits'];
const STEMS = ['eLOC0', 'eLOC1', 'ePHI', 'eTHETA', 'eQOP'];
const FITS = STEMS.map((stem) => `${stem}_fit`);
const ERRORS = FITS.map((name) => `err_${name}`);
const TRIANGLE = STEMS.flatMap((stem, row) =>
  STEMS.slice(0, row + 1).map((other, column) => ({ row, column, name: `cov_${stem}_${other}` })),
);
/** Of each parameter and its error: a kilometre, a turn, and a momentum of 1 MeV. */
const LARGEST = [1e6, 1e6, 7, 7, 1000];
/** The `stateType` of a hit that the fit did not use. */
const OUTLIER = 1;
/** Two files give one hit's true position alike to within this, in mm, though one may be a mean over several steps. */
const SAME_HIT = 0.5;

function namedAt(entries: Entries, entry: number, item?: number): Pick<Track, 'key' | 'values'> {
  const present = (names: string[]): [string, number][] =>
    names.flatMap((name) => (entries.has(name) ? [[name, entries.number(name, entry, item)]] : []));
  return { key: String(present(KEYS)), values: present(SHOWN) };
}

function fitAt(entries: Entries, entry: number, item: number): GivenTrack {
  const number = (name: string): number => entries.number(name, entry, item);
  const [values, errors] = [FITS.map(number), ERRORS.map(number)];
  const wrong = values.findIndex((value, i) => !(Math.abs(value) <= LARGEST[i]));
  if (wrong >= 0) throw entries.fault(`${FITS[wrong]} is ${values[wrong]}, which is no track's`, entry, item);
  const [d0, z0, phi, theta, qop] = values;
  if (theta <= 0 || theta >= Math.PI)
    throw entries.fault(`${FITS[3]} is ${theta}, which is not between 0 and π`, entry, item);
  const covariance = TRIANGLE.map(({ row, column, name }) =>
    row === column ? errors[row] ** 2 : entries.has(name) ? number(name) : 0,
  );
  const isSound =
    errors.every((error, i) => error > 0 && error <= LARGEST[i]) &&
    TRIANGLE.every(({ row, column }, i) => row === column || Math.abs(covariance[i]) < errors[row] * errors[column]);
  const [chi2, ndf] = ['chi2Sum', 'NDF'].map(number);
  return {
    d0,
    z0,
    phi,
    theta,
    qop,
    covariance: isSound ? covariance : NO_ERRORS,
    ...(chi2 + ndf < 1e30 && { chi2, ndf }),
  };
}

export async function readSummary(tree: ActsTree, part: string): Promise<Tracks> {
  const wanted = [
    ...SHOWN,
    ...FITS,
    ...ERRORS,
    ...TRIANGLE.map(({ name }) => name),
    'hasFittedParams',
    'chi2Sum',
    'NDF',
  ];
  const entries = await Entries.of(tree, part, wanted);
  const leftOut = new LeftOut(tree.table.place, 'track');
  const tracks: Track[] = [];
  let unfitted = 0;
  for (let entry = 0; entry < entries.count; entry++) {
    for (let item = 0; item < entries.list(FITS[0], entry).length; item++) {
      if (entries.number('hasFittedParams', entry, item) === 0) unfitted++;
      else
        leftOut.attempt(() => tracks.push({ ...namedAt(entries, entry, item), perigee: fitAt(entries, entry, item) }));
    }
  }
  const notes = unfitted ? [`Left out ${counted(unfitted, 'tracks')} that ACTS did not fit`] : [];
  if (!entries.has(TRIANGLE[1].name)) notes.push("The file gives the tracks' errors without their correlations");
  return { tracks, warnings: leftOut.warnings(), notes };
}

/** Gives the id of the event's hit that a state has, if there is one. */
function finderAmong(hits: Hit[]): (hit: Omit<Hit, 'id'>) => number | undefined {
  const sliceOf = ({ volume, layer, truePosition }: Omit<Hit, 'id'>, shift = 0): string =>
    `${volume} ${layer} ${Math.round((truePosition[0] + truePosition[2]) / (2 * SAME_HIT)) + shift}`;
  const slices = groupBy(hits, (hit) => sliceOf(hit));
  return (wanted) => {
    let [id, least]: [number | undefined, number] = [undefined, SAME_HIT];
    for (const hit of [-1, 0, 1].flatMap((shift) => slices.get(sliceOf(wanted, shift)) ?? [])) {
      const gap = norm(plus(hit.truePosition, wanted.truePosition, -1));
      if (gap < least) [id, least] = [hit.id, gap];
    }
    return id;
  };
}

export async function readStates(tree: ActsTree, part: string, hits: Hit[]): Promise<Tracks> {
  const [position, momentum] = [axesOf('g_#_smt'), axesOf('p#_smt')];
  const entries = await Entries.of(tree, part, [
    ...SHOWN,
    ...STATE_COLUMNS,
    ...position,
    ...momentum,
    'eQOP_smt',
    'stateType',
  ]);
  const [leftOut, find] = [new LeftOut(tree.table.place, 'track'), finderAmong(hits)];
  const tracks: Track[] = [];
  let [all, missed] = [0, 0];
  for (let entry = 0; entry < entries.count; entry++) {
    const states = leftOut.attempt(() => hitsOfStates(entries, entry));
    if (!states) continue;
    // The states run from the last to the first.
    const used = states
      .flatMap((hit, i) => (hit && entries.number('stateType', entry, i) !== OUTLIER ? { hit, i } : []))
      .reverse();
    const hitIds = used.flatMap(({ hit }) => find(hit) ?? []);
    [all, missed] = [all + used.length, missed + used.length - hitIds.length];
    const smoothed = used.filter(({ i }) => isPlace(entries.vector(position, entry, i)));
    const path = smoothed.map(({ i }) => entries.vector(position, entry, i));
    const first = smoothed[0]?.i;
    const start = path.length
      ? trackStateOf(
          path[0],
          entries.vector(momentum, entry, first),
          Math.sign(entries.number('eQOP_smt', entry, first)),
        )
      : undefined;
    const isSound = start && Math.abs(start.qop) <= LARGEST[4] && Math.abs(start.direction[2]) < 1;
    tracks.push({ ...namedAt(entries, entry), hitIds, ...(isSound && { start }) });
  }
  const warnings = leftOut.warnings();
  if (2 * missed > all)
    return {
      tracks: [],
      notes: [],
      warnings: [`${tree.table.place}: its tracks are left out, as most of their hits are not this event's`],
    };
  if (missed) warnings.push(`${tree.table.place}: ${missed} of its tracks' ${all} hits are not among this event's`);
  return { tracks, warnings, notes: [] };
}
