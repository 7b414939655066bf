// Decides which detector some points are in, and which layer each is on.

import { counted } from '../../event/counts.ts';
import {
  type Detector,
  distanceFromLayer,
  type Layer,
  MAX_LAYERS,
  nearestLayer,
  orderLayers,
  radiusOf,
  TOLERANCE,
} from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import { uniformField } from '../../event/field.ts';
import { findHintedLayers, findLayers, type Surface } from '../../event/layers/find.ts';
import { guessBeamSpot } from '../../event/layers/luminous.ts';
import { countTo, groupBy, quantile } from '../../event/lists.ts';
import { type LengthUnit, MILLIMETRES_PER, type Vector } from '../../event/units.ts';
import { aboutOf } from '../../experiments/catalogue.ts';
import { experimentOfDetector, familyOf, learnDetector } from '../../families/family.ts';
import { Misfits } from '../left-out.ts';
import { CUSTOM, type ReadOptions } from '../options.ts';
import { UnclearTable } from './columns.ts';
import type { Points } from './points.ts';

/** In mm, hardly any beam pipe is thinner; and in cm, no tracker is wider. */
const RADIUS = { min: 12, max: 400 };
/** Of a sample of hits with a detector's layer numbers, so many rows or such a share may lie off those layers. */
const NUMBERED = { sample: 2000, rows: 3, share: 0.05 };

export interface Placement {
  experiment: string;
  /** Where it is not the experiment's own. */
  detector?: Detector;
  /** For each point an index into the layers, or −1 for one that is only drawn. */
  layers: Int16Array;
  notes: string[];
  /** Of the few points that are off the detector. */
  warnings?: string[];
}

const countOf = ({ positions }: Points): number => positions.length / 3;

function pointAt({ positions }: Points, point: number, scale = 1): Vector {
  return [scale * positions[3 * point], scale * positions[3 * point + 1], scale * positions[3 * point + 2]];
}

function liesOn(points: Points, detector: Detector, scale = 1): boolean {
  return !!familyOf(detector).placing?.recognises?.(detector, countOf(points), (i) => pointAt(points, i, scale));
}

/** The unit in which the points would lie on a detector, if that is not the one in which they were read. */
function betterUnit(points: Points, detector: Detector, { lengthUnit = 'mm' }: ReadOptions): LengthUnit | undefined {
  return (Object.keys(MILLIMETRES_PER) as LengthUnit[]).find(
    (unit) => unit !== lengthUnit && liesOn(points, detector, MILLIMETRES_PER[unit] / MILLIMETRES_PER[lengthUnit]),
  );
}

function wrongUnit(place: string, doubt: string, lengthUnit: LengthUnit): UnclearTable {
  return new UnclearTable(place, doubt, `--length-unit ${lengthUnit}`, { lengthUnit });
}

function numberingOf({ layers }: Detector): Map<number, number> {
  return new Map(
    layers.flatMap(({ volumeId, layerId, isPassive }, index) =>
      isPassive ? [] : [[volumeId * 2 ** 20 + layerId, index]],
    ),
  );
}

function numberOf({ volumes, layers }: Points, point: number): number {
  return (volumes?.[point] ?? 0) * 2 ** 20 + (layers?.[point] ?? 0);
}

/** Indices spread evenly over the points. */
function sampleOf(points: Points): number[] {
  const step = Math.ceil(countOf(points) / NUMBERED.sample) || 1;
  return countTo(Math.ceil(countOf(points) / step)).map((i) => i * step);
}

/** Whether the file numbers its layers as the detector does: its first row, or most of them. */
function hasNumbersOf(points: Points, detector: Detector): boolean {
  if (!points.volumes || !points.layers) return false;
  const [numbering, sample] = [numberingOf(detector), sampleOf(points)];
  const isKnown = (point: number): boolean => numbering.has(numberOf(points, point));
  return isKnown(0) || 2 * sample.filter(isKnown).length > sample.length;
}

