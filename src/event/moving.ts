// Puts an event's hits on the layers of an edited detector.
import { type Detector, distanceFromLayer, type Layer, nearestLayer, TOLERANCE } from './detector.ts';
import { type CollisionEvent, emptyHits, type Hits, NOISE, type Truth, UNLABELLED } from './event.ts';
import { countTo } from './lists.ts';
import type { Vector } from './units.ts';

type Column = Float32Array | Float64Array | Int32Array;

/** The values of these hits, `width` for each. Hits past the end of `first` are those of `rest`. */
function gather<Of extends Column>(hits: number[], first: Of, rest?: Of, width = 1, absent = 0): Of {
  const values = new (first.constructor as new (length: number) => Of)(width * hits.length);
  for (let at = 0; at < values.length; at++) {
    const from = width * hits[Math.floor(at / width)] + (at % width);
    values[at] = first[from] ?? rest?.[from - first.length] ?? absent;
  }
  return values;
}

function gatherRepeats(hits: number[], repeats?: Map<number, number[]>): Map<number, number[]> | undefined {
  return repeats && new Map(hits.flatMap((hit, i) => (repeats.has(hit) ? [[i, repeats.get(hit) ?? []]] : [])));
}

/** Points, in this order. */
export function someHits(hits: Hits, kept: number[]): Hits {
  const own = emptyHits(kept.length);
  for (let i = 0; i < kept.length; i++) {
    for (let axis = 0; axis < 3; axis++) own.positions[3 * i + axis] = hits.positions[3 * kept[i] + axis];
    own.ids[i] = hits.ids[kept[i]];
    own.layers[i] = hits.layers[kept[i]];
  }
  return {
    ...own,
    times: hits.times && gather(kept, hits.times),
    variances: hits.variances && gather(kept, hits.variances, undefined, 2),
    repeats: gatherRepeats(kept, hits.repeats),
    duplicates: hits.duplicates && Math.round((hits.duplicates * kept.length) / hits.count),
  };
}

/** The truth of these hits alone. Hits past the end of `truth` are those of `rest`. */
export function truthOfHits(truth: Truth, hits: number[], rest?: Truth): Truth {
  const { labels, otherLabels, weights, crossings, repeats } = truth;
  return {
    ...truth,
    labels: gather(hits, labels, rest?.labels, 1, UNLABELLED),
    otherLabels: otherLabels && gather(hits, otherLabels, rest?.otherLabels, 1, NOISE),
    weights: weights && gather(hits, weights, rest?.weights),
    crossings: crossings && gather(hits, crossings, rest?.crossings, 6),
    repeats: gatherRepeats(hits, repeats),
  };
}

/** Hits that leave the layers still count against their particles. */
export function movedTruth(truth: Truth, used: number[], left: number[], rest?: Truth): Truth {
  const own = truth.labels.length;
  const unused = {
    hits: truth.unused?.hits.slice() ?? new Int32Array(truth.particles.length),
    weight: truth.unused?.weight ?? 0,
  };
  for (const [hits, by] of [
    [left.filter((hit) => hit < own), 1],
    [used.filter((hit) => hit >= own), -1],
  ] as const) {
    const { labels, weights = [] } = truthOfHits(truth, hits, rest);
    for (const label of labels) if (label >= 0) unused.hits[label] += by;
    for (const weight of weights) unused.weight += by * weight;
  }
  return { ...truthOfHits(truth, used, rest), unused };
}

const isSamePlace = (a: Layer, b: Layer): boolean =>
  (['name', 'shape', 'position', 'low', 'high', 'halfDepth', 'isPassive'] as const).every((key) => a[key] === b[key]);

/** Whether an event's hits can go to other layers. Those that the chain makes of a raw readout cannot. */
export function canMoveHits({ measurements: { readout, hits } }: CollisionEvent): boolean {
  return !readout && !hits.drifts && hits.count > 0;
}

/**
 * The event in `detector`, which was made from `before`. A hit keeps the layer of its name unless that has moved away
 * from it. It then takes the nearest, as an unused hit does, and is unused if none is near.
 */
export function inDetector(event: CollisionEvent, before: Detector, detector: Detector): CollisionEvent {
  const { layers } = detector;
  const isAlike =
    layers.length === before.layers.length && layers.every((own, i) => isSamePlace(own, before.layers[i]));
  if (isAlike || !canMoveHits(event)) return { ...event, detector };

  const { measurements, unused = new Float32Array(), unusedRows, truth } = event;
  const { hits } = measurements;
  const all = countTo(hits.count + unused.length / 3);
  const positions = gather(all, hits.positions, unused, 3);
  const namesakes = before.layers.map(({ name }) => layers.findIndex((own) => own.name === name && !own.isPassive));
  const layerOf = all.map((hit) => {
    if (!layers.length || (hit >= hits.count && !unusedRows)) return -1;
    const point: Vector = [positions[3 * hit], positions[3 * hit + 1], positions[3 * hit + 2]];
    const own = namesakes[hits.layers[hit]] ?? -1;
    const distance = own < 0 ? Number.POSITIVE_INFINITY : distanceFromLayer(layers[own], point);
    if (own >= 0 && distance <= distanceFromLayer(before.layers[hits.layers[hit]], point)) return own;
    const nearest = nearestLayer(layers, point);
    const least = distanceFromLayer(layers[nearest], point);
    return least > TOLERANCE.usual ? -1 : least < distance ? nearest : own;
  });
  const [used, left] = [all.filter((hit) => layerOf[hit] >= 0), all.filter((hit) => layerOf[hit] < 0)];
  const moved: Hits = {
    ...hits,
    count: used.length,
    ids: gather(used, hits.ids, unusedRows?.ids),
    positions: gather(used, positions, undefined, 3),
    layers: Uint16Array.from(used, (hit) => layerOf[hit]),
    times: hits.times && gather(used, hits.times, unusedRows?.times),
    // A hit that was unused has none of its own.
    variances:
      hits.variances && used.every((hit) => hit < hits.count) ? gather(used, hits.variances, undefined, 2) : undefined,
    repeats: gatherRepeats(used, hits.repeats),
  };
  return {
    ...event,
    detector,
    measurements: { ...measurements, hits: moved },
    unused: left.length ? gather(left, positions, undefined, 3) : undefined,
    unusedRows:
      left.length && (unusedRows || !unused.length)
        ? {
            ids: gather(left, hits.ids, unusedRows?.ids),
            times: hits.times && gather(left, hits.times, unusedRows?.times),
            truth: truth && truthOfHits(truth, left, unusedRows?.truth),
          }
        : undefined,
    truth: truth && movedTruth(truth, used, left, unusedRows?.truth),
  };
}
