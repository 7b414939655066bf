// The file's own tracks and vertices.
import { InputError } from '../../event/errors.ts';
import { type GivenTrack, NO_ERRORS, PERIGEE_NAMES, type Perigee } from '../../event/event.ts';
import { uniformField } from '../../event/field.ts';
import type { Foreign, ForeignTrack, ForeignVertex, Collection as Named } from '../../event/foreign.ts';
import { perigeeOf, plus, stateFromPerigee } from '../../event/helix.ts';
import { CURVATURE_PER_TESLA, type Vector, wrapAngle } from '../../event/units.ts';
import { FileFault, LeftOut } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import { ByItem, type Collection, type Frame, type Item, itemsOf, type Link } from './frame.ts';
import { FURTHEST, type Hit, OTHER_SYSTEMS } from './hits.ts';

/** The `location` of the state at the interaction point. */
const AT_IP = 1;
/** In 1/GeV. A track under 1 MeV leaves no sensor. */
const MAX_QOP = 1000;
/** No more hits of one measurement are taken. */
const MAX_CLUSTER = 100;
/** The bit of an EDM4hep vertex's `type` that marks a primary one. In EDM4eic that type is 1. */
const PRIMARY_BIT = 1 << 1;
/** Collections that are a step on the way to the final tracks, or were made with the help of the truth. */
const PRELIMINARY = [/seed|truth/i, /unfiltered|candidate/i];

const TRACK_KINDS = ['track', 'eicTrack', 'trajectory', 'parameters'] as const;

/** The lower triangle by rows of the first five parameters, if it is sound. */
function covarianceOf(values: number[]): number[] {
  const own = values.slice(0, 15);
  const isSound = own.every((value) => Math.abs(value) < FURTHEST ** 2) && [0, 2, 5, 9, 14].every((at) => own[at] > 0);
  return isSound ? own : NO_ERRORS;
}

function transformed(covariance: number[], jacobian: number[][]): number[] {
  const at = (i: number, j: number): number => (i < j ? at(j, i) : covariance[(i * (i + 1)) / 2 + j]);
  const between = (a: number[], b: number[]): number =>
    a.reduce((sum, left, i) => sum + left * b.reduce((inner, right, j) => inner + right * at(i, j), 0), 0);
  return jacobian.flatMap((row, i) => jacobian.slice(0, i + 1).map((other) => between(row, other)));
}

function checked({ collection, index }: Item, perigee: Perigee): Perigee {
  const { theta, qop, phi } = perigee;
  const isSound = PERIGEE_NAMES.every((name) => Math.abs(perigee[name]) <= FURTHEST);
  if (!isSound || !(theta > 0 && theta < Math.PI) || Math.abs(qop) > MAX_QOP)
    collection.fail(
      index,
      `its parameters are no track's (${PERIGEE_NAMES.map((name) => `${name} ${Number(perigee[name].toPrecision(4))}`).join(', ')})`,
    );
  return { ...perigee, phi: wrapAngle(phi) };
}

/** Where an EDM4hep track's state at the interaction point is, or else its first. */
export function stateOf({ collection, index }: Item): number | undefined {
  const states = collection.range('trackStates', index, 'omega');
  return states.find((at) => collection.number('trackStates.location', at) === AT_IP) ?? states[0];
}

/** EDM4hep has LCIO's parameters: d0, phi, the curvature omega, z0 and tan(lambda), about a reference point. */
function perigeeOfState(item: Item, tesla: number): GivenTrack | undefined {
  const [{ collection }, at] = [item, stateOf(item)];
  if (at === undefined) return undefined;
  const [d0, phi, omega, z0, slope] = ['D0', 'phi', 'omega', 'Z0', 'tanLambda'].map((name) =>
    collection.number(`trackStates.${name}`, at),
  );
  const sine = 1 / Math.hypot(1, slope);
  const perOmega = tesla && sine / (CURVATURE_PER_TESLA * tesla);
  const local = checked(item, { d0, z0, phi, theta: Math.atan2(1, slope), qop: omega * perOmega });
  const reference = collection.vector('trackStates.referencePoint', at).map((value) => value || 0) as Vector;
  if (reference[0] || reference[1]) {
    const state = stateFromPerigee(local);
    const moved = perigeeOf(uniformField(tesla), { ...state, position: plus(state.position, reference) });
    return { ...checked(item, moved), covariance: NO_ERRORS };
  }
  const covariance = transformed(covarianceOf(collection.array('trackStates.covMatrix', at, 'trackStates.omega')), [
    [1, 0, 0, 0, 0],
    [0, 0, 0, 1, 0],
    [0, 1, 0, 0, 0],
    [0, 0, 0, 0, -sine * sine],
    [0, 0, perOmega, 0, -local.qop * slope * sine * sine],
  ]);
  return { ...checked(item, { ...local, z0: z0 + reference[2] }), covariance: covarianceOf(covariance) };
}

/** EDM4eic has ACTS's parameters, which are ours. */
export function perigeeOfParameters(item: Item): GivenTrack {
  const { collection, index } = item;
  const [d0, z0, phi, theta, qop] = ['loc.a', 'loc.b', 'phi', 'theta', 'qOverP'].map((name) =>
    collection.number(name, index),
  );
  const covariance = covarianceOf(collection.array('covariance.covariance', index, 'qOverP'));
  return { ...checked(item, { d0, z0, phi, theta, qop }), covariance };
}

