import kernel from '../../../shaders/tracking/fitting/cut_to_roi.wgsl';
import type { Step } from '../../engine/stage.ts';
import type { List } from '../../gpu/memory.ts';

/** Where the event was cut to a region of interest, leaves out the tracks of its margin. */
export function cutToRoi(step: Step, tracks: List): void {
  const { bounds } = step.measurements.cutout ?? {};
  if (!bounds) return;
  const [high, low] = [bounds.minEta, bounds.maxEta].map((eta) => Math.atan(Math.exp(-eta)));
  step.run(kernel, tracks, { tracks, roi: { middle: [bounds.phi, high + low], half: [bounds.halfPhi, high - low] } });
}