/**
 * The detector whose layers have the file's numbers and hold its hits. Numbers alone prove nothing, as detectors share
 * them. One that fits but for a few rows, or in another unit, is still chosen, so that the error can say so.
 */
function numberedDetector(points: Points, { detectors, lengthUnit = 'mm' }: ReadOptions): string | undefined {
  const sample = sampleOf(points);
  const scales = Object.values(MILLIMETRES_PER).map((size) => size / MILLIMETRES_PER[lengthUnit]);
  const fitting = Object.entries(detectors).flatMap(([name, detector]) => {
    if (!hasNumbersOf(points, detector)) return [];
    const numbering = numberingOf(detector);
    const isStray = (point: number, scale: number): boolean => {
      const layer = detector.layers[numbering.get(numberOf(points, point)) ?? -1];
      return !layer || !(distanceFromLayer(layer, pointAt(points, point, scale)) <= TOLERANCE.usual);
    };
    const strays = Math.min(...scales.map((scale) => sample.filter((point) => isStray(point, scale)).length));
    const few = Math.min(Math.max(NUMBERED.rows, NUMBERED.share * sample.length), 0.5 * sample.length);
    return strays <= (leavesOthers(detector) ? 0.9 * sample.length : few) ? [{ name, strays }] : [];
  });
  return fitting.sort((a, b) => a.strays - b.strays)[0]?.name;
}

/** For a detector that `leavesOthers`, or is partial. */
function placeSome(points: Points, name: string, detector: Detector, options: ReadOptions): Int16Array {
  const { layers } = detector;
  const placed = new Int16Array(countOf(points)).map((_, i) => {
    const point = pointAt(points, i);
    const index = nearestLayer(layers, point);
    return distanceFromLayer(layers[index], point) <= TOLERANCE.usual ? index : -1;
  });
  if (10 * placed.filter((layer) => layer >= 0).length >= placed.length) return placed;
  const doubt = `hardly any hit lies ${detector.isPartial ? "on the detector's layers" : `in the ${name} chamber`}`;
  const unit = betterUnit(points, detector, options);
  if (unit) throw wrongUnit(points.file, `${doubt}, and most do if the length unit is ${unit}`, unit);
  throw new InputError(`${points.file}: ${doubt}: check the length unit`);
}

/** Whether the hits on none of its layers are by design not its own, and so no part of the truth either. */
export function leavesOthers(detector: Detector): boolean {
  return !!familyOf(detector).placing?.leavesOthers || !!aboutOf(detector.chain ?? '')?.dialect?.partial;
}

function placeIn(
  points: Points,
  name: string,
  detector: Detector,
  options: ReadOptions,
): Pick<Placement, 'layers' | 'warnings'> {
  if (leavesOthers(detector) || detector.isPartial) return { layers: placeSome(points, name, detector, options) };
  const numbering = hasNumbersOf(points, detector) ? numberingOf(detector) : undefined;
  const misfits = new Misfits(points.file);
  let first: { place: string; doubt: string; isFar: boolean } | undefined;
  const layers = new Int16Array(countOf(points)).map((_, i) => {
    const point = pointAt(points, i);
    const index = numbering ? numbering.get(numberOf(points, i)) : nearestLayer(detector.layers, point);
    const layer = detector.layers[index ?? -1];
    const distance = layer && distanceFromLayer(layer, point);
    if (distance <= TOLERANCE.far) return index as number;
    misfits.add(() => {
      const place = `${points.file}, ${points.placeOf(i)}`;
      const doubt = layer
        ? `the hit lies ${distance.toPrecision(4)} mm from the ${name} layer "${layer.name}"`
        : `the ${name} detector has no layer ${points.layers?.[i]} in volume ${points.volumes?.[i]}`;
      first ??= { place, doubt, isFar: !!layer };
      return `${place}: ${doubt}`;
    });
    return -1;
  });
  if (!first?.isFar || misfits.areFew(layers.length)) return { layers, warnings: misfits.warnings(layers.length) };
  const { place, doubt } = first;
  const unit = betterUnit(points, detector, options);
  if (unit) throw wrongUnit(place, `${doubt}, and all the hits fit if the length unit is ${unit}`, unit);
  throw new InputError(
    `${place}: ${doubt}: check it and the length unit${name === CUSTOM ? '' : `, or choose the experiment ${CUSTOM}`}`,
  );
}

