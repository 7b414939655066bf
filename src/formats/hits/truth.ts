// Particles and hit labels, as TrackML and ACTS write them.
import { radiusOf } from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import {
  type Hits,
  hitPosition,
  hitsByParticle,
  NOISE,
  type Particle,
  type Truth,
  UNLABELLED,
} from '../../event/event.ts';
import { cross, dot, norm, plus } from '../../event/helix.ts';
import { quantile } from '../../event/lists.ts';
import { type Vector, wrapAngle } from '../../event/units.ts';
import { BARCODE_COLUMNS, barcodeOf, originOfBarcode } from '../acts/barcode.ts';
import { Misfits } from '../left-out.ts';
import { openRows, type Wanted } from '../open-rows.ts';
import { readHead, type Source } from '../source.ts';
import { filledColumns, isMissing, optionalNumber } from '../table/blanks.ts';
import { bareName, findHeader } from '../table/header.ts';
import type { Progress, Rows } from '../table/rows.ts';
import { mapRepeats } from './repeats.ts';

/** The ways to name a particle, best first. */
const ID_COLUMNS = [['particle_id'], BARCODE_COLUMNS, ['track_id']];
const CROSSING_COLUMNS = ['tx', 'ty', 'tz', 'tpx', 'tpy', 'tpz'];
/** No hit lies further from its true position, in mm, apart from the way along a strip. */
const FURTHEST = 50;
/** The angle within which hits lie along a line. */
const STRAIGHT = 0.05;
/** Where ids do not say, a primary is born this near the beam, in mm. */
const PROMPT = 1;

export interface TruthOptions {
  millimetresPerUnit: number;
  isActs?: boolean;
  /** In mm, where the detector has strips. */
  longestStrip?: number;
  /** False where the hits are only numbered by their rows. */
  hasIds: boolean;
  /** Whether the `ids` are a simulation's track numbers. */
  hasTrackNumbers?: boolean;
  /** The event, for a file that has several. */
  part?: string;
  /** Takes the warnings of the rows that are left out. */
  warnings?: string[];
  onProgress?: Progress;
}

/** Truth that is sound in itself, and belongs to other hits. */
export class ForeignTruth extends InputError {}

function unpackParticleId(id: string, isActs = false): Particle {
  const bits = /^\d+$/.test(id) ? BigInt(id) : 0n;
  const { collision, isPrimary } = isActs
    ? originOfBarcode(bits)
    : { collision: Number(bits >> 52n), isPrimary: bits % (1n << 36n) === 0n };
  return { id, isPrimary: !isPacked(id) || isPrimary, collision };
}

/** Opens a table that has `particle_id` or what stands for it, and gives the way to read that. A missing id is empty. */
async function openWithIds(source: Source, wanted: Wanted): Promise<[Rows, () => string]> {
  const head = await readHead(source).catch(() => '');
  const names = findHeader(head, [...wanted.required, ...ID_COLUMNS.flat()])?.columns.map(bareName) ?? [];
  const own = ID_COLUMNS.find(([first]) => names.includes(bareName(first))) ?? ID_COLUMNS[0];
  const required = wanted.required.flatMap((name) => (name === 'particle_id' ? own : name));
  const table = await openRows(source, { ...wanted, required });
  const readId = own === BARCODE_COLUMNS ? () => barcodeOf(table) : () => table.identifier(own[0]);
  return [table, () => (isMissing(table, own[0]) ? '' : readId())];
}

/** An id too small to be packed says nothing of its particle's origin. */
function isPacked(id: string): boolean {
  return /^\d+$/.test(id) && BigInt(id) >= 1n << 36n;
}

