// Events of exact helices in a barrel, which may turn back or come from outside.
import { emptyHits } from '../../src/event/event.ts';
import { uniformField } from '../../src/event/field.ts';
import { directionOf, plus, scaled, step, trackStateOf } from '../../src/event/helix.ts';
import { Random } from '../../src/simulation/random.ts';

const RADII = [30, 60, 100, 150, 220, 300];
const SIGMA = 0.02;
const sensor = { shape: 'cylinder', halfDepth: 0, material: 0.003, leastCosine: 0.1 };
const radiusOf = ({ position: [x, y] }) => Math.hypot(x, y);

/** The points at which a particle crosses the layers within its `path`, in order. */
function crossingsOf(field, radii, { position, momentum, charge, path }) {
  const crossings = [];
  let state = trackStateOf(position, momentum, charge);
  for (let gone = 0; gone < path; gone += 2) {
    const next = step(field, state, 2);
    const layer = radii.findIndex((radius) => radiusOf(state) < radius !== radiusOf(next) < radius);
    if (layer >= 0) {
      const share = (radii[layer] - radiusOf(state)) / (radiusOf(next) - radiusOf(state));
      crossings.push({ layer, point: step(field, state, 2 * share).position });
    }
    state = next;
  }
  return crossings;
}

/** Hits are numbered along each particle in turn. `keeps` is asked about each by its place along its particle. */
export function helixEvent(
  births,
  { tesla = 2, radii = RADII, sigma = SIGMA, keeps = (_place, _particle) => true } = {},
) {
  const random = new Random(5);
  const field = uniformField(tesla);
  const layers = radii.map((position, layerId) => ({
    ...sensor,
    sigmaU: sigma,
    sigmaV: sigma,
    ...{ name: `barrel ${layerId + 1}`, position, low: -1500, high: 1500, lossScale: 0, volumeId: 0, layerId },
  }));
  const all = births.flatMap((birth, label) =>
    crossingsOf(field, radii, birth).flatMap((crossing, place) => (keeps(place, label) ? { ...crossing, label } : [])),
  );
  const hits = emptyHits(all.length);
  all.forEach(({ layer, point }, hit) => {
    const around = [-point[1] / radii[layer], point[0] / radii[layer], 0];
    hits.positions.set(plus(plus(point, around, sigma * random.normal()), [0, 0, sigma], random.normal()), 3 * hit);
    hits.layers[hit] = layer;
    hits.ids[hit] = hit + 1;
  });
  const labels = Int32Array.from(all, ({ label }) => label);
  return {
    name: 'helices',
    experiment: 'custom',
    warnings: [],
    detector: { layers, field, beamSpot: { position: [0, 0, 0], size: [0.02, 0.02, 30] } },
    measurements: { hits },
    truth: { labels, particles: births.map((birth, i) => ({ id: `${i + 1}`, isPrimary: true, collision: 1, birth })) },
    hitsOf: births.map((_, particle) => [...labels.keys()].filter((hit) => labels[hit] === particle)),
  };
}

const many = (count, make) => {
  const random = new Random(9);
  return Array.from({ length: count }, (_, i) => ({ charge: i % 2 ? 1 : -1, ...make(random, i) }));
};

/** In 2 T half turn back inside the outermost layer and half beyond it. Each makes just under this many turns. */
export const loopers = (count, turns = 2) =>
  many(count, (random, i) => {
    const pt = random.between(0.072, 0.085) + 0.035 * (i % 2);
    const theta = Math.PI / 2 + (i % 3 ? 1 : -1) * random.between(0.15, 0.3);
    const p = pt / Math.sin(theta);
    const momentum = scaled(directionOf(random.between(-Math.PI, Math.PI), theta), p);
    return { position: [0, 0, 0], momentum, path: (turns * 2 * Math.PI * p) / 0.0006 - 10 };
  });

/** Muons from above, spread from the beam to just inside the second layer from the outside. */
export const cosmicRays = (count) =>
  many(count, (random, i) => ({
    position: [(i % 2 ? 1 : -1) * (1 + (195 * i) / count), 320, random.between(-400, 400)],
    momentum: scaled([0, -1, random.between(-0.4, 0.4)], random.between(8, 30)),
    path: 750,
  }));

/** Born between the second and third layers, heading well past the beam. */
export const decayProducts = (count) =>
  many(count, (random) => {
    const phi = random.between(-Math.PI, Math.PI);
    const position = [90 * Math.cos(phi), 90 * Math.sin(phi), random.between(-500, 500)];
    return { position, momentum: scaled(directionOf(phi + 0.9, random.between(1, 2)), 3), path: 500 };
  });

export const promptTracks = (count) =>
  many(count, (random) => ({
    position: [0, 0, 0],
    momentum: scaled(directionOf(random.between(-Math.PI, Math.PI), random.between(1, 2)), 2),
    path: 500,
  }));
