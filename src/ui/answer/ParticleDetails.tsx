import type { ReactNode } from 'react';
import type { FailedCut } from '../../analysis/blame.ts';
import { CAUSES, type Loss } from '../../analysis/losses.ts';
import { truePt } from '../../analysis/reconstructible.ts';
import { hitsOfParticle } from '../../display/highlights.ts';
import { passesOf } from '../../engine/chain.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { comparedOf } from '../../store/run.ts';
import { experimentOf } from '../../store/state.ts';
import { figures } from '../common/format.ts';
import { Button, Facts } from '../common/widgets.tsx';
import type { DetailsProps } from './Inspector.tsx';
import { RefLink, RefList } from './names.tsx';
import { SliderLink } from './SliderLink.tsx';
import { TheirTrack } from './TheirTrack.tsx';

function Cut({ cut: { key, stageTitle, parameter, value, threshold } }: { cut: FailedCut }): ReactNode {
  const { label, unit, cut } = parameter;
  return (
    <p>
      <SliderLink to={key}>{`${stageTitle}: ${label}`}</SliderLink> (<code>{key}</code>): it has{' '}
      {`${figures(value)} ${unit}`.trim()}, and the cut {cut === 'min' ? 'needs at least' : 'allows at most'}{' '}
      {`${threshold} ${unit}`.trim()}.
    </p>
  );
}

function Remedy({ cuts }: { cuts: FailedCut[] }): ReactNode {
  const { changeCuts } = useActions();
  if (cuts.some(({ remedy }) => !Object.keys(remedy).length))
    return <p className="summary">That is beyond the slider's range.</p>;
  const targets = cuts.map(({ remedy, parameter }) => `${Object.values(remedy)[0]} ${parameter.unit}`.trim());
  return (
    <Button className="primary" onClick={() => changeCuts(Object.assign({}, ...cuts.map(({ remedy }) => remedy)))}>
      Loosen to {targets.join(' and ')}
    </Button>
  );
}

function WhyLost({ loss: { stage, brokenAt, pass, cause, reason, blame, takers } }: { loss: Loss }): ReactNode {
  const passTitle = passesOf(useSagitta(experimentOf).chain).find(({ name }) => name === pass)?.title;
  return (
    <section className="why" aria-label="Why it was lost">
      <h4>Lost at: {stage.title}</h4>
      <p>
        {reason ? <SliderLink to={reason.key}>{reason.title}</SliderLink> : CAUSES[cause]}
        {passTitle && `, coming nearest in the pass "${passTitle}"`}.
      </p>
      {brokenAt?.byParticle && <p>A piece of it was found, but was not joined to the rest.</p>}
      {brokenAt && !brokenAt.byParticle && <p>Its chain of {brokenAt.title.toLowerCase()} has a break.</p>}
      {blame?.cuts.map((cut) => (
        <Cut key={cut.key} cut={cut} />
      ))}
      {blame && <Remedy cuts={blame.cuts} />}
      {blame?.alternatives
        .filter(({ remedy }) => Object.keys(remedy).length)
        .map((cut) => (
          <details key={cut.key}>
            <summary>Or instead: {cut.parameter.label}</summary>
            <Cut cut={cut} />
            <Remedy cuts={[cut]} />
          </details>
        ))}
      {takers.map(({ track, hits }) => (
        <p key={track}>
          <RefLink to={{ kind: 'track', index: track }} /> has {hits} of its hits.
        </p>
      ))}
    </section>
  );
}

export function ParticleDetails({ index, event: { truth }, outcome }: DetailsProps): ReactNode {
  const diagnosis = useSagitta((state) => state.diagnosis);
  const { ours, theirs } = useSagitta(comparedOf) ?? {};
  const theirTrack = ours && theirs?.matching?.trackOfParticle[index];
  const particle = truth?.particles[index];
  if (!truth || !particle) return null;
  const { birth, isPrimary, collision } = particle;
  const matching = outcome?.matching;
  const [track, loss] = [matching?.trackOfParticle[index] ?? -1, diagnosis?.losses.get(index)];
  const unseeded = diagnosis?.unseeded?.get(index);
  const isMissed = track < 0 && matching?.reconstructible.includes(index);
  return (
    <>
      {loss ? (
        <WhyLost loss={loss} />
      ) : (
        isMissed && !outcome?.readFrom && <p className="summary">Finding out why it was lost…</p>
      )}
      {unseeded && !loss?.reason && (
        <section className="why" aria-label="Why it has no true seed">
          <h4>No true seed</h4>
          <SliderLink to={unseeded.reason.key}>{unseeded.reason.title}</SliderLink>
          {unseeded.blame?.cuts.map((cut) => (
            <Cut key={cut.key} cut={cut} />
          ))}
          {unseeded.blame && <Remedy cuts={unseeded.blame.cuts} />}
        </section>
      )}
      <Facts
        rows={{
          Found:
            matching &&
            (track >= 0 ? (
              <RefLink to={{ kind: 'track', index: track }} />
            ) : isMissed ? (
              'no'
            ) : (
              'no, and it does not count towards the efficiency'
            )),
          Theirs:
            theirTrack !== undefined && (theirTrack >= 0 ? <TheirTrack index={theirTrack} /> : 'does not find it'),
          Kind: truth.reference
            ? `a track of ${truth.reference.name}'s own, as a reference`
            : `${isPrimary ? 'primary' : 'secondary'}${birth?.isUnplaced ? '' : `, of collision ${collision}`}`,
          'PDG code': !!birth?.pdg && birth.pdg,
          'pT, η':
            birth && `${figures(truePt(particle))} GeV, ${figures(Math.asinh(birth.momentum[2] / truePt(particle)))}`,
          Charge: birth?.charge,
          'Born at': birth && !birth.isUnplaced && `${birth.position.map((value) => figures(value)).join(', ')} mm`,
          Hits: <RefList kind="hit" indices={hitsOfParticle(truth, index)} />,
        }}
      />
    </>
  );
}
