// EDM4hep has no place for the field, so it is taken from whatever in the file shows it.
import { radiusOf } from '../../event/detector.ts';
import { isStrength } from '../../event/field.ts';
import { cross, plus, stateFromPerigee } from '../../event/helix.ts';
import { CURVATURE_PER_TESLA, type Vector } from '../../event/units.ts';
import { type Frame, itemsOf } from './frame.ts';
import { isInside } from './hits.ts';
import { numberOf, type Store } from './store.ts';
import { hitsOfTrack, loadTracks, partsOf, perigeeOfParameters, stateOf } from './tracks.ts';
import { birthOf, makerOf } from './truth.ts';

export interface FoundField {
  tesla: number;
  /** Completes "The field of 2 T is …". */
  origin: string;
}

interface Estimate {
  tesla: number;
  weight: number;
}

/** What programs call the field along z, as a parameter of the file or a collection of one number. */
const FIELD_NAME = /^(mag(netic)?_?field_?(b?z)?|b_?field_?z?|b_?z)$/i;
/** In mm. Over a shorter way across the beam, scattering hides the bending. */
const MIN_CHORD = 20;
/** In GeV. A softer particle loses too much of its energy on the way. */
const MIN_PT = 0.05;
/** No more events are read once there are this many estimates, or after this many. */
const ENOUGH = { estimates: 2000, events: 100 };
/** Half of the estimates must lie within this share of their median, or within `NONE` of it. */
const AGREEMENT = 0.15;
/** In tesla. Scattering alone can seem to be this much. */
const NONE = 0.05;

const across = ([x, y]: Vector): Vector => [x, y, 0];

/** In a uniform field the momentum changes by q · (the way gone) × B, whatever the path. */
async function* fromTrueMomenta(frame: Frame): AsyncIterable<Estimate> {
  const particles = await frame.load('particle');
  for (const hit of itemsOf(await frame.load('simulatedHit'))) {
    const maker = makerOf(frame, particles, hit);
    const birth = maker && birthOf(maker);
    const [position, momentum] = ['position', 'momentum'].map((member) => hit.collection.vector(member, hit.index));
    if (!birth?.charge || !(radiusOf(momentum) > MIN_PT) || !isInside(hit.collection, position)) continue;
    const chord = across(plus(position, birth.position, -1));
    const weight = radiusOf(chord) ** 2;
    const turn = cross(plus(momentum, birth.momentum, -1), chord)[2];
    if (weight > MIN_CHORD ** 2) yield { tesla: turn / (CURVATURE_PER_TESLA * birth.charge * weight), weight };
  }
}

/** An EDM4hep track has a curvature, and the particle that was made of it a momentum. */
async function* fromParticles(frame: Frame): AsyncIterable<Estimate> {
  if (!(await frame.load('track')).length) return;
  for (const { collection, index } of itemsOf(await frame.load('reconstructedParticle'))) {
    const links = collection.links('tracks', index, 2);
    const track = links.length === 1 ? frame.follow(links[0], 'track') : undefined;
    const state = track && stateOf(track);
    if (!track || state === undefined) continue;
    const bending =
      track.collection.number('trackStates.omega', state) * radiusOf(collection.vector('momentum', index));
    yield { tesla: bending / (CURVATURE_PER_TESLA * collection.number('charge', index)), weight: 1 };
  }
}

/** An EDM4eic track has a momentum, and its hits show the curvature. */
async function* fromTrackHits(frame: Frame): AsyncIterable<Estimate> {
  for (const track of itemsOf((await loadTracks(frame)).slice(0, 1))) {
    const { parameters } = partsOf(frame, track);
    if (!parameters) continue;
    const { position, direction, qop } = stateFromPerigee(perigeeOfParameters(parameters));
    for (const { collection, index } of hitsOfTrack(frame, track)) {
      const chord = across(plus(collection.vector('position', index), position, -1));
      const weight = radiusOf(chord) ** 2;
      if (weight > MIN_CHORD ** 2)
        yield { tesla: (2 * cross(chord, direction)[2]) / (CURVATURE_PER_TESLA * qop * weight), weight };
    }
  }
}

async function* fromCollection(frame: Frame): AsyncIterable<Estimate> {
  const collection = frame.named(FIELD_NAME);
  if (collection?.has('')) yield { tesla: numberOf((await collection.read(['']))[0][0]), weight: 1 };
}

const SOURCES: [(frame: Frame) => AsyncIterable<Estimate>, origin: string, least: number][] = [
  [fromCollection, 'stated in the file', 1],
  [fromTrueMomenta, "measured from the change of the simulated particles' true momenta", 3],
  [fromParticles, "measured from the curvatures and momenta of the file's own tracks", 1],
  [fromTrackHits, "measured from the hits and momenta of the file's own tracks", 3],
];

function medianOf(estimates: Estimate[]): number {
  let left = estimates.reduce((sum, { weight }) => sum + weight, 0) / 2;
  for (const { tesla, weight } of estimates.toSorted((a, b) => a.tesla - b.tesla)) {
    left -= weight;
    if (left <= 0) return tesla;
  }
  return Number.NaN;
}

/** Nothing if the estimates disagree. */
function agreedField(estimates: Estimate[]): number | undefined {
  const median = medianOf(estimates);
  const spread = medianOf(estimates.map(({ tesla, weight }) => ({ tesla: Math.abs(tesla - median), weight })));
  if (!(spread <= Math.max(NONE, AGREEMENT * Math.abs(median)))) return undefined;
  // One within its own scatter of a round value is taken to be that.
  const round = Number(median.toFixed(1));
  const tesla = Math.abs(median - round) <= Math.min(spread, 0.01 * Math.abs(round)) ? round : median;
  return Math.abs(tesla) < NONE ? 0 : Number(tesla.toPrecision(4));
}

/** @param frames the file's first events. */
export async function findField({ parameters }: Store, frames: Frame[]): Promise<FoundField | undefined> {
  for (const [name, tesla] of parameters)
    if (FIELD_NAME.test(name) && typeof tesla === 'number' && isStrength(tesla))
      return { tesla: Number(tesla.toPrecision(6)), origin: `the file's parameter ${name}` };
  for (const [estimatesOf, origin, least] of SOURCES) {
    const estimates: Estimate[] = [];
    for (const frame of frames.slice(0, ENOUGH.events)) {
      if (estimates.length >= ENOUGH.estimates) break;
      await frame.unlessBroken(async () => {
        for await (const estimate of estimatesOf(frame)) {
          if (Number.isFinite(estimate.tesla * estimate.weight)) estimates.push(estimate);
          if (estimates.length >= ENOUGH.estimates) break;
        }
      });
    }
    const tesla = estimates.length >= least ? agreedField(estimates) : undefined;
    if (tesla !== undefined && isStrength(tesla)) return { tesla, origin };
  }
  return undefined;
}
