import { type Detector, MAX_SENSORS, SENSOR_KINDS, type Sensor, SHAPES, type Shape } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import { emptyHits, type Hits, hitsPerEvent, type Measurements } from '../event/event.ts';
import { memberOf, NONE, packAll, type Quad, quadOf, sizeOf } from '../gpu/layout.ts';
import type { Memory } from '../gpu/memory.ts';
import {
  BEAM,
  CELL_WORDS,
  DETECTOR,
  DRIFTS,
  FITTED,
  HITS,
  type ItemOf,
  MODULES,
  type Product,
  SAMPLE_WORDS,
  TIMES,
  TRACKS,
} from './product.ts';
import type { Output } from './stage.ts';

/** A layer's place in the hit grid. */
interface LayerBins {
  firstBin: number;
  rows: number;
  columns: number;
  /** A layer with no hits at all is taken to be switched off, so that crossing it is no hole. */
  isEmpty: boolean;
}

export function inQuads(values: number[], padding: number): Quad[] {
  return Array.from({ length: Math.ceil(values.length / 4) }, (_, quad) => quadOf(values.slice(4 * quad), padding));
}

/** The hit grid of a batch of events. */
export interface Grid {
  /** By event, then by layer. */
  bins: LayerBins[];
  /** The first hit of each event. */
  starts: number[];
  /** See `Cutout`. */
  coverage?: number[];
}

const POINTS: Sensor = { kind: 'points', pitch: 0, stereo: 0, length: 0 };

/** The `Detector` of `shaders/lib/detector.wgsl`. */
export function detectorUniform({ layers, field }: Detector, grid?: Grid): ItemOf<typeof DETECTOR> {
  const quads = (shape: Shape): Quad[] =>
    inQuads(
      layers.filter((layer) => layer.shape === shape).map(({ position }) => position),
      1e18,
    );
  const { bins, starts } = grid ?? {
    bins: layers.map(() => ({ firstBin: 0, rows: 1, columns: 1, isEmpty: false })),
    starts: [0],
  };
  return {
    radii: quads('cylinder'),
    discs: quads('disc'),
    layers: layers.map((layer, index) => ({
      ...layer,
      shape: SHAPES.indexOf(layer.shape),
      index,
      coverage: grid?.coverage?.[index] ?? 1,
    })),
    sensors: layers.slice(0, MAX_SENSORS).map(({ side, sensor = POINTS }) => ({
      ...sensor,
      kind: SENSOR_KINDS.indexOf(sensor.kind),
      side: side === undefined ? [0, 0] : [Math.cos(side), Math.sin(side)],
    })),
    bins: inQuads(
      bins.flatMap(({ firstBin, rows, columns, isEmpty }, i) => [
        firstBin,
        columns * 2 ** 13 + 2 * rows + Number(layers[i % layers.length].isPassive || isEmpty),
      ]),
      0,
    ),
    eventStarts: inQuads(starts.slice(1), NONE),
    layerCount: layers.length,
    eventCount: starts.length,
    fieldProfile: field.profile,
    fieldCentre: field.centre,
    fieldStrength: field.dipole ? 0 : field.strength,
    dipole: field.dipole ? [field.strength, ...field.dipole] : [0, 0, 0],
    isForward: !!field.dipole,
    fieldReach: field.reach,
    cylinderCount: layers.filter(({ shape }) => shape === 'cylinder').length,
    discCount: layers.filter(({ shape }) => shape === 'disc').length,
  };
}

const STRIDE = sizeOf(HITS.layout) / 4;
const [POSITION, LAYER] = ['position', 'layer'].map((name) => memberOf(HITS.layout, name).offset / 4);

function packHits({ count, positions, layers }: Hits, detector: Detector): ArrayBuffer {
  const shifts = detector.layers.map(({ shift = [0, 0, 0] }) => shift);
  const floats = new Float32Array(count * STRIDE);
  const words = new Uint32Array(floats.buffer);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++)
      floats[i * STRIDE + POSITION + axis] = positions[3 * i + axis] - shifts[layers[i]][axis];
    words[i * STRIDE + LAYER] = layers[i];
  }
  return floats.buffer;
}

export function unpackHits(bytes: ArrayBuffer): Hits {
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  const hits = emptyHits(words.length / STRIDE);
  for (let i = 0; i < hits.count; i++) {
    for (let axis = 0; axis < 3; axis++) hits.positions[3 * i + axis] = floats[i * STRIDE + POSITION + axis];
    hits.layers[i] = words[i * STRIDE + LAYER];
  }
  return hits;
}

/** What a chain starts from, for an event of this kind. */
export function inputsOf({ hits, tracks, readout }: Measurements): Product[] {
  const raw = readout && { cells: [CELL_WORDS, MODULES], samples: [SAMPLE_WORDS] }[readout.kind];
  return [
    DETECTOR,
    BEAM,
    ...(tracks ? [TRACKS] : (raw ?? [HITS, ...(hits.times ? [TIMES] : []), ...(hits.drifts ? [DRIFTS] : [])])),
  ];
}

/** The products that exist before any stage has run. */
export function uploadEvent(memory: Memory, detector: Detector, measurements: Measurements): Output[] {
  const { hits, tracks = [], readout, beamSpot = detector.beamSpot } = measurements;
  const unknown = { chi2: 0, ndf: 0, status: FITTED, passIndex: 0, hits: [NONE] };
  const contents = new Map<Product, () => unknown[] | ArrayBuffer>([
    [DETECTOR, () => [detectorUniform(detector)]],
    [BEAM, () => hitsPerEvent(measurements).map(() => beamSpot)],
    [HITS, () => packHits(hits, detector)],
    [TIMES, () => hits.times?.slice().buffer ?? []],
    [DRIFTS, () => hits.drifts?.slice().buffer ?? []],
    [TRACKS, () => tracks.map((track) => ({ ...unknown, ...track }))],
    [CELL_WORDS, () => readout?.words.buffer ?? []],
    [SAMPLE_WORDS, () => readout?.words.buffer ?? []],
    [MODULES, () => readout?.modules ?? []],
  ]);
  return inputsOf(measurements).map((product) => {
    const content = contents.get(product)?.() ?? [];
    const bytes = Array.isArray(content) ? packAll(product.layout, content) : content;
    const [count, limit] = [bytes.byteLength / sizeOf(product.layout), memory.limit(product.layout)];
    if (count > limit) throw new InputError(`the event has ${count} ${product.name}, and WebGPU can hold ${limit}`);
    return { product, list: memory.upload(product.name, product.layout, bytes) };
  });
}