/** Where no id is packed, tells the primaries by where they were born, if they can be. Returns what it assumed. */
export function findPrimaries({ particles, labels }: Truth): string | undefined {
  if (particles.some(({ id, wanted }) => wanted !== undefined || isPacked(id)) || !labels.some((label) => label >= 0))
    return undefined;
  const born = particles.flatMap((particle) => (particle.birth ? { particle, at: particle.birth.position } : []));
  const [x, y] = [0, 1].map((axis) =>
    quantile(
      born.map(({ at }) => at[axis]),
      0.5,
    ),
  );
  const prompt = born.filter(({ at }) => Math.hypot(at[0] - x, at[1] - y) < PROMPT);
  // Cosmic rays and test beams come from no beam line, though a few may start near any line.
  const hasBeam = prompt.length > 0.25 * born.length || new Set(prompt.map(({ at }) => at.join())).size < prompt.length;
  const doubt = 'The truth does not say which particles are primary';
  if (!hasBeam) return `${doubt}, so all count as such`;
  for (const { particle } of born) particle.isPrimary = false;
  for (const { particle } of prompt) particle.isPrimary = true;
  return `${doubt}, so those born within ${PROMPT} mm of the beam count as such`;
}

async function readParticles(
  source: Source,
  { millimetresPerUnit, isActs, warnings, part, onProgress }: TruthOptions,
): Promise<Particle[]> {
  // ColliderML numbers the collisions in `vertex_primary`.
  const optional = ['particle_type', 'wanted', 'vertex_primary'];
  const [table, readId] = await openWithIds(source, {
    required: ['particle_id', 'vx', 'vy', 'vz', 'px', 'py', 'pz', 'q'],
    optional,
    part,
    item: 'particle',
  });
  const filled = filledColumns(table, optional);
  const particles = new Map<string, Particle>();
  table.forEachRow(() => {
    const id = readId();
    if (!id) table.fail('particle_id is empty');
    if (particles.has(id)) table.fail(`particle_id ${id} is on an earlier line too`);
    const birth = {
      position: ['vx', 'vy', 'vz'].map((column) => table.number(column) * millimetresPerUnit) as Vector,
      momentum: ['px', 'py', 'pz'].map((column) => table.number(column)) as Vector,
      charge: table.number('q'),
      pdg: filled.has('particle_type') && !isMissing(table, 'particle_type') ? table.integer('particle_type') : 0,
    };
    particles.set(id, {
      ...unpackParticleId(id, isActs),
      birth,
      ...(filled.has('vertex_primary') && { collision: optionalNumber(table, 'vertex_primary') || 0 }),
      ...(filled.has('wanted') && { wanted: table.integer('wanted') }),
    });
  }, onProgress);
  warnings?.push(...table.warnings);
  return [...particles.values()];
}

/** Gives each hit's particle id its index, and adds the particles that are not yet listed. */
function labeller(
  particles: Particle[],
  isListed: boolean,
  isActs: boolean | undefined,
  zeroIsParticle: boolean,
): (id: string) => number {
  const indices = new Map(particles.map(({ id }, index) => [id, index]));
  const zeroIsNoise = !zeroIsParticle && !indices.has('0');
  return (id) => {
    if (!id) return UNLABELLED;
    if (id[0] === '-' || (id === '0' && zeroIsNoise)) return NOISE;
    // A particle that the particles file leaves out is not one to be found.
    if (!indices.has(id))
      indices.set(id, particles.push({ ...unpackParticleId(id, isActs), ...(isListed && { isPrimary: false }) }) - 1);
    return indices.get(id) as number;
  };
}

