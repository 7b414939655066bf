// The grid triplet seeding of ACTS (X. Ai et al., "A Common Tracking Software Project", 2022), as its
// GridTripletSeedingAlgorithm does it. Most users never switch it on, so its kernels are fetched when they do.
import type { Chain, Repeat } from '../../../engine/chain.ts';
import type { Values } from '../../../engine/parameter.ts';
import { GRID_BINS, GRID_HITS, HITS, SEEDS, TRACKLETS } from '../../../engine/product.ts';
import type { Stage } from '../../../engine/stage.ts';
import { ALL_DOUBLETS, DOUBLETS } from '../stages/products.ts';
import { layersOf } from './layers.ts';
import { NAME, PARAMETERS, switchedOn } from './parameters.ts';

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
    exchange: async () => (await import('./exchange.ts')).exchange,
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