/** An EDM4eic track's trajectory and parameters, as far as it has them. */
export function partsOf(frame: Frame, item: Item): { trajectory?: Item; parameters?: Item } {
  const { collection, index } = item;
  if (collection.kind === 'parameters') return { parameters: item };
  const trajectory =
    collection.kind === 'trajectory' ? item : frame.follow(collection.link('trajectory', index), 'trajectory');
  const first = trajectory?.collection.links('trackParameters', trajectory.index, 1)[0];
  return { trajectory, parameters: frame.follow(first, 'parameters') };
}

export function hitsOfTrack(frame: Frame, item: Item): Item[] {
  const linksOf = ({ collection, index }: Item): Link[] =>
    ['trackerHits', 'measurements', 'measurementHits', 'measurements_deprecated'].flatMap((relation) =>
      collection.links(relation, index),
    );
  const [own, { trajectory }] = [linksOf(item), partsOf(frame, item)];
  return (own.length || !trajectory ? own : linksOf(trajectory)).flatMap((link) => {
    const measurement = frame.follow(link, 'measurement');
    const links = measurement?.collection.links('hits', measurement.index, MAX_CLUSTER) ?? [link];
    return links.flatMap((hit) => frame.follow(hit, 'digitisedHit') ?? []);
  });
}

/** The collections of whole tracks, with the final ones first. */
export async function loadTracks(frame: Frame): Promise<Collection[]> {
  const all = await frame.load(...TRACK_KINDS);
  await frame.load('measurement', 'digitisedHit');
  const parts = new Set<Collection | undefined>();
  for (const item of itemsOf(all.filter(({ kind }) => kind === 'eicTrack' || kind === 'trajectory')))
    try {
      for (const part of Object.values(partsOf(frame, item))) if (part !== item) parts.add(part?.collection);
    } catch (error) {
      // The fault is met again, and reported, when the track is read.
      if (!(error instanceof InputError)) throw error;
    }
  const rankOf = ({ name, kind }: Collection): number =>
    [OTHER_SYSTEMS.test(name), ...PRELIMINARY.map((words) => words.test(name)), kind === 'parameters']
      .concat(kind === 'trajectory', !/refit/i.test(name))
      .reduce((rank, isAgainst) => 2 * rank + Number(isAgainst), 0);
  return all
    .filter((collection) => !parts.has(collection))
    .sort((a, b) => rankOf(a) - rankOf(b) || b.size - a.size)
    .filter(({ size }, place) => size || !place);
}

/** A bad collection of another program's does not cost the user the hits. */
function readEach<Value>(
  frame: Frame,
  collection: Collection,
  [item, items]: string[],
  warnings: string[],
  read: (item: Item) => Value,
): Named<Value> {
  const leftOut = new LeftOut(frame.place, item, items);
  try {
    const values = [...itemsOf([collection])].flatMap((own) => leftOut.attempt(() => read(own)) ?? []);
    warnings.push(...leftOut.warnings());
    return { name: collection.name, items: values };
  } catch (error) {
    if (!(error instanceof FileFault)) throw error;
    warnings.push(`${error.message}; the collection is left out`);
    return { name: collection.name, items: [] };
  }
}

function vertexOf({ collection, index }: Item): ForeignVertex {
  const position = collection.vector('position', index);
  if (!position.every((value) => Math.abs(value) <= FURTHEST))
    collection.fail(index, `its position is ${position.join(', ')}`);
  if (collection.has('primary')) return { position, isPrimary: collection.number('primary', index) === 1 };
  const type = collection.number('type', index);
  return { position, isPrimary: collection.stored.has('algorithmType') ? !!(type & PRIMARY_BIT) : type === 1 };
}

/** @param tesla turns EDM4hep's curvatures into momenta. */
export async function readForeign(
  frame: Frame,
  hits: Hit[],
  tesla: number,
): Promise<{ foreign: Foreign; warnings: string[] }> {
  const ids = new ByItem<number>();
  for (const hit of hits) ids.set(hit, hit.id);
  let linked = 0;
  function trackOf(item: Item): ForeignTrack {
    const { collection, index } = item;
    const { parameters } = partsOf(frame, item);
    const perigee = parameters ? perigeeOfParameters(parameters) : perigeeOfState(item, tesla);
    const [chi2, ndf] = ['chi2', 'ndf'].map((name) => collection.number(name, index));
    if (perigee && Number.isFinite(chi2) && ndf >= 0) Object.assign(perigee, { chi2, ndf });
    const own = hitsOfTrack(frame, item);
    linked += own.length;
    if (linked > LIMITS.hits)
      throw new FileFault(`${frame.place}: its tracks have over ${LIMITS.hits} hits, which is the limit`);
    const hitIds = [...new Set(own.flatMap((hit) => ids.get(hit) ?? []))];
    return { ...(perigee && { perigee }), ...(hitIds.length > 0 && { hitIds }) };
  }
  const warnings: string[] = [];
  const tracks = (await loadTracks(frame)).map((own) => readEach(frame, own, ['track'], warnings, trackOf));
  const hasPrimary = ({ items }: Named<ForeignVertex>): number => Number(items.some(({ isPrimary }) => isPrimary));
  const vertices = (await frame.load('vertex'))
    .map((own) => readEach(frame, own, ['vertex', 'vertices'], warnings, vertexOf))
    .filter(({ items }) => items.length)
    .sort((a, b) => hasPrimary(b) - hasPrimary(a));
  return { foreign: { tracks, vertices }, warnings };
}
