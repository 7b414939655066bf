// Whether the hits became tracks, and the tracks vertices.
import { parametersOf } from '../../engine/chain.ts';
import type { NumberParameter } from '../../engine/parameter.ts';
import { isLooser } from '../../engine/pass-cuts.ts';
import { BEAM, type Track } from '../../engine/product.ts';
import { isFitted } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { hasErrors, ptOf, sigmaOf } from '../../event/event.ts';
import { impactAt } from '../../event/helix.ts';
import { quantile } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { familyOf } from '../../families/family.ts';
import { CUSTOM } from '../../formats/options.ts';
import { type Checked, only, rounded, share, type Warning } from './warning.ts';

const MIN_HITS = 30;
const MIN_TRACKS = 10;
/** A track known less well than this across the beam, in mm, says little about any vertex. */
const SHARP = 0.3;
/** In mm: more than the width of any focused beam. */
const WIDE = 3;

/** The cuts that are tighter than their defaults. */
function tightened({ experiment, values }: Checked): [string, NumberParameter][] {
  return [...parametersOf(experiment.chain)].filter(
    (entry): entry is [string, NumberParameter] =>
      entry[1].kind === 'number' && !!entry[1].cut && isLooser(entry[1], entry[1].default, Number(values[entry[0]])),
  );
}

function backToDefaults(cuts: [string, NumberParameter][]): Warning['remedy'] {
  return { kind: 'values', values: Object.fromEntries(cuts.map(([key, parameter]) => [key, parameter.default])) };
}

export function checkPlacing({ event }: Checked): Warning | undefined {
  // Hits that come beside fitted tracks are only there to be drawn.
  const unused = event.experiment === CUSTOM && !event.measurements.tracks ? (event.unused?.length ?? 0) / 3 : 0;
  const fraction = unused / (unused + event.measurements.hits.count);
  if (!(fraction > 0.15)) return undefined;
  return {
    text: `${share(fraction)} of the hits lie on no layer that was found, and are not used: there are probably too few to show the layers`,
    remedy: { kind: 'detector' },
  };
}

/** Without truth, noise cannot be told from what was missed, so less is asked. */
export function checkHitsOnTracks(checked: Checked): Warning | undefined {
  const { event, tracks, matching } = checked;
  const cuts = tightened(checked);
  const hasTruth = !!matching && matching.counts.hits > 0;
  const { hits, placedHits } = hasTruth
    ? matching.counts
    : { hits: event.measurements.hits.count, placedHits: tracks.reduce((sum, track) => sum + track.hits.length, 0) };
  // Whoever raises a minimum momentum means to leave most hits alone.
  const least = cuts.some(([, { unit }]) => unit === 'GeV')
    ? 0
    : familyOf(checked.experiment.detector).judging?.isCoarse
      ? 0.1
      : hasTruth
        ? 0.4
        : 0.25;
  // Most hits about a region of interest are of other tracks.
  if (event.measurements.cutout && !hasTruth) return undefined;
  if (hits < MIN_HITS || placedHits >= least * hits) return undefined;
  const whose = hasTruth ? "reconstructible particles' hits are on their" : 'hits are on';
  const found = `${only(placedHits / hits)} of the ${whose} tracks`;
  if (cuts.length) return { text: `${found}: a cut is probably too tight`, remedy: backToDefaults(cuts) };
  return {
    text: `${found}: the field, the length unit or the detector is probably wrong, or the tracks are too soft or start far from the luminous region`,
    remedy: { kind: 'detector' },
  };
}

export function checkVertices(checked: Checked): Warning | undefined {
  const { result, values } = checked;
  const stage = result.steps.find(({ plan }) => plan.stage.writes[0].kind === 'vertices')?.plan.stage;
  const sharp = result.tracks.flatMap((track, id) =>
    isFitted(track) && hasErrors(track) && sigmaOf(track, 'd0') < SHARP ? id : [],
  );
  // On a wide target, such as one that stops muons, particles need share no vertex. Nor do cosmic rays.
  const isWide = Math.max(...checked.experiment.detector.beamSpot.size.slice(0, 2)) > WIDE;
  const isCosmic = result.steps.some(({ plan }) => plan.pass?.isCrossing);
  // A region of interest holds too few of a collision's tracks.
  if (!stage || sharp.length < MIN_TRACKS || isWide || isCosmic || checked.event.measurements.cutout) return undefined;
  const fraction = sharp.filter((id) => result.vertices[result.vertexOfTrack[id]]?.kind === 0).length / sharp.length;
  // In a small event, most tracks may well be from a few decays.
  if (fraction >= (sharp.length < 100 ? 0.15 : 0.4)) return undefined;
  const found = `${only(fraction)} of the well-measured tracks are on a primary vertex`;
  const cuts = tightened(checked).filter(([key]) => key.startsWith(`${stage.name}.`));
  if (cuts.length) return { text: `${found}: a cut is probably too tight`, remedy: backToDefaults(cuts) };
  const sigmaZ = quantile(
    sharp.map((id) => sigmaOf(result.tracks[id], 'z0')),
    0.5,
  );
  const seeding = stage.parameters.find((parameter) => parameter.name === 'maxSeedSigmaZ');
  if (seeding?.kind === 'number' && sigmaZ > Number(values[`${stage.name}.${seeding.name}`])) {
    const needed = Math.min(seeding.max, rounded(2 * sigmaZ));
    return {
      text: `${found}: their z is known to ${rounded(sigmaZ)} mm, which is too poor for the cut "${seeding.label}"`,
      remedy: { kind: 'values', values: { [`${stage.name}.${seeding.name}`]: needed } },
    };
  }
  const text = `${found}: the collisions are probably not where the beam is taken to be`;
  const finder = result.steps.find(({ plan }) => plan.stage.writes[0] === BEAM)?.plan;
  const reach = finder?.declared.get('maxD0')?.parameter;
  if (!finder || reach?.kind !== 'number' || finder.values.maxD0 === reach.max)
    return { text, remedy: { kind: 'detector' } };
  return {
    text,
    remedy: {
      kind: 'values',
      values: { [`${finder.stage.name}.maxD0`]: Math.min(reach.max, 5 * Number(finder.values.maxD0)) },
    },
  };
}

