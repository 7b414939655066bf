// EDM4hep events of exact helices, as its JSON has them and as podio's trees do.
import { DETECTORS } from '../../src/experiments/index.ts';
import { edmEvents } from '../../src/formats/edm/events.ts';
import { hashOf } from '../../src/formats/edm/hash.ts';
import { storeOfTables } from '../../src/formats/edm/podio.ts';
import { sourceOfBytes } from '../../src/formats/source.ts';
import { read } from './files.ts';
import { RADII, tableOf } from './stored.ts';

const K = 2.99792458e-4;
export const xyz = (x, y, z) => ({ x, y, z });
export const to = (name, index) => ({ collectionID: hashOf(name), index });

/** Where a particle from the origin reaches a radius. A positive one turns clockwise in a positive field. */
function crossingOf({ pt, phi, slope, charge }, tesla, r) {
  const omega = (charge * K * tesla) / pt;
  const half = Math.asin((omega * r) / 2);
  return {
    position: xyz(r * Math.cos(phi - half), r * Math.sin(phi - half), (slope * 2 * half) / omega),
    momentum: xyz(pt * Math.cos(phi - 2 * half), pt * Math.sin(phi - 2 * half), pt * slope),
  };
}

export const helixOf = (i) => ({ pt: 1 + i / 2, phi: 0.7 * i - 2, slope: 0.4 * i - 0.7, charge: i % 2 ? -1 : 1 });

/** Lists of items by collection. Simulated hit 5i + n is particle i's on layer n, and the digitised hits are in reverse. */
export function collectionsOf({ count = 4, tesla = 2 } = {}) {
  const helices = Array.from({ length: count }, (_, i) => helixOf(i));
  const simulated = helices.flatMap((helix, i) =>
    RADII.map((r, layer) => ({
      ...{ cellID: 1 + (layer << 7), eDep: 1e-5, time: r / 300, pathLength: 0.1, quality: 0 },
      ...crossingOf(helix, tesla, r),
      particle: to('MCParticles', i),
    })),
  );
  const last = simulated.length - 1;
  const momentumOf = ({ pt, phi, slope }) => xyz(pt * Math.cos(phi), pt * Math.sin(phi), pt * slope);
  return {
    MCParticles: helices.map((helix) => ({
      ...{ PDG: 211 * helix.charge, generatorStatus: 1, charge: helix.charge, parents: [] },
      ...{ vertex: xyz(0, 0, 0), momentum: momentumOf(helix) },
    })),
    BarrelCollection: simulated,
    Hits: simulated.toReversed().map(({ cellID, time, position }) => ({
      ...{ cellID, time, position, type: 0, eDep: 1e-5, du: 0.007, dv: 0.09 },
      ...{ u: { a: Math.PI / 2, b: Math.atan2(position.y, position.x) + Math.PI / 2 }, v: { a: 0, b: 0 } },
    })),
    HitLinks: simulated.map((_, i) => ({ weight: 1, from: to('Hits', last - i), to: to('BarrelCollection', i) })),
    Tracks: helices.map(({ pt, phi, slope, charge }, i) => ({
      ...{ chi2: 4, ndf: 5 },
      trackerHits: RADII.map((_, layer) => to('Hits', last - 5 * i - layer)),
      trackStates: [
        {
          ...{ location: 1, D0: 0, phi, omega: (charge * K * tesla) / pt, Z0: 0, tanLambda: slope },
          referencePoint: xyz(0, 0, 0),
          covMatrix: { values: [1e-4, 0, 4e-6, 0, 0, 1e-12, 0, 0, 0, 9e-4, 0, 0, 0, 0, 1e-6, 0, 0, 0, 0, 0, 1] },
        },
      ],
    })),
    Particles: helices.map((helix, i) => ({
      ...{ goodnessOfPID: 0, charge: helix.charge, momentum: momentumOf(helix) },
      tracks: [to('Tracks', i)],
    })),
    Vertices: [{ type: 2, chi2: 1, algorithmType: 0, position: xyz(0, 0, 0.25) }],
  };
}

export const without = (collections, ...names) =>
  Object.fromEntries(Object.entries(collections).filter(([name]) => !names.includes(name)));

/** Only links are told by their type, and all else by its members. */
export function jsonOfEvents(events) {
  const wrap = ([name, collection]) => [
    name,
    {
      collID: hashOf(name),
      collType: `edm4hep::${/Link/.test(name) ? 'TrackerHitLink' : 'Any'}Collection`,
      collection,
    },
  ];
  const wrapped = events.map((event, i) => [`Event ${i}`, Object.fromEntries(Object.entries(event).map(wrap))]);
  return JSON.stringify(Object.fromEntries(wrapped.sort(([a], [b]) => (a < b ? -1 : 1))));
}

export const readJson = (collections, choice) => read({ 'a.json': jsonOfEvents([collections]) }, choice);

/** One event's branches, as podio has named them since 0.17. */
export function branchesOf(collections) {
  const branches = {};
  const add = (name, value) => {
    if (typeof value !== 'object' || Array.isArray(value)) branches[name] = (branches[name] ?? []).concat(value);
    else for (const [key, inner] of Object.entries(value)) add(`${name}.${key}`, inner);
  };
  for (const [name, items] of Object.entries(collections))
    for (const item of items)
      for (const [key, value] of Object.entries(item)) {
        if (!Array.isArray(value)) add(value.index === undefined ? `${name}.${key}` : `_${name}_${key}`, value);
        else {
          const begin = branches[`${name}.${key}_end`]?.at(-1) ?? 0;
          add(`${name}.${key}_begin`, begin);
          add(`${name}.${key}_end`, begin + value.length);
          for (const part of value) add(`_${name}_${key}`, part);
        }
      }
  return branches;
}

/** A tree with an entry for each of `entries`. */
export function treeOf(name, entries, reads) {
  const columns = Object.keys(entries[0]).map((key) => [key, entries.map((entry) => entry[key] ?? [])]);
  return tableOf(Object.fromEntries(columns), { name, reads });
}

export async function readTrees(tables, part = '0', choice = {}) {
  const store = await storeOfTables('a.root', tables);
  const files = { name: 'a', main: sourceOfBytes('a.root', new Uint8Array()), part, companions: {} };
  return edmEvents(async () => store).read(files, { detectors: DETECTORS, ...choice });
}

/** The particle of each hit, in the order of the hits' ids. */
export const labelsOf = ({ truth }) => [...truth.labels];
/** Those of the digitised hits of `collectionsOf()`. */
export const LABELS = [3, 2, 1, 0].flatMap((label) => RADII.map(() => label));
