// ATLAS's own tracks and vertices, from the <Track> and <RVx> blocks of JiveXML.
import { type GivenTrack, NO_ERRORS } from '../../../event/event.ts';
import type { Collection, ForeignTrack, ForeignVertex } from '../../../event/foreign.ts';
import { countTo, groupBy } from '../../../event/lists.ts';
import { type Vector, wrapAngle } from '../../../event/units.ts';
import { FileFault, LeftOut } from '../../../formats/left-out.ts';
import { LIMITS } from '../../../formats/limits.ts';
import { type Block, unlessBroken } from './blocks.ts';
import { positionOf, type SpacePoint } from './space-points.ts';

export type AtlasTrack = ForeignTrack & { perigee: GivenTrack };

/** The names that the inner detector's tracks have had. Those whose tracks list their hits come first. */
const MAIN = ['CombinedInDetTracks', 'Tracks', 'ExtendedTracks', 'InDetTrackParticles_xAOD', 'TrackParticleCandidate'];
const PARAMETERS = ['d0', 'z0', 'phi0', 'cotTheta', 'pt'];
/** In GeV. A softer track would not leave the beam pipe. */
const MIN_PT = 0.005;
/** Fewer points are only the two ends of a track and its perigee, and a helix draws it better. */
const MIN_PATH = 4;
/** The file's covariances are multiplied by this. */
const COVARIANCE_SCALE = 1e4;
const TRIANGLE = countTo(5).flatMap((row) => countTo(row + 1).map((column) => [row, column]));

/**
 * From the lower triangle for d0 and z0 in cm, φ, cot θ and q/pT. Since 2014 ATLAS writes five of its values and ten
 * zeros, which are no covariance.
 */
function covarianceOf(given: number[], theta: number, qop: number): number[] {
  const at = (i: number, j: number): number => (i < j ? at(j, i) : given[(i * (i + 1)) / 2 + j] / COVARIANCE_SCALE);
  const isSound = ([i, j]: number[]): boolean =>
    i === j ? at(i, i) > 0 : at(i, j) ** 2 <= 1.001 * at(i, i) * at(j, j);
  if (given.length !== TRIANGLE.length || !TRIANGLE.every(isSound)) return NO_ERRORS;
  const [sine, cosine] = [Math.sin(theta), Math.cos(theta)];
  const jacobian = [
    [10, 0, 0, 0, 0],
    [0, 10, 0, 0, 0],
    [0, 0, 1, 0, 0],
    [0, 0, 0, -sine * sine, 0],
    [0, 0, 0, -qop * sine * cosine, sine],
  ];
  const ours = TRIANGLE.map(([i, j]) =>
    jacobian[i].reduce(
      (sum, left, k) => jacobian[j].reduce((part, right, l) => part + left * at(k, l) * right, sum),
      0,
    ),
  );
  return ours.map(Math.fround).every(Number.isFinite) ? ours : NO_ERRORS;
}

function perigeeOf(block: Block, row: number, covariances: string[]): GivenTrack {
  const [pt, cotTheta] = [block.number('pt', row), block.number('cotTheta', row)];
  if (Math.abs(pt) < MIN_PT || Math.abs(cotTheta) > 1e4)
    throw block.fault(`pt ${pt} and cotTheta ${cotTheta} are no track's`, row);
  const theta = Math.atan2(1, cotTheta);
  const qop = Math.sin(theta) / pt;
  const given = covariances.slice(TRIANGLE.length * row, TRIANGLE.length * (row + 1)).map(Number);
  const [d0, z0, phi] = [block.length('d0', row), block.length('z0', row), wrapAngle(block.number('phi0', row))];
  return { d0, z0, phi, theta, qop, covariance: covarianceOf(given, theta, qop) };
}

/** For each track, the space points that have all their clusters on it. Outliers are not on it. */
function hitIdsOf(block: Block, byCluster: Map<string, SpacePoint[]>): number[][] {
  const outliers = block.has('isOutlier') ? block.lists('isOutlier', 'numHits') : [];
  let tried = 0;
  return block.lists('hits', 'numHits').map((clusters, row) => {
    const own = new Set(clusters.filter((_, i) => outliers[row]?.[i] !== '1'));
    return [...own].flatMap((cluster) => {
      const points = byCluster.get(cluster) ?? [];
      tried += points.length;
      if (tried > LIMITS.hits) throw block.fault(`its tracks name over ${LIMITS.hits} hits, which is the limit`);
      return points.filter((point) => point.clusters.every((id) => own.has(id))).map(({ id }) => id);
    });
  });
}

function pathsOf(block: Block): Vector[][] {
  const axes = ['polylineX', 'polylineY', 'polylineZ'];
  const lists = axes.map((name) => block.lists(name, 'numPolyline'));
  return lists[0].map((words, row) =>
    words.map((_, i) => axes.map((name, axis) => block.length(name, row, lists[axis][row][i])) as Vector),
  );
}