/** What is not in the file is guessed as for silicon: pixels inside, and ever longer strips further out. */
function layerOf({ members, ...surface }: Surface, points: Points): Omit<Layer, 'name' | 'layerId'> {
  const { errors = {} } = points;
  const typical = (column?: number[]): number | undefined =>
    (column &&
      quantile(
        members.map((hit) => column[hit]),
        0.5,
      )) ||
    undefined;
  const radius = quantile(
    members.map((hit) => radiusOf(pointAt(points, hit))),
    0.5,
  );
  const along = typical(surface.shape === 'disc' ? errors.errorR : errors.errorZ) ?? typical(errors.error);
  const rounded = (value: number, digits = 2): number => Number(value.toPrecision(digits));
  return {
    shape: surface.shape,
    position: rounded(surface.position, 6),
    low: rounded(surface.low, 6),
    high: rounded(surface.high, 6),
    halfDepth: rounded(surface.halfDepth, 3),
    sigmaU: rounded(typical(errors.error) ?? 0.015 + 5e-5 * radius),
    sigmaV: rounded(along ?? Math.min(3, 0.015 + 4e-6 * radius ** 2)),
    material: 0.02,
    leastCosine: 0.5,
    lossScale: 1,
    volumeId: 0,
  };
}

function groupsOf(points: Points): number[][] | undefined {
  if (!points.layers?.some((_, i) => numberOf(points, i) !== numberOf(points, 0))) return undefined;
  const groups = groupBy(countTo(countOf(points)), (i) => numberOf(points, i));
  return groups.size <= MAX_LAYERS ? [...groups.values()] : undefined;
}

/** A detector of the surfaces, with each point on its own. */
export function placeOnSurfaces(points: Points, surfaces: Surface[], field: number): Placement {
  if (surfaces.length > MAX_LAYERS)
    throw new InputError(
      `${points.file}: the hits lie on ${surfaces.length} surfaces, and a detector has at most ${MAX_LAYERS}`,
    );
  const ordered = orderLayers(surfaces);
  const ofShape = (shape: string): Surface[] => ordered.filter((surface) => surface.shape === shape);
  const layers = new Int16Array(countOf(points)).fill(-1);
  for (const [index, { members }] of ordered.entries()) for (const point of members) layers[point] = index;
  const detector: Detector = {
    layers: ordered.map((surface, layerId) => ({
      ...layerOf(surface, points),
      name: `${surface.shape} ${ofShape(surface.shape).indexOf(surface) + 1}`,
      layerId,
    })),
    field: uniformField(field),
    beamSpot: guessBeamSpot(points.positions, ordered),
    isFound: true,
  };
  const shapes = [...new Set(ordered.map(({ shape }) => shape))].map((shape) =>
    counted(ofShape(shape).length, `${shape}s`),
  );
  const strays = layers.filter((layer) => layer < 0).length;
  const note = `Found ${shapes.join(' and ') || 'no layers'} from the hits${strays ? `, and ${counted(strays, 'unused hits')} on none` : ''}`;
  return { experiment: CUSTOM, detector, layers, notes: [note] };
}

