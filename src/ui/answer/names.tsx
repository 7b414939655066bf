import type { ReactNode } from 'react';
import { truePt } from '../../analysis/reconstructible.ts';
import { itemsOfLayer } from '../../display/settings.ts';
import type { Ref } from '../../display/strokes.ts';
import { stagesOf } from '../../engine/chain.ts';
import { counted } from '../../event/counts.ts';
import { quote } from '../../event/errors.ts';
import { type Perigee, ptOf } from '../../event/event.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { experimentOf, type State } from '../../store/state.ts';
import { figures } from '../common/format.ts';

export function nameOf(state: State, ref: Ref): string {
  const { index } = ref;
  if (ref.kind === 'hit') return `Hit ${state.event?.measurements.hits.ids[index]}`;
  if (ref.kind === 'particle') return `Particle ${state.event?.truth?.particles[index]?.id}`;
  if (ref.kind === 'foreign') {
    const id = ref.item.values?.find(([name]) => name === 'track_id')?.[1] ?? index;
    return `${'position' in ref.item ? 'Vertex' : 'Track'} ${id} of ${quote(ref.collection)}`;
  }
  if (ref.kind !== 'item') return `${ref.kind === 'track' ? 'Track' : 'Vertex'} ${index}`;
  const [product] = stagesOf(experimentOf(state).chain).flatMap((stage) => itemsOfLayer(stage, ref.stage) ?? []);
  const kind = (product?.kind === 'candidates' ? product.kind : product?.name) ?? 'items';
  return `${kind[0].toUpperCase()}${kind.slice(1, -1)} ${index}`;
}

/** Of a track, ours or another program's. */
export function perigeeOfRef({ outcome }: Pick<State, 'outcome'>, ref: Ref): Perigee | undefined {
  if (ref.kind === 'foreign') return 'perigee' in ref.item ? ref.item.perigee : undefined;
  return ref.kind === 'track' ? outcome?.result.tracks[ref.index] : undefined;
}

/** The name, and the one fact that best tells the object from its neighbours. */
export function describeRef(state: State, ref: Ref): string {
  const { event, outcome } = state;
  const [track, vertex, particle] = [
    outcome?.result.tracks[ref.index],
    outcome?.result.vertices[ref.index],
    event?.truth?.particles[ref.index],
  ];
  const given = perigeeOfRef(state, ref);
  const fact = {
    hit: () => event && experimentOf(state).detector.layers[event.measurements.hits.layers[ref.index]]?.name,
    track: () => track && `${track.qop ? `pT ${figures(ptOf(track))} GeV` : 'no momentum'}, ${track.hits.length} hits`,
    vertex: () => vertex && counted(vertex.trackCount, 'tracks'),
    particle: () => particle?.birth && `pT ${figures(truePt(particle))} GeV`,
    item: () => undefined,
    foreign: () => given?.qop && `pT ${figures(ptOf(given))} GeV`,
  }[ref.kind]();
  return fact ? `${nameOf(state, ref)}: ${fact}` : nameOf(state, ref);
}

/** Selects the object that it names. */
export function RefLink({ to, children }: { to: Ref; children?: ReactNode }): ReactNode {
  const { select } = useActions();
  const name = useSagitta((state) => nameOf(state, to));
  return (
    <button type="button" className="link" onClick={(event) => select(to, event.shiftKey)}>
      {children ?? name}
    </button>
  );
}

export function RefList({
  kind,
  indices,
  most = 24,
}: {
  kind: 'hit' | 'track';
  indices: number[];
  most?: number;
}): ReactNode {
  const ids = useSagitta((state) => state.event?.measurements.hits.ids);
  return (
    <span className="refs">
      {indices.slice(0, most).map((index) => (
        <RefLink key={index} to={{ kind, index }}>
          {kind === 'hit' ? ids?.[index] : index}
        </RefLink>
      ))}
      {indices.length > most && `and ${indices.length - most} more`}
    </span>
  );
}
