// What is shown and how. Nothing here changes the reconstruction.
import type { Chain } from '../engine/chain.ts';
import { stagesOf } from '../engine/chain.ts';
import type { Parameter } from '../engine/parameter.ts';
import type { Kind, Product } from '../engine/product.ts';
import type { Stage } from '../engine/stage.ts';
import { setting } from '../stages/parameters.ts';

export const VIEWS = { '3d': '3D', rphi: 'r–φ', rz: 'r–z' };
export type View = keyof typeof VIEWS;

export const COLOURINGS = {
  pt: 'pT',
  charge: 'Charge',
  vertex: 'Vertex',
  pass: 'Pass',
  truth: 'Truth',
  baseline: 'Baseline',
  level: 'Automaton level',
};
export type Colouring = keyof typeof COLOURINGS;

export interface Display {
  view: View;
  colourBy: Colouring;
  fisheye: number;
  wedge: number;
  wedgePhi: number;
  minPt: number;
  maxEta: number;
  opacity: number;
  errorScale: number;
}

export const DISPLAY_PARAMETERS: (Parameter & { name: keyof Display })[] = [
  {
    kind: 'choice',
    name: 'view',
    label: 'View',
    default: '3d',
    options: VIEWS,
    help: 'In r–z, the radius takes the sign of y.',
  },
  {
    kind: 'choice',
    name: 'colourBy',
    label: 'Colour by',
    default: 'pt',
    options: COLOURINGS,
    help: 'What the colour of a track says.',
  },
  ...(
    [
      ['minPt', 'Show pT above', 'GeV', 0.05, 0.05, 20, 'log', 'Hides softer tracks and particles.'],
      ['maxEta', 'Show |η| below', '', 5, 0.2, 5, 'linear', 'Hides tracks and particles nearer the beam.'],
      [
        'opacity',
        'Opacity',
        '×',
        1,
        0.1,
        10,
        'log',
        'Scales the opacity that is chosen from how crowded the event is.',
      ],
      [
        'fisheye',
        'Fisheye',
        '×',
        1,
        1,
        20,
        'log',
        'Magnifies the inner layers this much, and leaves the outermost in place.',
      ],
      ['wedge', 'Wedge cut away', '°', 0, 0, 350, 'integer', 'Hides this much of the azimuth.'],
      ['wedgePhi', 'Wedge direction', '°', 45, -180, 180, 'integer', 'The azimuth of the middle of the hidden wedge.'],
      [
        'errorScale',
        'Magnify errors',
        '×',
        30,
        1,
        1000,
        'log',
        'Error ellipsoids are far smaller than a pixel at their true size.',
      ],
    ] as const
  ).map(([name, label, unit, initial, min, max, scale, help]) => ({
    ...setting({ name, label, unit, default: initial, min, max, scale, help }),
    name,
  })),
];

export const DEFAULT_DISPLAY = Object.fromEntries(
  DISPLAY_PARAMETERS.map(({ name, default: value }) => [name, value]),
) as unknown as Display;

/** Layers that belong to no stage. */
export const EXTRA_LAYERS = {
  detector: 'Detector',
  truth: 'All true particles',
  missed: 'Missed particles',
  reference: "The experiment's own tracks and vertices",
  unused: 'Hits that are not used',
};

const DRAWN: Kind[] = ['hits', 'links', 'tracklets', 'candidates', 'tracks', 'vertices'];

/** What a stage's layer shows: what it writes, or else the hits that it only rearranges. */
export function drawnProductOf({ reads, writes }: Stage): Product | undefined {
  // Hits that a stage makes are drawn by the one that reads them.
  if (writes[0].kind === 'hits') return undefined;
  return DRAWN.includes(writes[0].kind) ? writes[0] : reads[0].kind === 'hits' ? reads[0] : undefined;
}

/** A stage's layer has the stage's name. */
export function defaultLayers(chain: Chain): string[] {
  const shown = stagesOf(chain).filter((stage) =>
    ['hits', 'tracks', 'vertices'].includes(drawnProductOf(stage)?.kind ?? ''),
  );
  return ['detector', 'unused', 'reference', ...shown.map(({ name }) => name)];
}
