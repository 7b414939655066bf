// What is shown and how. Nothing here changes the reconstruction.

import type { Chain } from '../engine/chain.ts';
import { stagesOf } from '../engine/chain.ts';
import { type Parameter, parseValue } from '../engine/parameter.ts';
import type { Kind, Product } from '../engine/product.ts';
import type { Stage } from '../engine/stage.ts';
import type { Detector } from '../event/detector.ts';
import { InputError, quote } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { familyOf } from '../families/family.ts';
import { setting } from '../tracking/parameters.ts';

export const VIEWS = { '3d': '3D', rphi: 'r–φ', rz: 'r–z', zx: 'z–x', zy: 'z–y' };
export type View = keyof typeof VIEWS;

export function viewsOf(detector: Detector): Partial<typeof VIEWS> {
  const { zx: _, zy: __, ...round } = VIEWS;
  return familyOf(detector).drawing.isAlongBeam ? VIEWS : round;
}

export const COLOURINGS = {
  pt: 'pT',
  charge: 'Charge',
  vertex: 'Vertex',
  pass: 'Pass',
  truth: 'Truth',
  baseline: 'Baseline',
  level: 'Automaton level',
};
type Colouring = keyof typeof COLOURINGS;

export interface Display {
  view: View;
  colourBy: Colouring;
  fisheye: number;
  magnify: number;
  time: number;
  timeSpan: number;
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
      [
        'magnify',
        'Magnify x and y',
        '×',
        0,
        0,
        50,
        'integer',
        'Stretches the view across the beam. At 0 it suits the detector.',
      ],
      [
        'time',
        'Time shown',
        'ns',
        0,
        0,
        1e9,
        'linear',
        'The middle of what is shown of a stream. At 0 it is the busiest moment.',
      ],
      [
        'timeSpan',
        'Time span',
        'ns',
        0,
        0,
        1e9,
        'linear',
        'How much of a stream is shown. At 0 it is enough for one collision.',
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

export function parseDisplay(name: string, given: unknown): Partial<Display> {
  const parameter = DISPLAY_PARAMETERS.find((candidate) => candidate.name === name);
  if (!parameter) throw new InputError(`there is no setting ${quote(name)}`);
  return { [name]: parseValue(name, parameter, given) };
}

/** Layers that belong to no stage. */
export const EXTRA_LAYERS = {
  detector: 'Detector',
  truth: 'All true particles',
  missed: 'Missed particles',
  reference: 'Tracks and vertices from the file',
  unused: 'Hits that are not used',
  outlines: 'Strips and drift circles',
  ghosts: 'Ghost crossings, by the truth',
};

/** The names of the layers that lie over the others. A stage's name has no space. */
export const OVERLAYS = { selection: 'the selection', hover: 'the hover', kalman: 'the Kalman step' };

const DRAWN: Kind[] = ['hits', 'links', 'tracklets', 'candidates', 'tracks', 'vertices', 'curves'];

/** What a stage's layer shows: what it writes, or else the hits that it only rearranges. */
export function drawnProductOf({ reads, writes }: Stage): Product | undefined {
  // Hits that a stage makes are drawn by the one that reads them.
  if (writes[0].kind === 'hits') return undefined;
  return DRAWN.includes(writes[0].kind) ? writes[0] : reads[0].kind === 'hits' ? reads[0] : undefined;
}

export function stagesDrawing(kind: Kind, chain: Chain, detector: Detector): Stage[] {
  return stagesOf(chain).filter((stage) => (stage.isFor?.(detector) ?? true) && drawnProductOf(stage)?.kind === kind);
}

/** Whether the chain's tracks are the file's own, and are drawn already as its collections. */
export function hasForeignTracksOnly(event?: CollisionEvent): boolean {
  return !!event?.measurements.tracks && !!event.foreign?.tracks.length;
}

/** A stage's layer has the stage's name. */
export function defaultLayers(chain: Chain, detector: Detector, event?: CollisionEvent): string[] {
  const ofKind = (kind: Kind): Stage[] => stagesDrawing(kind, chain, detector);
  const { outlines, hasGhosts } = familyOf(detector).drawing;
  const shown = [
    ...ofKind('hits').slice(0, outlines?.replaceDots ? 0 : 1),
    ...(hasForeignTracksOnly(event) ? [] : ofKind('tracks').slice(-1)),
    ...ofKind('vertices'),
  ];
  const extras = [!!outlines?.replaceDots && 'outlines', !!hasGhosts?.(detector) && 'ghosts'];
  return [
    'detector',
    'unused',
    'reference',
    ...extras.filter((name) => name !== false),
    ...shown.map(({ name }) => name),
  ];
}

/** That of the stage, unless the product is a further one that it shows. */
export function layerNameOf({ name, rejects, alsoShows }: Stage, product?: Product): string {
  if (product && product === rejects) return `${name} rejects`;
  return product && product === alsoShows ? `${name}-${product.name}` : name;
}

/** The product whose items a layer of this stage shows, if the layer is one of its own. */
export function itemsOfLayer(stage: Stage, layer: string): Product | undefined {
  return [stage.writes[0], stage.alsoShows].find((product) => product && layerNameOf(stage, product) === layer);
}
