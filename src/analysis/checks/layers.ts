// The fit against the detector's description: a layer that is missed or shifted, and the size of the hit errors.
import { parametersOf } from '../../engine/chain.ts';
import { trackOfEachHit } from '../../engine/result.ts';
import { isFieldOff } from '../../event/field.ts';
import { quantile } from '../../event/lists.ts';
import { type Checked, only, rounded, share, type Warning } from './warning.ts';

const MIN_HITS = 30;
/** A layer is missed if the share of its hits that are on tracks is this small beside the usual layer's. */
const MISSED = 0.25;
/** A layer is shifted if its mean pull is this large, and this many standard errors. */
const SHIFTED = { pull: 1, significance: 6 };
/** A track with this χ²/ndf is a fake, whose pulls would outweigh those of a whole layer. */
const WILD_CHI2 = 100;
const CHI2 = { low: 0.012, high: 2, minDegrees: 40 };

interface Tally {
  name: string;
  hits: number;
  used: number;
  /** For a shift along x, y, φ and the layer's extent: the sums of pull × slope, and of slope². */
  sums: number[];
  weights: number[];
}

function tallyLayers({ event, experiment, result }: Checked): Tally[] {
  const { count, layers, positions } = event.measurements.hits;
  const owners = trackOfEachHit(result.tracks, count);
  const unfitted = new Set(
    result.tracks.flatMap(({ hits, further, chi2, ndf }) =>
      chi2 > WILD_CHI2 * ndf ? hits : further ? hits.slice(-further) : [],
    ),
  );
  const tallies = experiment.detector.layers.map(
    ({ name }): Tally => ({ name, hits: 0, used: 0, sums: [0, 0, 0, 0], weights: [0, 0, 0, 0] }),
  );
  for (let hit = 0; hit < count; hit++) {
    const tally = tallies[layers[hit]];
    tally.hits++;
    if (owners[hit] < 0) continue;
    tally.used++;
    const radius = Math.hypot(positions[3 * hit], positions[3 * hit + 1]) || 1;
    for (let way = 0; result.residuals && !unfitted.has(hit) && way < 4; way++) {
      const slope = way < 2 ? positions[3 * hit + 1 - way] / radius : 1;
      tally.sums[way] += slope * result.residuals[4 * hit + (way < 3 ? 2 : 3)];
      tally.weights[way] += slope * slope;
    }
  }
  return tallies.filter(({ hits }) => hits >= MIN_HITS);
}

/** A shifted layer pulls the fit, and with it its neighbours' pulls. Its own are the most significant. */
export function checkLayers(checked: Checked): Warning | undefined {
  const tallies = tallyLayers(checked);
  const usual = quantile(
    tallies.map(({ used, hits }) => used / hits),
    0.5,
  );
  const missed = tallies.find(({ hits, used }) => 2 * hits >= checked.tracks.length && used < MISSED * usual * hits);
  // About a region of interest, the hits that no track of it takes are more in some layers than in others.
  if (missed && usual > 0.5 && !checked.event.measurements.cutout)
    return {
      text: `${only(missed.used / missed.hits)} of the hits of the layer "${missed.name}" are on tracks, against ${share(usual)} in most layers: it is probably misaligned, or noisy`,
      remedy: { kind: 'resolution', factor: 100, layer: missed.name },
    };
  const [worst] = tallies
    // The few hits that tracks take in a layer that they mostly miss are no fair sample.
    .filter(({ hits, used }) => 2 * used >= MIN_HITS && used >= MISSED * usual * hits)
    .flatMap(({ name, sums, weights }) =>
      sums.map((sum, way) => ({
        name,
        pull: Math.abs(sum) / weights[way],
        significance: Math.abs(sum) / Math.sqrt(weights[way]),
      })),
    )
    .filter(({ pull, significance }) => pull > SHIFTED.pull && significance > SHIFTED.significance)
    .sort((a, b) => b.significance - a.significance);
  return (
    worst && {
      text: `the hits of the layer "${worst.name}" lie ${rounded(worst.pull)}σ to one side of their tracks: it is probably misaligned`,
      remedy: { kind: 'resolution', factor: 20, layer: worst.name },
    }
  );
}

export function checkChi2({ event, experiment, values, tracks }: Checked): Warning | undefined {
  const fitted = event.measurements.tracks ? [] : tracks.filter(({ ndf }) => ndf > 0);
  if (fitted.length < 10 || fitted.reduce((sum, { ndf }) => sum + ndf, 0) < CHI2.minDegrees) return undefined;
  // The median of χ²/ndf is below 1 by this much (Wilson and Hilferty).
  const typical = quantile(
    fitted.map(({ chi2, ndf }) => chi2 / ndf / (1 - 2 / (9 * ndf)) ** 3),
    0.5,
  );
  const found = `the tracks' χ²/ndf is typically ${rounded(typical)}, and should be near 1`;
  const [assumed] = [...parametersOf(experiment.chain)].filter(([, { needs }]) => needs === 'no field');
  if (
    assumed?.[1].kind === 'number' &&
    isFieldOff(experiment.detector.field) &&
    (typical > CHI2.high || typical < CHI2.low)
  ) {
    const [key, { min, max }] = assumed;
    const momentum = Math.min(max, Math.max(min, rounded(Number(values[key]) / Math.sqrt(typical))));
    return {
      text: `${found}: with no field the scattering is sized for ${values[key]} GeV, and the particles are probably ${typical > 1 ? 'softer; or the hits are less precise than assumed, or there is a field' : 'stiffer'}`,
      remedy: { kind: 'values', values: { [key]: momentum } },
    };
  }
  // The cuts hide the worst hits, so the errors are off by more than the root of it.
  if (typical > CHI2.high)
    return {
      text: `${found}: the hits are probably less precise than assumed, or the material or the field is too small`,
      remedy: { kind: 'resolution', factor: rounded(Math.min(typical, 20)) },
    };
  if (typical >= CHI2.low || event.isCalibrated) return undefined;
  // A truth with momenta would already have shown a wrong unit.
  return event.lengthUnit === 'mm' && !event.truth?.particles[0]?.birth
    ? { text: `${found}: lengths are probably in cm, or the field is too weak`, remedy: { kind: 'unit', unit: 'cm' } }
    : {
        text: `${found}: the hits are probably more precise than assumed, or the material is too large`,
        remedy: { kind: 'resolution', factor: rounded(Math.max(Math.sqrt(typical), 0.01)) },
      };
}
