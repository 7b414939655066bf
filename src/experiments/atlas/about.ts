import type { About } from '../experiment.ts';

export const about: About = {
  name: 'atlas',
  family: 'silicon',
  title: 'ATLAS',
  summary: 'Seeds in the pixels, followed through pairs of crossed strips. Drop a JiveXML file for real collisions.',
  paper: { authors: 'J. Mattmann and C. Schmitt', title: 'Track finding in ATLAS using GPUs' },
  samples: [{ name: 'run2', title: '25 collisions', seed: 1, pileup: 25 }],
  files: 'ATLAS JiveXML',
  mostPileup: 100,
};
