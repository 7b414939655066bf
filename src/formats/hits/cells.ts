// Packs TrackML's cells into the words that a detector would read out: see `shaders/tracking/cell_words.wgsl`.
import { InputError } from '../../event/errors.ts';
import type { Hits } from '../../event/event.ts';
import type { Module, Readout } from '../../event/readout.ts';
import { Misfits } from '../left-out.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { Table } from '../table/table.ts';
import { readSensors } from './modules.ts';

const CHANNELS = 2048;
const MAX_CHARGE = 511;
const HEADER = 2 ** 31;

export interface Cell {
  module: number;
  channels: [number, number];
  value: number;
  hit: number;
}

/** In order of module and channel. Cells on one channel are summed, as a sensor would. */
export function packCells(cells: Cell[], modules: Module[]): { readout: Readout; hitOfItem: Int32Array } {
  const addressOf = ({ module, channels }: Cell): number => (module * CHANNELS + channels[0]) * CHANNELS + channels[1];
  const merged: Cell[] = [];
  for (const cell of cells.toSorted((a, b) => addressOf(a) - addressOf(b) || b.value - a.value)) {
    const last = merged.at(-1);
    if (last && addressOf(last) === addressOf(cell)) last.value += cell.value;
    else merged.push({ ...cell });
  }
  const fullScale = merged.reduce((most, { value }) => Math.max(most, value), 1e-30);
  const words = merged.flatMap(({ module, channels, value }, i) => {
    const word = (channels[0] << 20) | (channels[1] << 9) | Math.max(1, Math.round((MAX_CHARGE * value) / fullScale));
    return module === merged[i - 1]?.module ? word : [HEADER + module, word];
  });
  return {
    readout: { kind: 'cells', words: Uint32Array.from(words), modules },
    hitOfItem: Int32Array.from(merged, ({ hit }) => hit),
  };
}

/** @param moduleKeys for each hit, its "volume,layer,module". That is all that a cell takes from its hit. */
export async function readCells(
  files: { cells: Source; modules: Source },
  hits: Hits,
  moduleKeys: string[],
  options: ReadOptions,
): Promise<ReturnType<typeof packCells> & { warnings: string[] }> {
  const sensors = await readSensors(files.modules, { lengthUnit: options.lengthUnit, forCells: true });
  const indices = new Map<string, number>();
  const modules: Module[] = [];
  const hitOfId = new Map(Array.from(hits.ids, (id, hit) => [id, hit]));
  for (const [hit, key] of moduleKeys.entries()) {
    const sensor = sensors.get(key);
    if (!sensor)
      throw new InputError(
        `${files.modules.name}: no row has the volume, layer and module ${key} of hit ${hits.ids[hit]}`,
      );
    if (!indices.has(key)) indices.set(key, modules.push({ ...sensor, layer: hits.layers[hit] }) - 1);
  }
  const table: Table = await Table.open(files.cells, ['hit_id', 'ch0', 'ch1', 'value']);
  const cells: Cell[] = [];
  const misfits = new Misfits(table.file);
  const misfit = (cause: string): void => misfits.add(() => `${table.file}, line ${table.line}: ${cause}`);
  let rows = 0;
  table.forEachRow(() => {
    rows++;
    const hit = hitOfId.get(table.integer('hit_id'));
    if (hit === undefined) return misfit(`no hit has the hit_id ${table.text('hit_id')}`);
    const module = indices.get(moduleKeys[hit]) as number;
    const { halfSize, pitch } = modules[module];
    const channels: [number, number] = [table.integer('ch0'), table.integer('ch1')];
    const off = channels.findIndex(
      (channel, axis) =>
        channel < 0 || channel >= Math.min(CHANNELS, Math.ceil((2 * halfSize[axis]) / pitch[axis]) + 1),
    );
    if (off >= 0) return misfit(`ch${off} is ${channels[off]}, which is off the module ${moduleKeys[hit]}`);
    const value = table.number('value');
    if (value < 0) table.fail(`value is ${value}, and a charge cannot be negative`);
    cells.push({ module, channels, value, hit });
  }, options.onProgress);
  const leftOut = [...table.warnings, ...misfits.warnings(rows, ', so the cells are from another event')];
  if (hits.count && !cells.length) throw new InputError(`${files.cells.name}: there are no cells under the header`);
  const covered = new Set(cells.map(({ hit }) => hit));
  const bare = hits.ids.filter((_, hit) => !covered.has(hit));
  const warnings = bare.length
    ? [
        `${files.cells.name} has no cells for ${bare.length} of the ${hits.count} hits, the first being hit ${bare[0]}, so those are left out`,
      ]
    : [];
  return { ...packCells(cells, modules), warnings: [...leftOut, ...warnings] };
}