function checkUnit(points: Points, options: ReadOptions): void {
  if (points.hasUnit || !countOf(points)) return;
  const radii = countTo(countOf(points)).map((i) => radiusOf(pointAt(points, i)));
  const [inner, outer] = [quantile(radii, 0.01), quantile(radii, 1)];
  for (const [name, detector] of Object.entries(options.detectors)) {
    const unit = countOf(points) > 20 && betterUnit(points, detector, options);
    if (unit) throw wrongUnit(points.file, `the hits lie on the ${name} detector if the length unit is ${unit}`, unit);
  }
  if (inner >= RADIUS.min || outer > RADIUS.max) return;
  const lengthUnit = outer < 5 ? 'm' : 'cm';
  const doubt = `hits come within ${inner.toPrecision(2)} of the beam, which looks like ${lengthUnit} and not mm`;
  throw new UnclearTable(points.file, doubt, `--length-unit ${lengthUnit}, or mm if it is`, { lengthUnit });
}

/** In the detector that the points themselves show. */
export function placeUnaided(points: Points, options: ReadOptions): Placement {
  const learnt = learnDetector(points, options.field);
  if (learnt) return { ...learnt, experiment: experimentOfDetector(learnt.detector) };
  if (options.experiment && options.experiment !== CUSTOM)
    throw new InputError(
      `${points.file}: the hits show no tracks of the experiment ${options.experiment}: describe the layers with --detector FILE`,
    );
  checkUnit(points, options);
  const field = options.field ?? points.usualField;
  if (field === undefined)
    throw new UnclearTable(
      points.file,
      'the hits are from no built-in detector, and its field is not known',
      '--field TESLA, or --detector FILE',
    );
  const { positions, hints } = points;
  const surfaces = hints ? findHintedLayers(positions, hints) : findLayers(positions, groupsOf(points));
  const found = placeOnSurfaces(points, surfaces, field);
  const alike = options.experiment !== CUSTOM && !points.isActs && lookalikeOf(points, options);
  if (alike)
    found.notes.push(
      `The hits also lie on the ${alike} detector: choose that experiment for its field map and material`,
    );
  return found;
}

function lookalikeOf(points: Points, { detectors }: ReadOptions): string | undefined {
  return Object.keys(detectors).find((name) => liesOn(points, detectors[name]));
}

/** In the user's detector or a built-in one. Nothing if the points are in neither. */
export function placeInKnown(points: Points, options: ReadOptions): Placement | undefined {
  const { detectors, detector, experiment = points.experiment } = options;
  if (detector) {
    const { layers, warnings } = placeIn(points, CUSTOM, detector, options);
    const strays = detector.isPartial ? layers.filter((layer) => layer < 0).length : 0;
    const notes = strays ? [`The detector has no layer for ${counted(strays, 'unused hits')}`] : [];
    return { experiment: experimentOfDetector(detector), detector, layers, notes, warnings };
  }
  if (experiment === CUSTOM) return undefined;
  // An experiment whose family can learn a detector also stands for the user's own of its kind.
  const named = detectors[experiment ?? ''];
  if (named && familyOf(named).placing?.learn && countOf(points) && !hasNumbersOf(points, named)) return undefined;
  const names = Object.keys(detectors);
  const numbered = experiment ?? (countOf(points) ? numberedDetector(points, options) : names[0]);
  // Someone who gives the field is describing a detector of their own.
  const name = numbered ?? ((options.field ?? points.usualField) === undefined && lookalikeOf(points, options));
  if (!name) return undefined;
  const numbers = points.volumes && points.layers ? 'layer numbers of their own' : 'no layer numbers';
  const notes = numbered ? [] : [`The hits have ${numbers}, and lie on the ${name} detector`];
  const partial = aboutOf(name)?.dialect?.partial;
  if (partial) notes.push(partial);
  const placed = placeIn(points, name, detectors[name], options);
  const own =
    points.usualField === undefined ? undefined : { ...detectors[name], field: uniformField(points.usualField) };
  return { experiment: name, detector: own, ...placed, notes };
}

export function placePoints(points: Points, options: ReadOptions): Placement {
  return placeInKnown(points, options) ?? placeUnaided(points, options);
}
