// The Circle Hough transform: see `shaders/wires/hough.wgsl`.
import circleLibrary from '../../../shaders/wires/circle.wgsl';
import listPeaks from '../../../shaders/wires/list_peaks.wgsl';
import markPeaks from '../../../shaders/wires/mark_peaks.wgsl';
import voteCircles from '../../../shaders/wires/vote_circles.wgsl';
import type { Product } from '../../engine/product.ts';
import type { HeatMap, Step, View } from '../../engine/stage.ts';
import { radiusOf } from '../../event/detector.ts';
import { hitPosition, timeSpanOf } from '../../event/event.ts';
import { countTo } from '../../event/lists.ts';
import { CURVATURE_PER_TESLA, wrapAngle } from '../../event/units.ts';
import { unpackAll } from '../../gpu/layout.ts';
import { emit } from '../../gpu/lists.ts';
import type { List } from '../../gpu/memory.ts';
import { strongest } from '../peaks.ts';
import { bunchBindings, MAX_DRIFT } from './bunches.ts';

export const CIRCLES: Product = { name: 'circles', kind: 'links', layout: circleLibrary.structs.Circle };

/** The cells of the maps that are in memory at once. */
const MOST_CELLS = 2 ** 23;
/** As in the shaders. */
const PEAKS_PER_ROW = 8;

interface Hough {
  angles: number;
  curvatures: number;
  mostCurvature: number;
  radius: number;
  frames: number;
}

function houghOf({
  detector: { layers, field },
  measurements,
  values,
}: Pick<View, 'detector' | 'measurements' | 'values'>): Hough {
  const [start, end] = timeSpanOf(measurements.hits);
  const radius = (layers[0].position + layers[layers.length - 1].position) / 2;
  return {
    angles: Math.round(360 / Number(values.angleStep)),
    curvatures: Number(values.curvatures),
    // No circle that is smaller reaches the map's radius.
    mostCurvature: Math.min((CURVATURE_PER_TESLA * Math.abs(field.strength)) / Number(values.minPt), 1.9 / radius),
    radius,
    frames: 1 + Math.ceil((end - start) / MAX_DRIFT),
  };
}

function vote(step: Step, hough: Hough, first: number, frames: number): List {
  const votes = step.scratchList('votes', 'u32', frames * hough.curvatures * hough.angles);
  step.run(voteCircles, frames * hough.curvatures, { ...bunchBindings(step), hough: { ...hough, first }, votes });
  return votes;
}

export function findByHough(step: Step, circles: List): void {
  const hough = houghOf(step);
  const peaks = step.scratch('circle peaks', hough.frames * hough.curvatures * PEAKS_PER_ROW);
  const atOnce = Math.ceil(MOST_CELLS / (hough.angles * hough.curvatures));
  for (let first = 0; first < hough.frames; first += atOnce) {
    const frames = Math.min(atOnce, hough.frames - first);
    step.run(markPeaks, frames * hough.curvatures, {
      hough: { ...hough, first },
      votes: vote(step, hough, first, frames),
      peaks,
    });
  }
  emit(step, listPeaks, hough.frames * hough.curvatures, circles, {
    ...bunchBindings(step),
    hough: { ...hough, first: 0 },
    peaks,
    circles,
  });
}

/** The frame at the time that is shown. */
export async function mapOfFrame(_: number | undefined, view: View): Promise<HeatMap | undefined> {
  if (view.values.method !== 'hough') return undefined;
  const {
    detector,
    measurements: { hits },
  } = view;
  const hough = houghOf(view);
  const { angles, curvatures, mostCurvature, radius } = hough;
  const [start] = timeSpanOf(hits);
  const frame = Math.max(0, Math.min(hough.frames - 1, Math.round(((view.time ?? start) - start) / MAX_DRIFT)));
  const time = start + frame * MAX_DRIFT;
  const votes = new Uint32Array(await view.compute((step) => vote(step, hough, frame, 1)));
  const turned = (angle: number): number => Math.PI + wrapAngle(angle - Math.PI);
  const voters = new Set(
    countTo(hits.count).filter(
      (hit) =>
        Math.abs((hits.times?.[hit] ?? 0) - time) <= MAX_DRIFT && !detector.layers[hits.layers[hit]].sensor?.stereo,
    ),
  );
  /** The azimuth for which a hit votes at a curvature, on one side of its wire. */
  const angleOf = (hit: number, curvature: number, side: number): number => {
    const point = hitPosition(hits, hit);
    const sine = (curvature * radiusOf(point)) / 2;
    const aside = (side * (hits.drifts?.[hit] ?? 0)) / (radiusOf(point) * Math.sqrt(1 - sine * sine));
    return Math.atan2(point[1], point[0]) - Math.asin(sine) + Math.asin((curvature * radius) / 2) + aside;
  };
  const circles = unpackAll<{ phi: number; curvature: number; time: number; votes: number }>(
    CIRCLES.layout,
    await view.read(CIRCLES),
  );
  const marks = circles
    .filter((circle) => Math.abs(circle.time - time) < 1)
    .map(({ phi, curvature, votes: height }) => {
      const x = turned(phi + Math.asin((curvature * radius) / 2));
      const isOn = (hit: number): boolean =>
        [-1, 1].some((side) => Math.abs(wrapAngle(angleOf(hit, curvature, side) - x)) < (2 * Math.PI) / angles);
      return { x, y: 1000 * curvature, height, hits: [...voters].filter(isOn) };
    });
  const y = {
    label: 'curvature (1/m)',
    low: -1000 * mostCurvature,
    binWidth: (2000 * mostCurvature) / curvatures,
    bins: curvatures,
  };
  return {
    title: hits.times ? `Hough votes about ${Math.round(time)} ns` : 'Hough votes',
    x: { label: `φ at r = ${Math.round(radius)} mm`, low: 0, binWidth: (2 * Math.PI) / angles, bins: angles },
    y,
    heights: Float32Array.from(votes),
    isLinear: true,
    marks: strongest(marks),
    curvesOf: (hit) =>
      (voters.has(hit) ? [-1, 1] : []).flatMap((side) => {
        const curve = countTo(41).map((i): [number, number] => [
          angleOf(hit, mostCurvature * (i / 20 - 1), side),
          y.low * (1 - i / 20),
        ]);
        // Drawn twice, a turn apart, so that it wraps.
        return [0, 2 * Math.PI].map((turn) => curve.map(([angle, own]): [number, number] => [angle + turn, own]));
      }),
  };
}
