// What a lesson can check, as it stands on the screen.

import { type SeedQuality, seedQualityOf } from '../analysis/seeds.ts';
import { stagesOf } from '../engine/chain.ts';
import { type Track, VERTEX_KINDS, type Vertex } from '../engine/product.ts';
import { isFitted, stageTotals } from '../engine/result.ts';
import { ptOf, sigmaOf } from '../event/event.ts';
import { norm, plus } from '../event/helix.ts';
import { CURVATURE_PER_TESLA } from '../event/units.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { controlValue, findControl } from './controls.ts';
import { kalmanStepOf } from './selection.ts';
import { experimentOf, type State } from './state.ts';

export interface Measure {
  label: string;
  unit: string;
  /** Undefined while there is nothing to measure. */
  of: (state: State) => number | undefined;
}

const percent = (rate?: number | null): number | undefined => (typeof rate === 'number' ? 100 * rate : undefined);
const selected = ({ selection }: State, kind: string): number[] =>
  selection.flatMap((ref) => (ref.kind === kind ? ref.index : []));

/** The selected track, or the only one. */
function ofTrack(of: (track: Track, state: State) => number): Measure['of'] {
  return (state) => {
    const tracks = state.outcome?.result.tracks ?? [];
    const track = tracks[selected(state, 'track').at(-1) ?? (tracks.length === 1 ? 0 : -1)];
    return track?.qop && isFitted(track) ? of(track, state) : undefined;
  };
}

function verticesOf({ outcome }: State, kind: (typeof VERTEX_KINDS)[number]): Vertex[] | undefined {
  return outcome?.result.vertices.filter((vertex) => VERTEX_KINDS[vertex.kind] === kind);
}

function seedQuality({ outcome }: State): SeedQuality | undefined {
  return outcome?.seeding && seedQualityOf([outcome.seeding.counts]);
}

const K0S_WINDOW = [0.48, 0.515];

export const MEASURES: Record<string, Measure> = {
  efficiency: { label: 'Efficiency', unit: '%', of: ({ outcome }) => percent(outcome?.quality?.efficiency) },
  fakes: { label: 'Fakes', unit: '%', of: ({ outcome }) => percent(outcome?.quality?.fakeRate) },
  seedEfficiency: { label: 'Seed efficiency', unit: '%', of: (state) => percent(seedQuality(state)?.efficiency) },
  seedPurity: { label: 'Seed purity', unit: '%', of: (state) => percent(seedQuality(state)?.purity) },
  hits: { label: 'Hits', unit: '', of: ({ outcome }) => outcome?.event.measurements.hits.count },
  tracks: { label: 'Tracks', unit: '', of: ({ outcome }) => outcome?.result.tracks.filter(isFitted).length },
  collisions: { label: 'Collisions found', unit: '', of: (state) => verticesOf(state, 'primary')?.length },
  decays: { label: 'Decays found', unit: '', of: (state) => verticesOf(state, 'secondary')?.length },
  k0s: {
    label: 'Decays at the K0S mass',
    unit: '',
    of: (state) =>
      verticesOf(state, 'secondary')?.filter(({ massK0S }) => massK0S > K0S_WINDOW[0] && massK0S < K0S_WINDOW[1])
        .length,
  },
  selectedHits: { label: 'Hits selected', unit: '', of: (state) => selected(state, 'hit').length },
  selectedTracks: { label: 'Tracks selected', unit: '', of: (state) => selected(state, 'track').length },
  trackPt: { label: 'Measured pT', unit: 'GeV', of: ofTrack(ptOf) },
  trackRadius: {
    label: 'Radius of the track',
    unit: 'm',
    of: ofTrack(
      (track, state) =>
        ptOf(track) / (1000 * CURVATURE_PER_TESLA * Math.abs(experimentOf(state).detector.field.strength)),
    ),
  },
  trackError: {
    label: 'Error of the momentum',
    unit: '%',
    of: ofTrack((track) => (100 * sigmaOf(track, 'qop')) / Math.abs(track.qop)),
  },
  kalmanError: {
    label: "The filter's error on p",
    unit: '%',
    of: (state) => {
      const filtered = kalmanStepOf(state)?.filtered;
      return filtered?.qop ? (100 * filtered.errors[2]) / Math.abs(filtered.qop) : undefined;
    },
  },
  vertexMass: {
    label: 'Mass of the selected decay',
    unit: 'MeV',
    of: (state) =>
      1000 * (state.outcome?.result.vertices[selected(state, 'vertex').at(-1) ?? -1]?.massK0S ?? 0) || undefined,
  },
  flight: {
    label: 'Mean flight of the decays',
    unit: 'mm',
    of: (state) => {
      const all = state.outcome?.result.vertices ?? [];
      const flights = all.flatMap(({ position, origin }) =>
        all[origin] ? norm(plus(position, all[origin].position, -1)) : [],
      );
      return flights.length ? flights.reduce((sum, flight) => sum + flight) / flights.length : undefined;
    },
  },
  walk: {
    label: 'Walk seen',
    unit: '%',
    of: ({ walk }) => (walk ? Math.round((100 * (walk.step + walk.progress)) / walk.steps.length) : 0),
  },
};

/** One of `MEASURES`, the number of items that a stage made, by its name, or a slider's value, by its key. */
export function findMeasure(experiment: Experiment, name: string): Measure | undefined {
  if (Object.hasOwn(MEASURES, name)) return MEASURES[name];
  const stage = stagesOf(experiment.chain).find((other) => other.name === name);
  if (stage) {
    const of = ({ outcome }: State): number | undefined =>
      outcome && stageTotals(outcome.result.steps).find((total) => total.stage.name === name)?.itemsOut;
    return { label: stage.title, unit: '', of };
  }
  const parameter = findControl(experiment, name)?.parameter;
  return parameter?.kind === 'number' ? { ...parameter, of: (state) => Number(controlValue(state, name)) } : undefined;
}