/** For the cuts on where tracks start and on their momentum: the band by the edge, and the share that is too many there. */
const EDGES = {
  maxZ0: { band: 0.85, most: 0.1, of: (track: Track, beam: Vector): number => Math.abs(impactAt(track, beam).z0) },
  maxD0: { band: 0.6, most: 0.25, of: (track: Track, beam: Vector): number => Math.abs(impactAt(track, beam).d0) },
  minPt: { band: 1.2, most: 0.25, of: ptOf },
};

export function checkEdges({ event, experiment, result, tracks, values }: Checked): Warning[] {
  const { position } = result.beam ?? event.measurements.beamSpot ?? experiment.detector.beamSpot;
  const plan = result.steps.find((step) => step.plan.stage.writes[0].kind === 'links' && step.plan.pass)?.plan;
  return Object.entries(EDGES).flatMap(([name, { band, most, of }]): Warning[] => {
    const { stage, parameter } = plan?.declared.get(name) ?? {};
    if (!stage || parameter?.kind !== 'number' || tracks.length < 2 * MIN_TRACKS) return [];
    const key = `${stage.name}.${name}`;
    const limit = Number(values[key]);
    const isTightened = isLooser(parameter, parameter.default, limit);
    // An optional pass may seek tracks beyond the slider.
    if (result.steps.some(({ plan }) => plan.stage === stage && isLooser(parameter, Number(plan.values[name]), limit)))
      return [];
    // Every spectrum is highest at a minimum pT that was raised, and a tight d0 is within the tracks' own errors.
    if (isTightened && name !== 'maxZ0') return [];
    const fraction =
      tracks.filter((track) => isLooser(parameter, of(track, position), band * limit)).length / tracks.length;
    if (fraction <= most) return [];
    const looser = parameter.cut === 'min' ? Math.max(parameter.min, limit / 2) : Math.min(parameter.max, 2 * limit);
    const value = isTightened ? parameter.default : rounded(looser);
    return [
      {
        text: `${share(fraction)} of the tracks pile up at the edge of the cut "${stage.title}: ${parameter.label}", ${limit} ${parameter.unit}: more probably lie beyond it`,
        remedy: value === limit ? undefined : { kind: 'values', values: { [key]: value } },
      },
    ];
  });
}

/** Two particles may fire the same strip or pixel, so repeats of up to this share of the hits get only a note. */
const USUAL_REPEATS = 0.04;

export function checkRepeats({ event, experiment, tracks }: Checked): Warning | undefined {
  const repeats = event.measurements.hits.duplicates;
  if (repeats && repeats > USUAL_REPEATS * event.measurements.hits.count)
    return {
      text: `${counted(repeats, 'repeated hits')} of the file ${repeats === 1 ? 'is' : 'are'} merged with the hits that they duplicate: rows were probably written twice, so check how the file was made`,
    };

  const { isCoarse, isParallel } = familyOf(experiment.detector).judging ?? {};
  const sorted = isCoarse || isParallel ? [] : tracks.toSorted((a, b) => a.phi - b.phi);
  const twins = sorted.filter((track, i) =>
    sorted
      .slice(i + 1, i + 4)
      .some((other) =>
        (['d0', 'z0', 'phi', 'theta', 'qop'] as const).every(
          (name) => Math.abs(track[name] - other[name]) <= sigmaOf(track, name),
        ),
      ),
  ).length;
  if (twins < Math.max(3, 0.05 * tracks.length)) return undefined;
  return {
    text: `${share(twins / tracks.length)} of the tracks duplicate another: the file probably has repeated hits, such as several steps in one sensor or raw pixels, which should be merged first`,
  };
}
