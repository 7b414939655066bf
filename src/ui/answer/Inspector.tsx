import { Crosshair, X } from 'lucide-react';
import { lazy, type ReactNode, Suspense } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { invariantMass, massAs } from '../../analysis/mass.ts';
import type { Story } from '../../display/highlights.ts';
import { category, PALETTES } from '../../display/palette.ts';
import { passesOf } from '../../engine/chain.ts';
import { VERTEX_KINDS } from '../../engine/product.ts';
import { isFitted } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { driftRadiusOf, hitPosition, NOISE } from '../../event/event.ts';
import { norm, plus } from '../../event/helix.ts';
import { MASS } from '../../event/units.ts';
import { FILES_READ } from '../../experiments/catalogue.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import type { OpenEvent } from '../../store/events.ts';
import type { Outcome } from '../../store/run.ts';
import { experimentOf } from '../../store/state.ts';
import { figures, withError } from '../common/format.ts';
import { Facts, IconButton, Swatch } from '../common/widgets.tsx';
import { nameOf, perigeeOfRef, RefLink, RefList } from './names.tsx';

export interface DetailsProps {
  index: number;
  event: OpenEvent;
  outcome?: Outcome;
  story?: Story;
}

function HitDetails({ index, event: { measurements, truth }, outcome, story }: DetailsProps): ReactNode {
  const { detector, chain } = useSagitta(experimentOf);
  const palette = PALETTES[useSagitta((state) => state.theme)];
  const [x, y, z] = hitPosition(measurements.hits, index);
  const track = outcome?.result.tracks.findIndex((other) => isFitted(other) && other.hits.includes(index)) ?? -1;
  const label = truth?.labels[index];
  const drift = driftRadiusOf(measurements.hits, index, outcome?.result.tracks[track]);
  return (
    <>
      <Facts
        rows={{
          Layer: detector.layers[measurements.hits.layers[index]].name,
          'x, y, z': `${[x, y, z].map((value) => figures(value, 6)).join(', ')} mm`,
          'r, φ': `${figures(Math.hypot(x, y), 5)} mm, ${figures(Math.atan2(y, x), 4)}`,
          Time:
            Number.isFinite(measurements.hits.times?.[index]) &&
            `${figures(measurements.hits.times?.[index] ?? 0, 5)} ns`,
          'Drift radius': drift !== undefined && `${figures(drift)} mm`,
          On: outcome && (track < 0 ? 'no track' : <RefLink to={{ kind: 'track', index: track }} />),
          [truth?.reference ? 'Reference' : 'Truth']:
            label !== undefined &&
            (label >= 0 ? (
              <RefLink to={{ kind: 'particle', index: label }} />
            ) : label === NOISE ? (
              'noise'
            ) : (
              'not labelled'
            )),
        }}
      />
      {story?.hit && <h4>Search windows and partners</h4>}
      {story?.hit?.length === 0 && (
        <p className="summary">
          No pass linked this hit. Only hits on seed layers start links; track finding picks up the rest.
        </p>
      )}
      {story?.hit?.map(({ passIndex, windows, outward, inward }) => (
        <div key={passIndex} className="search">
          <strong>
            <Swatch colour={category(palette, passIndex)} /> {passesOf(chain)[passIndex].title}
          </strong>
          {windows.map(({ layer, halfPhi, low, high }) => {
            const { name, shape, ...extent } = detector.layers[layer];
            return (
              <p key={layer} className="summary">
                {name}: φ ± {figures(1000 * halfPhi)} mrad, {shape === 'disc' ? 'r' : 'z'} from{' '}
                {figures(Math.max(low, extent.low))} to {figures(Math.min(high, extent.high))} mm
              </p>
            );
          })}
          <Facts
            rows={{
              [`${outward.length} outward`]: windows.length > 0 && <RefList kind="hit" indices={outward} most={8} />,
              [`${inward.length} inward`]: inward.length > 0 && <RefList kind="hit" indices={inward} most={8} />,
            }}
          />
        </div>
      ))}
    </>
  );
}

function ItemDetails({ event: { truth }, story }: DetailsProps): ReactNode {
  const { chain } = useSagitta(experimentOf);
  if (!story?.item) return null;
  const { hits, passIndex, fields } = story.item;
  const labels = [
    ...new Set(hits.flatMap((hit) => ((truth?.labels[hit] ?? -2) < NOISE ? [] : (truth?.labels[hit] as number)))),
  ];
  const isPure = labels.length === 1 && labels[0] >= 0;
  return (
    <Facts
      rows={{
        Pass: passesOf(chain)[passIndex]?.title,
        Hits: <RefList kind="hit" indices={hits} />,
        Curvature:
          fields.curvatureError > 0 &&
          !!fields.curvature &&
          `${withError(1000 * fields.curvature, 1000 * fields.curvatureError)} /m`,
        'q/p': fields.qopError > 0 && !!fields.qop && `${withError(fields.qop, fields.qopError)} /GeV`,
        Clusters: fields.clusters,
        Score: 'score' in fields && figures(fields.score),
        Quality: 'quality' in fields && figures(fields.quality, 5),
        zVertex: 'zVertex' in fields && `${figures(fields.zVertex, 4)} mm`,
        Truth:
          labels.length > 0 &&
          (isPure ? <RefLink to={{ kind: 'particle', index: labels[0] }} /> : 'not the hits of one particle'),
      }}
    />
  );
}