function readTracks(block: Block, byCluster: Map<string, SpacePoint[]>, warnings: string[]): AtlasTrack[] {
  for (const name of PARAMETERS) block.words(name);
  const optional = <Value>(name: string, what: string, read: () => Value): Value | undefined =>
    block.texts.get(name)?.trim() ? unlessBroken(warnings, `its tracks' ${what} are`, read) : undefined;
  const covariances = optional('covMatrix', 'errors', () => block.words('covMatrix', TRIANGLE.length * block.count));
  const hitIds = byCluster.size ? optional('hits', 'hits', () => hitIdsOf(block, byCluster)) : undefined;
  const paths = optional('polylineX', 'paths', () => pathsOf(block));
  const leftOut = new LeftOut(block.file, 'track');
  const tracks = countTo(block.count).flatMap(
    (row) =>
      leftOut.attempt(() => ({
        perigee: perigeeOf(block, row, covariances ?? []),
        ...(hitIds && { hitIds: hitIds[row] }),
        ...(paths && paths[row].length >= MIN_PATH && { path: paths[row] }),
      })) ?? [],
  );
  warnings.push(...leftOut.warnings());
  return tracks;
}

/** Each under its own name, even if the file gives two the same one or none. */
function collectionsOf<Item>(blocks: Block[], warnings: string[], read: (block: Block) => Item[]): Collection<Item>[] {
  const names = new Set<string>();
  let rows = 0;
  return blocks.flatMap((block) => {
    rows += block.count || 0;
    if (rows > LIMITS.tracks)
      throw new FileFault(block.fault(`the event has over ${LIMITS.tracks} of them, which is the limit`).message);
    const items = unlessBroken(warnings, 'the collection is', () => read(block));
    if (!items) return [];
    let name = block.key || block.tag;
    for (let copy = 2; names.has(name); copy++) name = `${block.key || block.tag} (${copy})`;
    names.add(name);
    return { name, items };
  });
}

/** The inner detector's come first, and otherwise the largest collection. */
export function trackCollections(blocks: Block[], points: SpacePoint[], warnings: string[]): Collection<AtlasTrack>[] {
  const byCluster = groupBy(
    points.filter(({ clusters }) => clusters.length),
    ({ clusters }) => clusters[0],
  );
  const all = collectionsOf(blocks, warnings, (block) => readTracks(block, byCluster, warnings));
  const [main] = [
    ...MAIN.flatMap((key) => all.filter(({ name, items }) => name === key && items.length)),
    ...all.toSorted((a, b) => b.items.length - a.items.length),
  ];
  return all.toSorted((a, b) => Number(b === main) - Number(a === main));
}

/** The values of `vertexType`. A dummy closes every list of primary vertices, and is no vertex. */
const [DUMMY, PRIMARY, PILE_UP] = [0, 1, 3];
/** In mm: how near the hardest collision's line another vertex is, to be a collision too. */
const ON_BEAM = 0.5;

/** The hardest collision comes first. */
function readVertices(block: Block, warnings: string[]): ForeignVertex[] {
  const columns = ['vertexType', 'primVxCand', 'numTracks'];
  for (const name of ['x', 'y', 'z', ...columns.filter((column) => block.has(column))]) block.words(name);
  const leftOut = new LeftOut(block.file, 'vertex', 'vertices');
  const rows = countTo(block.count).flatMap(
    (row) =>
      leftOut.attempt(() => {
        const [type, flag, tracks] = columns.map((name) => (block.has(name) ? block.number(name, row) : undefined));
        const isHardest = (type ?? flag) === PRIMARY;
        return { position: positionOf(block, row), type, flag, tracks, isHardest };
      }) ?? [],
  );
  warnings.push(...leftOut.warnings());
  const hardest = rows.find(({ isHardest }) => isHardest)?.position;
  // Early files have no types, and flag neither the dummy nor the pile-up.
  const typeOf = ({ position: [x, y], type, flag, tracks }: (typeof rows)[number]): number | undefined => {
    if (type !== undefined || flag !== 0) return type;
    if (tracks === 0) return DUMMY;
    return hardest && Math.hypot(x - hardest[0], y - hardest[1]) < ON_BEAM ? PILE_UP : undefined;
  };
  return rows
    .filter((row) => typeOf(row) !== DUMMY)
    .sort((a, b) => Number(b.isHardest) - Number(a.isHardest))
    .map((row) => ({ position: row.position, isPrimary: row.isHardest || typeOf(row) === PILE_UP }));
}

/** The one with the collisions comes first. */
export function vertexCollections(blocks: Block[], warnings: string[]): Collection<ForeignVertex>[] {
  const all = collectionsOf(blocks, warnings, (block) => readVertices(block, warnings));
  const main = all.find(({ items }) => items.some(({ isPrimary }) => isPrimary));
  return all.toSorted((a, b) => Number(b === main) - Number(a === main));
}
