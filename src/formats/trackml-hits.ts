import { type Detector, distanceFromLayer, type Layer } from '../event/detector.ts';
import { emptyHits, type Hits } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import type { Source } from './source.ts';
import { type Progress, Table } from './table.ts';

/** A hit further than this from its layer, in mm, means the wrong detector or the wrong unit. */
const TOLERANCE = 10;

export interface HitOptions {
  /** By experiment. The first that has the file's first layer is taken. */
  detectors: Record<string, Detector>;
  millimetresPerUnit: number;
  onProgress?: Progress;
}

function nearestLayer(layers: Layer[], point: Vector): number {
  const distances = layers.map((layer) =>
    layer.isPassive ? Number.POSITIVE_INFINITY : distanceFromLayer(layer, point),
  );
  return distances.indexOf(Math.min(...distances));
}

/** `hit_id,x,y,z,volume_id,layer_id`. Without ids, rows are numbered from 0; without layers, each hit takes the nearest. */
export async function readHits(source: Source, options: HitOptions): Promise<{ experiment: string; hits: Hits }> {
  const table = await Table.open(source, ['x', 'y', 'z']);
  const hasLayers = table.has('volume_id') && table.has('layer_id');
  const lineOfId = new Map<number, number>();
  const [positions, layerIndices]: number[][] = [[], []];
  let [experiment] = Object.keys(options.detectors);

  const findLayer = (point: Vector): number => {
    if (!hasLayers) return nearestLayer(options.detectors[experiment].layers, point);
    const [volume, layer] = [table.integer('volume_id'), table.integer('layer_id')];
    const matches = ({ volumeId, layerId, isPassive }: Layer): boolean =>
      volumeId === volume && layerId === layer && !isPassive;
    if (!lineOfId.size)
      experiment = Object.entries(options.detectors).find(([, d]) => d.layers.some(matches))?.[0] ?? experiment;
    const index = options.detectors[experiment].layers.findIndex(matches);
    return index < 0 ? table.fail(`the ${experiment} detector has no layer ${layer} in volume ${volume}`) : index;
  };

  table.forEachRow(() => {
    const id = table.has('hit_id') ? table.integer('hit_id') : lineOfId.size;
    if (lineOfId.has(id)) table.fail(`hit_id ${id} is also on line ${lineOfId.get(id)}`);
    const point = ['x', 'y', 'z'].map((axis) => table.number(axis) * options.millimetresPerUnit) as Vector;
    const index = findLayer(point);
    const layer = options.detectors[experiment].layers[index];
    const distance = distanceFromLayer(layer, point);
    if (!(distance <= TOLERANCE)) {
      table.fail(
        `the hit lies ${distance.toPrecision(4)} mm from the ${experiment} layer "${layer.name}": check it and the length unit`,
      );
    }
    lineOfId.set(id, table.line);
    positions.push(...point);
    layerIndices.push(index);
  }, options.onProgress);

  const hits = emptyHits(lineOfId.size);
  hits.ids.set([...lineOfId.keys()]);
  hits.positions.set(positions);
  hits.layers.set(layerIndices);
  return { experiment, hits };
}