async function readLabels(
  source: Source,
  hits: Hits,
  truth: Truth,
  labelOf: (id: string) => number,
  options: TruthOptions,
): Promise<(hit: number) => string> {
  const optional = ['weight', 'other_particle_id', ...CROSSING_COLUMNS];
  const [table, readId] = await openWithIds(source, {
    required: ['hit_id', 'particle_id'],
    optional,
    part: options.part,
  });
  const filled = filledColumns(table, optional);
  const hitOfId = new Map<number, number>();
  for (let hit = 0; hit < hits.count; hit++) hitOfId.set(hits.ids[hit], hit);
  const marks = new Int32Array(hits.count).fill(-1);
  if (filled.has('weight')) truth.weights = new Float64Array(hits.count);
  if (CROSSING_COLUMNS.every((column) => filled.has(column))) truth.crossings = new Float64Array(6 * hits.count);
  if (filled.has('other_particle_id')) truth.otherLabels = new Int32Array(hits.count).fill(NOISE);
  const { weights, crossings, otherLabels } = truth;
  const far = new Misfits(source.name);
  const crossing = new Float64Array(6);
  let [rows, labelled] = [0, 0];
  let isByRow: boolean | undefined;
  table.forEachRow(() => {
    const row = rows++;
    const hitId = table.integer('hit_id');
    const id = readId();
    // Hits that have lost their ids can still be in the order of their truth.
    isByRow ??= !options.hasIds && hitId !== row;
    const hit = hitOfId.get(isByRow ? row : hitId);
    if (hit === undefined) return;
    if (marks[hit] >= 0) table.fail(`hit_id ${hitId} is also on ${table.placeOf(marks[hit])}`);
    const other = otherLabels && !isMissing(table, 'other_particle_id') && table.identifier('other_particle_id');
    const weight = weights ? optionalNumber(table, 'weight') || 0 : 0;
    // Noise has no true position to give.
    const isParticle = !!id && id !== '0' && id[0] !== '-';
    for (let i = 0; crossings && i < 6; i++) {
      const value = isParticle ? table.number(CROSSING_COLUMNS[i]) : optionalNumber(table, CROSSING_COLUMNS[i]) || 0;
      crossing[i] = value * (i < 3 ? options.millimetresPerUnit : 1);
    }
    if (crossings && isParticle) {
      labelled++;
      const gap = norm(plus([crossing[0], crossing[1], crossing[2]], hitPosition(hits, hit), -1));
      if (gap > FURTHEST + (options.longestStrip ?? 0))
        return far.add(
          () =>
            `${source.name}, ${table.placeOf(table.mark)}: hit ${hitId} lies ${gap.toFixed(0)} mm from this true position`,
        );
    }
    marks[hit] = table.mark;
    truth.labels[hit] = labelOf(id);
    if (otherLabels && other) otherLabels[hit] = labelOf(other);
    if (weights) weights[hit] = weight;
    crossings?.set(crossing, 6 * hit);
  }, options.onProgress);
  if (!far.areFew(labelled)) throw new ForeignTruth(`${far.faults[0]}, so the truth is from another event`);
  options.warnings?.push(...table.warnings, ...far.warnings(labelled));
  return (hit) => table.placeOf(marks[hit]);
}

/** Whether some hits lie as a track's do: in turn around the beam, or along a line anywhere. */
export function isTrack(points: Vector[]): boolean {
  const phis = points.toSorted((a, b) => radiusOf(a) - radiusOf(b)).map(([x, y]) => Math.atan2(y, x));
  if (!phis.slice(0, 5).some((phi, i) => i && Math.abs(wrapAngle(phi - phis[i - 1])) > 1)) return true;
  const furthestFrom = (start: Vector): Vector =>
    points.reduce((a, b) => (norm(plus(b, start, -1)) > norm(plus(a, start, -1)) ? b : a));
  const end = furthestFrom(points[0]);
  const line = plus(furthestFrom(end), end, -1);
  return points.every((point) => norm(cross(plus(point, end, -1), line)) <= STRAIGHT * dot(line, line));
}

/** Some simulations number their tracks from 0, and others keep 0 for noise. */
function hasTrackZero(hits: Hits, ids: string[]): boolean {
  const own = ids.flatMap((id, hit) => (id === '0' ? [hitPosition(hits, hit)] : []));
  return own.length >= 3 && isTrack(own);
}

