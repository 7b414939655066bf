import peaksLibrary from '../../shaders/lib/peaks.wgsl';
import findPeaksKernel from '../../shaders/vertexing/find_peaks.wgsl';
import type { Axis, Step } from '../engine/stage.ts';
import { emit } from '../gpu/lists.ts';
import type { List } from '../gpu/memory.ts';

export const PEAK = peaksLibrary.structs.Peak;

/** The bins that reach `minHeight` and are the highest within `reach` bins. There is a histogram for each event. */
export function findPeaks(
  step: Step,
  bins: List,
  axis: Axis,
  search: { minHeight: number; reach: number },
  into: List,
): void {
  emit(step, findPeaksKernel, bins, into, {
    bins,
    found: into,
    search: { ...axis, ...search, bins: bins.capacity / step.eventCount },
  });
}
