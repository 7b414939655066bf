// The grid triplet seeding of ACTS (X. Ai et al., "A Common Tracking Software Project", 2022), as its
// GridTripletSeedingAlgorithm does it. Most users never switch it on, so its kernels are fetched when they do.
import type { Chain, Repeat } from '../../../engine/chain.ts';
import { itemsOf, type Values } from '../../../engine/parameter.ts';
import { GRID_BINS, GRID_HITS, HITS, LINKS, type Product, SEEDS, TRACKLETS, working } from '../../../engine/product.ts';
import { UnworkableValues } from '../../../engine/runner.ts';
import type { Stage } from '../../../engine/stage.ts';
import type { Detector } from '../../../event/detector.ts';
import { quote } from '../../../event/errors.ts';
import { PARAMETERS } from './parameters.ts';

export const NAME = 'actsSeeding';
export const ALL_DOUBLETS = working('all doublets', 'u32');
export const DOUBLETS: Product = { ...LINKS, name: 'doublets', total: ALL_DOUBLETS };

/** In mm. A layer that measures both directions as well as this is of pixels. */
const PIXEL_ERROR = 0.1;

/** Unless layers are named: the pixels, or every layer of points if the pixels are too few to make a seed. */
export function layersOf({ layers }: Detector, values: Values): boolean[] {
  const named = itemsOf(values.layers);
  const unknown = named.find((name) => !layers.some((layer) => layer.name === name && !layer.isPassive));
  if (unknown) throw new UnworkableValues(`${NAME}.layers names ${quote(unknown)}, and the detector has no such layer`);
  if (named.length) return layers.map(({ name }) => named.includes(name));
  const points = layers.map(({ isPassive, sensor }) => !isPassive && (sensor?.kind ?? 'points') === 'points');
  const pixels = layers.map(({ sigmaU, sigmaV }, i) => points[i] && Math.max(sigmaU, sigmaV) <= PIXEL_ERROR);
  return pixels.filter(Boolean).length >= 3 ? pixels : points;
}

function declare(): Stage {
  let kernels: typeof import('./kernels.ts');
  return {
    name: NAME,
    title: 'ACTS seeding',
    summary: "Makes seeds of three space points as ACTS does, under ACTS's own names for the settings.",
    reads: [HITS, GRID_HITS, GRID_BINS],
    writes: [SEEDS, TRACKLETS, DOUBLETS, ALL_DOUBLETS],
    parameters: PARAMETERS,
    mainParameters: 5,
    runsWhen: 'enabled',
    alsoShows: DOUBLETS,
    cost: { perItemIn: { operations: 30_000, bytes: 2500, gathers: 3500 } },
    layersOf,
    async load() {
      kernels = await import('./kernels.ts');
    },
    encode: (step) => kernels.encode(step),
    survey: (step) => kernels.survey(step),
    explain: (hitsOf, view) => kernels.explain(hitsOf, view),
  };
}

const actsSeeding = declare();

/** The passes of links, tracklets and finding, with ACTS's seeding to switch to. */
export function withActsSeeding(repeat: Repeat): Chain {
  const pass = { name: 'seeded', title: 'From ACTS seeds', seeds: [], cuts: {}, isOptional: true };
  return [actsSeeding, { ...repeat, seededWhen: { key: `${NAME}.enabled`, pass, from: 'finding' } }];
}

/** The values of a chain for some of the stage's own, with the stage switched on. */
export function switchedOn(own: Values): Values {
  return Object.fromEntries(Object.entries({ enabled: true, ...own }).map(([name, value]) => [`${NAME}.${name}`, value]));
}

/** ACTS's defaults, and the values of its example `ckf_tracks.py`. */
export const ACTS_PRESETS: Record<string, Values> = {
  'acts-default': switchedOn({}),
  'acts-example': switchedOn({
    minPt: 0.5,
    impactMax: 3,
    maxSeedsPerSpM: 1,
    rMax: 200,
    zMin: -2000,
    zMax: 2000,
    deltaRMin: 1,
    deltaRMax: 300,
    deltaRMinBottom: 1,
    deltaRMaxBottom: 300,
    deltaRMinTop: 1,
    deltaRMaxTop: 300,
    collisionRegionMin: -250,
    collisionRegionMax: 250,
    radLengthPerSeed: 0.1,
  }),
};
