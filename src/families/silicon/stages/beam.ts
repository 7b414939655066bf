import followTracklets from '../../../../shaders/silicon/follow_tracklets.wgsl';
import lineUpTracklets from '../../../../shaders/silicon/line_up_tracklets.wgsl';
import type { Pass } from '../../../engine/chain.ts';
import { BEAM, CANDIDATES, GRID_BINS, GRID_HITS, HITS } from '../../../engine/product.ts';
import { defineStage, type Stage } from '../../../engine/stage.ts';
import { flagsFor } from '../../../gpu/lists.ts';
import { beamParameters, findBeam } from '../../../tracking/beam.ts';
import { hitBindings } from '../../../tracking/grid.ts';
import { minCut } from '../../../tracking/parameters.ts';
import { stiffLinks, stiffTracklets } from './scouting.ts';

/** In mm. A thin target is shorter than a pair of hits can point. */
const MIN_Z0 = 30;
/** A beam beside the nominal one moves a track's z0 by its slope times the distance. This slope is allowed for. */
const SLOPE = 5;
/** The first hits to use, times the search radius in mm. With all, the time would grow as the square of the pile-up. */
const BUDGET = 4000;
/** The candidates are weighed by their scores, and not cut. */
const FOLLOWING = { maxChi2: 25, maxHoles: 1, scatteringScale: 1, minLayers: 3, minScore: 0, passIndex: 0 };

/** @param seeds the innermost pairs of layers. */
export function beamFinder(seeds: Pass['seeds']): Stage {
  return defineStage({
    name: 'beam',
    title: 'Beam line',
    summary: 'Finds where the beam runs, from the point that most stiff tracks pass. Later cuts on d0 are about it.',
    reads: [GRID_HITS, GRID_BINS, HITS],
    writes: [BEAM],
    mainParameters: 0,
    parameters: [
      ...beamParameters(8),
      minCut({
        name: 'minPt',
        label: 'Min pT',
        unit: 'GeV',
        needs: 'field',
        default: 0.4,
        min: 0.2,
        max: 10,
        help: 'Stiffer tracks point better, and are fewer.',
      }),
    ],
    takesBatches: true,
    encode(step) {
      const region = {
        ...step.settings,
        maxZ0: Math.max(MIN_Z0, 3 * step.beamSpot.size[2]) + SLOPE * step.settings.maxD0,
      };
      const grid = hitBindings(step);
      const hitCount = step.measurements.hits.count;
      const maxHits = Math.ceil(BUDGET / region.maxD0);
      const tracklets = stiffTracklets(step, stiffLinks(step, seeds, region, 4 * hitCount, maxHits), region, hitCount);
      const found = step.scratchEach('followed', CANDIDATES.layout, tracklets);
      step.run(followTracklets, tracklets, {
        ...grid,
        settings: FOLLOWING,
        tracklets,
        found,
        picking: { isOn: false, first: 0 },
        claims: step.scratch('claims', 1),
        flags: flagsFor(step, tracklets),
      });
      const followed = { hits: grid.hits, tracklets, trackletCount: tracklets.tally, candidates: found };
      findBeam(step, tracklets, (made) => step.run(lineUpTracklets, tracklets, { ...followed, ...made }));
    },
  });
}
