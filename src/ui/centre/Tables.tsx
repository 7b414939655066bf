import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { reasonOf } from '../../analysis/losses.ts';
import { massAs } from '../../analysis/mass.ts';
import { truePt } from '../../analysis/reconstructible.ts';
import { passesOf } from '../../engine/chain.ts';
import { VERTEX_KINDS } from '../../engine/product.ts';
import { isFitted, trackOfEachHit } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { ptOf } from '../../event/event.ts';
import { etaOf } from '../../event/units.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { experimentOf, hasMomenta, type State } from '../../store/state.ts';
import { Segmented } from '../common/widgets.tsx';
import { type Column, VirtualTable } from './VirtualTable.tsx';

const TITLES = { track: 'Tracks', vertex: 'Vertices', hit: 'Hits', particle: 'Particles' };
type Kind = keyof typeof TITLES;
type Content = { rows: number[]; columns: Column[] };
type Inputs = Pick<State, 'event' | 'outcome' | 'diagnosis'>;

const ID: Column = { title: 'id', value: (index) => index };

function tracks({ event, outcome }: Inputs): Content {
  const { tracks: all = [], vertexOfTrack = [] } = outcome?.result ?? {};
  const passes = passesOf(experimentOf({ event }).chain);
  const columns: Column[] = [
    ID,
    { title: 'pT', digits: 3, value: (i) => ptOf(all[i]) || '' },
    { title: 'η', digits: 3, value: (i) => etaOf(all[i].theta) },
    { title: 'φ', digits: 3, value: (i) => all[i].phi },
    { title: 'charge', value: (i) => Math.sign(all[i].qop) || '' },
    { title: 'd0', digits: 2, value: (i) => all[i].d0 },
    { title: 'z0', digits: 4, value: (i) => all[i].z0 },
    { title: 'hits', value: (i) => all[i].hits.length },
    { title: 'χ²/ndf', digits: 2, value: (i) => all[i].chi2 / all[i].ndf },
    { title: 'vertex', value: (i) => (vertexOfTrack[i] < 0 ? '' : vertexOfTrack[i]) },
    { title: 'pass', value: (i) => (all[i].hits.length ? (passes[all[i].passIndex]?.name ?? '') : '') },
    { title: 'truth', value: (i) => outcome?.matching?.verdicts[i] ?? '' },
  ];
  return { rows: [...all.keys()].filter((i) => isFitted(all[i])), columns };
}

function vertices({ outcome }: Inputs): Content {
  const all = outcome?.result.vertices ?? [];
  const columns: Column[] = [
    ID,
    { title: 'kind', value: (i) => (all[i].isHardest ? 'hardest' : VERTEX_KINDS[all[i].kind]) },
    ...['x', 'y', 'z'].map((title, axis) => ({
      title,
      digits: axis === 2 ? 5 : 3,
      value: (i: number) => all[i].position[axis],
    })),
    { title: 'σz', digits: 2, value: (i) => Math.sqrt(all[i].covariance[2][2]) },
    { title: 'tracks', value: (i) => all[i].trackCount },
    { title: 'ΣpT²', digits: 3, value: (i) => all[i].sumPt2 || '' },
    { title: 'm(K0S)', digits: 4, value: (i) => all[i].massK0S || '' },
    { title: 'm(Λ)', digits: 5, value: (i) => all[i].massLambda || '' },
  ];
  for (const decay of (outcome && experimentFor(outcome.event).decays) ?? [])
    columns.push({ title: `m(${decay.name})`, digits: 3, value: (i) => massAs(decay, all[i]) || '' });
  return { rows: [...all.keys()], columns };
}

function hits({ event, outcome }: Inputs): Content {
  if (!event) return { rows: [], columns: [ID] };
  const { ids, positions, layers } = event.measurements.hits;
  const { detector } = experimentOf({ event });
  const owners = trackOfEachHit(outcome?.result.tracks ?? [], ids.length);
  const columns: Column[] = [
    { title: 'hit_id', value: (i) => ids[i] },
    ...['x', 'y', 'z'].map((title, axis) => ({ title, digits: 5, value: (i: number) => positions[3 * i + axis] })),
    { title: 'layer', isWide: true, value: (i) => detector.layers[layers[i]].name },
    { title: 'track', value: (i) => (owners[i] < 0 ? '' : owners[i]) },
  ];
  return { rows: [...ids.keys()], columns };
}

function particles({ event, outcome, diagnosis }: Inputs): Content {
  const all = event?.truth?.particles ?? [];
  const matching = outcome?.matching;
  const lossOf = (i: number): string => {
    const loss = diagnosis?.losses.get(i);
    return loss ? reasonOf(loss).title : '';
  };
  const columns: Column[] = [
    { title: 'particle_id', isWide: true, value: (i) => all[i].id },
    { title: 'pT', digits: 3, value: (i) => truePt(all[i]) },
    { title: 'η', digits: 3, value: (i) => Math.asinh((all[i].birth?.momentum[2] ?? 0) / truePt(all[i])) },
    { title: 'hits', value: (i) => matching?.hitsOfParticle[i].length ?? '' },
    { title: 'track', value: (i) => (matching && matching.trackOfParticle[i] >= 0 ? matching.trackOfParticle[i] : '') },
    { title: 'why lost', isWide: true, value: lossOf },
  ];
  return { rows: matching?.reconstructible ?? [...all.keys()], columns };
}

const CONTENTS = { track: tracks, vertex: vertices, hit: hits, particle: particles };
/** The titles of the columns that need a field. */
const OF_MOMENTA = /pT|charge|^m\(/;

export default function Tables(): ReactNode {
  const { select } = useActions();
  const inputs = useSagitta(useShallow(({ event, outcome, diagnosis }) => ({ event, outcome, diagnosis })));
  const selection = useSagitta((state) => state.selection);
  const [kind, setKind] = useState<Kind>('track');
  const last = selection.at(-1);
  useEffect(() => {
    if (last && last.kind !== 'item' && last.kind !== 'foreign') setKind(last.kind);
  }, [last]);
  const content = useMemo(() => {
    const { rows, columns } = CONTENTS[kind](inputs);
    return { rows, columns: hasMomenta(inputs) ? columns : columns.filter(({ title }) => !OF_MOMENTA.test(title)) };
  }, [kind, inputs]);
  const selected = selection.filter((ref) => ref.kind === kind).map(({ index }) => index);
  return (
    <div className="panel">
      <div className="panel-head">
        <Segmented label="Table" value={kind} options={TITLES} onChange={setKind} />
        <span className="muted">
          {counted(content.rows.length, 'rows')}, in mm{hasMomenta(inputs) && ' and GeV'}. Shift adds to the selection.
        </span>
      </div>
      <VirtualTable
        key={kind}
        label={TITLES[kind]}
        {...content}
        selected={selected}
        onSelect={(index, isAdded) => select({ kind, index }, isAdded)}
      />
    </div>
  );
}