function VertexDetails({ index, outcome }: DetailsProps): ReactNode {
  const vertex = outcome?.result.vertices[index];
  if (!outcome || !vertex) return null;
  const { vertices, vertexOfTrack } = outcome.result;
  const origin = vertices[vertex.origin];
  const heavy = experimentFor(outcome.event).decays?.find((decay) => massAs(decay, vertex));
  return (
    <Facts
      rows={{
        Kind: `${VERTEX_KINDS[vertex.kind]}${vertex.isHardest ? ', the hardest collision' : ''}`,
        ...Object.fromEntries(
          ['x', 'y', 'z'].map((name, axis) => [
            name,
            `${withError(vertex.position[axis], Math.sqrt(vertex.covariance[axis][axis]))} mm`,
          ]),
        ),
        'χ² / ndf': `${figures(vertex.chi2)} / ${figures(vertex.ndf)}`,
        Time: vertex.time !== 0 && `${vertex.time.toFixed(1)} ns`,
        'ΣpT²': vertex.sumPt2 > 0 && `${figures(vertex.sumPt2)} GeV²`,
        Flight: origin && (
          <>
            {figures(norm(plus(vertex.position, origin.position, -1)))} mm from{' '}
            <RefLink to={{ kind: 'vertex', index: vertex.origin }} />
          </>
        ),
        'Mass as K0S': vertex.massK0S > 0 && !heavy && `${(1000 * vertex.massK0S).toFixed(1)} MeV (K0S: 497.6)`,
        ...(heavy && {
          [`Mass as ${heavy.name}`]: `${vertex.massK0S.toFixed(2)} GeV (${heavy.name} → π⁺π⁻: ${heavy.mass.toFixed(2)})`,
        }),
        'Mass as Λ': vertex.massLambda > 0 && !heavy && `${(1000 * vertex.massLambda).toFixed(1)} MeV (Λ: 1115.7)`,
        [counted(vertex.trackCount, 'tracks')]: (
          <RefList kind="track" indices={[...vertexOfTrack.keys()].filter((track) => vertexOfTrack[track] === index)} />
        ),
      }}
    />
  );
}

const DETAILS = {
  hit: HitDetails,
  item: ItemDetails,
  vertex: VertexDetails,
  track: lazy(async () => ({ default: (await import('./TrackDetails.tsx')).TrackDetails })),
  particle: lazy(async () => ({ default: (await import('./ParticleDetails.tsx')).ParticleDetails })),
};

const ForeignDetails = lazy(() => import('./ForeignDetails.tsx'));

function Welcome(): ReactNode {
  const isTaught = useSagitta((state) => !!state.lesson);
  if (isTaught) return <p className="welcome">Click a hit, track or vertex to see its story here.</p>;
  return (
    <div className="welcome">
      <p>New to tracking? Press Play, or take one of the Lessons.</p>
      <p>
        Click a hit, track or vertex to see its story. Shift-click tracks for their invariant mass, and double-click to
        fly to one.
      </p>
      <p>Drag to turn the event, scroll to zoom, and right-drag to pan.</p>
      <p>
        Move a cut on the left, and the stages after it run again. Under each slider are the values that the cut sees:
        blue for true combinations, orange for false ones.
      </p>
      <p>The eye on a card shows what that stage made, and Play shows each in turn.</p>
      <p>Drop your own files anywhere: {FILES_READ}, loose or zipped.</p>
      <p>Drop another tracker's table of hit_id and track_id on its hits to compare the two.</p>
    </div>
  );
}

export function Inspector(): ReactNode {
  const { select, flyToSelection } = useActions();
  const [selection, event, outcome, story] = useSagitta(
    useShallow((s) => [s.selection, s.event, s.outcome, s.story] as const),
  );
  const ref = selection.at(-1);
  const name = useSagitta((state) => ref && nameOf(state, ref));
  if (!ref || !event) return <Welcome />;
  const Details = ref.kind !== 'foreign' && DETAILS[ref.kind];
  const tracks = selection.flatMap((own) => perigeeOfRef({ outcome }, own) ?? []);
  const massAs = (mass: number): string =>
    tracks.some(({ qop }) => !qop) ? 'a track has no momentum' : `${figures(invariantMass(tracks, mass), 4)} GeV`;
  return (
    <>
      {tracks.length > 1 && (
        <section aria-label="Invariant mass">
          <h3>Invariant mass of {tracks.length} tracks</h3>
          <Facts
            rows={{
              'As pions': massAs(MASS.pion),
              'As muons': massAs(MASS.muon),
              'As kaons': massAs(MASS.kaon),
              Charge: tracks.every(({ qop }) => qop) && tracks.reduce((sum, { qop }) => sum + Math.sign(qop), 0),
            }}
          />
        </section>
      )}
      <div className="card-head">
        <h3>{name}</h3>
        <IconButton icon={Crosshair} label="Fly to the selection" onClick={flyToSelection} />
        <IconButton icon={X} label="Clear the selection" onClick={() => select(undefined)} />
      </div>
      <Suspense>
        {ref.kind === 'foreign' && <ForeignDetails of={ref} />}
        {Details && (
          <Details
            key={name}
            index={ref.index}
            event={event}
            outcome={outcome}
            story={story?.ref === ref ? story : undefined}
          />
        )}
      </Suspense>
    </>
  );
}