/** Whether a particle sets out towards the nearest of its hits, as seen from the beam or from where it was born. */
export function headsFor({ position, momentum }: NonNullable<Particle['birth']>, points: Vector[]): boolean {
  const [x, y] = points.reduce((a, b) => (radiusOf(b) < radiusOf(a) ? b : a));
  if (Math.abs(wrapAngle(Math.atan2(momentum[1], momentum[0]) - Math.atan2(y, x))) <= 1) return true;
  const way = points.map((point) => plus(point, position, -1)).reduce((a, b) => (norm(b) < norm(a) ? b : a));
  return norm(cross(way, momentum)) < STRAIGHT * dot(way, momentum);
}

/** A particle's hits lie on a track, which starts where it set out. Another event's labels show neither. */
function checkAgreement(
  hits: Hits,
  truth: Truth,
  files: { labels?: Source; particles?: Source },
  placeOf?: (hit: number) => string,
): void {
  const judged = hitsByParticle(truth)
    .flatMap((own, particle) => (own.length >= 4 ? { own, ...truth.particles[particle] } : []))
    .slice(0, 500)
    .map(({ own, id, birth }) => {
      const points = own.map((hit) => hitPosition(hits, hit));
      return {
        id,
        place: placeOf?.(own[0]),
        isScattered: !isTrack(points),
        isAstray: !birth || !headsFor(birth, points),
      };
    });
  const [scattered, astray] = [
    judged.filter(({ isScattered }) => isScattered),
    judged.filter(({ isAstray }) => isAstray),
  ];
  if (judged.length < 10) return;
  if (files.labels && scattered.length > 0.5 * judged.length) {
    const [{ id, place }] = scattered;
    throw new ForeignTruth(
      `${files.labels.name}, ${place}: the hits of particle ${id}, as of most, lie on no track, so the labels are from another event`,
    );
  }
  if (files.particles && astray.length > 0.6 * judged.length)
    throw new ForeignTruth(
      `${files.particles.name}: particle ${astray[0].id}, like most, is missing or heads away from its hits, so the particles are from another event`,
    );
}

/** Labels may cover only some of the hits, and hits that the event lacks. They may also come with the hits, as `ids`. */
export async function readTruth(
  hits: Hits,
  files: { labels?: Source; particles?: Source; ids?: string[] },
  options: TruthOptions,
): Promise<Truth> {
  const particles = files.particles ? await readParticles(files.particles, options) : [];
  const truth: Truth = { particles, labels: new Int32Array(hits.count).fill(UNLABELLED) };
  // Where noise is negative, 0 is a particle like any other.
  const zeroIsParticle =
    options.isActs ||
    files.ids?.some((id) => id[0] === '-') ||
    (options.hasTrackNumbers && hasTrackZero(hits, files.ids ?? []));
  const labelOf = labeller(particles, !!files.particles, options.isActs, !!zeroIsParticle);
  if (!files.labels && files.ids) truth.labels.set(files.ids.map(labelOf));
  checkAgreement(hits, truth, files, files.labels && (await readLabels(files.labels, hits, truth, labelOf, options)));
  return truth;
}

/**
 * The truth of the first `count` hits. The rest are repeats or lie on no layer, and still count against their particles.
 * @param repeats for some of the first hits, which of the rest repeat them.
 */
export function setAside(truth: Truth, count: number, repeats: Map<number, number[]>): Truth {
  const { particles, labels, otherLabels, crossings } = truth;
  const hits = new Int32Array(particles.length);
  for (const label of labels.subarray(count)) if (label >= 0) hits[label]++;
  const weights = truth.weights?.slice();
  for (const [hit, others] of repeats)
    for (const other of others)
      if (weights && labels[other] === labels[hit]) [weights[hit], weights[other]] = [weights[hit] + weights[other], 0];
  return {
    ...truth,
    labels: labels.slice(0, count),
    otherLabels: otherLabels?.slice(0, count),
    weights: weights?.slice(0, count),
    crossings: crossings?.slice(0, 6 * count),
    repeats: mapRepeats(repeats, (other) => labels[other]),
    unused: { hits, weight: weights?.subarray(count).reduce((sum, weight) => sum + weight, 0) ?? 0 },
  };
}
