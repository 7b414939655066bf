// Where one tracker gives no hits, both are judged by their parameters.
import type { Track } from '../../engine/product.ts';
import { isFitted } from '../../engine/result.ts';
import type { Perigee } from '../../event/event.ts';
import { perigeeOf, trackStateOf } from '../../event/helix.ts';
import { groupBy } from '../../event/lists.ts';
import { etaOf, wrapAngle } from '../../event/units.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { type LabelledEvent, type Matching, matchTracks } from '../quality.ts';
import type { Reconstructible } from '../reconstructible.ts';
import { USUAL_RULE } from '../rules.ts';

/** Wide enough for a soft track's scattering, and narrow enough that chance pairs are rare below heavy-ion densities. */
const WINDOW = { phi: 0.03, eta: 0.02, z0: 20, curvature: 0.15 };

export const PARAMETER_RULE = `φ within ${WINDOW.phi}, η within ${WINDOW.eta}, z0 within ${WINDOW.z0} mm, and q/pT within ${100 * WINDOW.curvature}% plus ${WINDOW.curvature}/GeV`;

/** As a share of the window. A track with no momentum is judged by its line. */
function distance(a: Perigee, b: Perigee): number {
  const [own, other] = [a, b].map(({ qop, theta }) => qop / Math.sin(theta));
  return Math.max(
    Math.abs(wrapAngle(a.phi - b.phi)) / WINDOW.phi,
    Math.abs(etaOf(a.theta) - etaOf(b.theta)) / WINDOW.eta,
    Math.abs(a.z0 - b.z0) / WINDOW.z0,
    own && other && Math.abs(own - other) / (WINDOW.curvature * (1 + Math.abs(other))),
  );
}

/** For each of `own`, its partner among `others` or −1, one to one and nearest first; and the nearest in its window. */
export function pairByParameters(
  own: (Perigee | undefined)[],
  others: (Perigee | undefined)[],
): { partners: Int32Array; nearest: Int32Array } {
  const binOf = ({ theta }: Perigee): number => Math.floor(etaOf(theta) / WINDOW.eta);
  const bins = groupBy(others.keys(), (index) => others[index] && binOf(others[index]));
  const pairs = own.flatMap((track, from) =>
    (track ? [-1, 0, 1].flatMap((step) => bins.get(binOf(track) + step) ?? []) : [])
      .map((to) => ({ from, to, miss: distance(track as Perigee, others[to] as Perigee) }))
      .filter(({ miss }) => miss < 1),
  );
  const [partners, nearest] = [0, 1].map(() => new Int32Array(own.length).fill(-1));
  const isTaken = new Uint8Array(others.length);
  for (const { from, to } of pairs.sort((a, b) => a.miss - b.miss)) {
    if (nearest[from] < 0) nearest[from] = to;
    if (partners[from] >= 0 || isTaken[to]) continue;
    partners[from] = to;
    isTaken[to] = 1;
  }
  return { partners, nearest };
}

export const fittedOnly = (tracks: Track[]): (Track | undefined)[] =>
  tracks.map((track) => (isFitted(track) ? track : undefined));

/** The figures that count hits are left with nothing to divide by. */
export function matchByParameters(tracks: Track[], event: LabelledEvent, chosen: Reconstructible): Matching {
  const { field } = experimentFor(event).detector;
  const actual = event.truth.particles.map(({ birth }) =>
    birth?.charge ? perigeeOf(field, trackStateOf(birth.position, birth.momentum, birth.charge)) : undefined,
  );
  const { partners, nearest } = pairByParameters(fittedOnly(tracks), actual);
  const { hitsOfParticle } = matchTracks([], event, USUAL_RULE, chosen);
  // With its particle's hits, a track is counted as one that was matched by them would be.
  const ideal = tracks.map((track, i) => ({ ...track, hits: hitsOfParticle[partners[i]] ?? [] }));
  const truth = { ...event.truth, otherLabels: undefined };
  const matching = matchTracks(ideal, { ...event, truth }, USUAL_RULE, chosen);
  const verdicts = tracks.map((track, i): Matching['verdicts'][number] =>
    !isFitted(track) ? 'unjudged' : partners[i] >= 0 ? 'matched' : nearest[i] >= 0 ? 'duplicate' : 'fake',
  );
  const howMany = (verdict: string): number => verdicts.filter((own) => own === verdict).length;
  return {
    ...matching,
    verdicts,
    particleOfTrack: partners.map((partner, i) => (partner >= 0 ? partner : nearest[i])),
    counts: {
      ...matching.counts,
      tracks: tracks.length - howMany('unjudged'),
      fakes: howMany('fake'),
      duplicates: howMany('duplicate'),
      splits: Number.NaN,
      hits: 0,
      trackHits: 0,
      weight: 0,
    },
  };
}
