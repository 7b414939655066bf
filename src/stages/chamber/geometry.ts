import type { Step } from '../../engine/stage.ts';
import { chamberOf } from '../../event/chamber.ts';

/** A search enters each column apart and runs along it, and a slot is several times as long as it is wide. */
const BINS_PER_COLUMN = 6;

/** The `Chamber` of `shaders/chamber/chamber.wgsl`, with about two cells for each hit. */
export function chamberUniform({ detector, measurements }: Step): { cells: number } {
  const chamber = chamberOf(detector);
  const slots = 2 * chamber.sectors * chamber.rows.length;
  const columns = Math.max(1, Math.round(Math.sqrt((2 * measurements.hits.count) / slots / BINS_PER_COLUMN)));
  const bins = BINS_PER_COLUMN * columns;
  const uniform = { ...chamber, rowCount: chamber.rows.length, columns, bins, cells: slots * columns * bins };
  return uniform;
}
