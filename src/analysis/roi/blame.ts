import { OUTSIDE_CUTS } from '../../engine/product.ts';
import { labelledHits } from '../../event/event.ts';
import { isWithin } from '../../event/roi.ts';
import { etaOf } from '../../event/units.ts';
import type { Loss, Scene } from '../losses.ts';
import { MATCHING_RULES } from '../rules.ts';

/** No cut would bring back a particle whose hits were cut away, or whose track was fitted as pointing elsewhere. */
export function blameRoi({ runner, result, truth, matching }: Scene, losses: Loss[]): void {
  const { bounds } = runner.measurements.cutout ?? {};
  if (!bounds) return;
  for (const loss of losses) {
    const [kept, all] = [matching.hitsOfParticle[loss.particle].length, labelledHits(truth, loss.particle)];
    const [taker] = loss.takers;
    const track = taker && 2 * taker.hits > kept ? result.tracks[taker.track] : undefined;
    const isAstray = track?.status === OUTSIDE_CUTS && !isWithin(bounds, { eta: etaOf(track.theta), phi: track.phi });
    if (isAstray || (kept < all && (kept < 3 || kept <= MATCHING_RULES[matching.rule].completeness * all)))
      Object.assign(loss, { cause: 'outside', blame: undefined, pass: undefined, brokenAt: undefined });
  }
}
