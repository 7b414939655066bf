import fitTracks from '../../../shaders/fitting/fit_tracks.wgsl';
import fitTracksScalar from '../../../shaders/fitting/fit_tracks_scalar.wgsl';
import kalman from '../../../shaders/lib/kalman.wgsl';
import { HITS, RESIDUALS, SELECTED, TRACKS, working } from '../../engine/product.ts';
import type { Stage } from '../../engine/stage.ts';
import { sizeOf } from '../../gpu/layout.ts';
import { concatenate, fill } from '../../gpu/lists.ts';
import { most, setting } from '../parameters.ts';

/** The selected candidates of all passes. Each became the track with the same index. */
export const FITTED_CANDIDATES = working('fitted candidates', SELECTED.layout);
/** Each track just inside its innermost hit. */
export const INNER_STATES = working('inner states', kalman.structs.Estimate);

export const fit: Stage = {
  name: 'fit',
  title: 'Track fit',
  summary: 'Fits each track to five helix parameters at the beam, with their covariance.',
  reads: [SELECTED, HITS],
  writes: [TRACKS, RESIDUALS, INNER_STATES, FITTED_CANDIDATES],
  parameters: [
    {
      kind: 'choice',
      name: 'method',
      label: 'Filter',
      default: 'kalman',
      options: { kalman: 'Full', scalar: 'Scalar' },
      help: 'The full filter smooths and removes outliers. The scalar one fits the two projections apart, and is faster.',
    },
    most({
      name: 'outlierChi2',
      label: 'Outlier χ²',
      default: 30,
      min: 2,
      max: 200,
      help: "The sum of a hit's two squared pulls, above which it is dropped and the track fitted again.",
    }),
    setting({
      name: 'maxOutliers',
      label: 'Outliers dropped',
      default: 2,
      min: 0,
      max: 5,
      scale: 'integer',
      help: 'The most hits that the fit drops from one track.',
    }),
    setting({
      name: 'scatteringScale',
      label: 'Scattering',
      unit: '×',
      default: 1,
      min: 0.2,
      max: 5,
      help: 'Multiplies the scattering angle that the fit expects at each layer.',
    }),
  ],
  encode(step) {
    const hits = step.read(HITS);
    const candidates = step.write(FITTED_CANDIDATES, hits.capacity / 7);
    concatenate(step, step.readAll(SELECTED), candidates);
    const residuals = step.writeEach(RESIDUALS, hits);
    fill(step, residuals, (hits.capacity * sizeOf(RESIDUALS.layout)) / 4, 0);
    step.run(step.values.method === 'scalar' ? fitTracksScalar : fitTracks, candidates, {
      hits,
      candidates,
      residuals,
      tracks: step.writeEach(TRACKS, candidates),
      innerStates: step.writeEach(INNER_STATES, candidates),
    });
  },
};
