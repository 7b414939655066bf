import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { CAUSES, rankLosses } from '../../analysis/losses.ts';
import { truePt } from '../../analysis/reconstructible.ts';
import { count } from '../../event/counts.ts';
import type { Particle } from '../../event/event.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { figures, percent } from '../common/format.ts';
import { Button } from '../common/widgets.tsx';
import { RefLink } from './names.tsx';
import { SliderLink } from './SliderLink.tsx';

const MAX_LISTED = 30;

export function NeedsTruth(): ReactNode {
  return (
    <p className="summary">
      This needs a reconstructed event with hit labels: a simulated sample, or hits opened with their truth file.
    </p>
  );
}

function Bar({ title, share, children }: { title: string; share: number; children: ReactNode }): ReactNode {
  return (
    <span className="bar">
      <span className="length" style={{ width: `${100 * share}%` }} />
      <span>{title}</span>
      <span>{children}</span>
    </span>
  );
}

export function Reasons({
  label,
  ranked,
  particles,
}: {
  label: string;
  ranked: ReturnType<typeof rankLosses>;
  particles: Particle[];
}): ReactNode {
  return (
    <ol className="bars losses" aria-label={label}>
      {ranked.map(({ key, title, particles: lost }) => (
        <li key={title}>
          <details>
            <summary>
              <Bar title={title} share={lost.length / ranked[0].particles.length}>
                {count(lost.length)}
              </Bar>
            </summary>
            <span className="refs">
              {lost
                .toSorted((a, b) => truePt(particles[b]) - truePt(particles[a]) || 0)
                .slice(0, MAX_LISTED)
                .map((index) => (
                  <RefLink key={index} to={{ kind: 'particle', index }}>
                    {particles[index].birth && `${figures(truePt(particles[index]))} GeV`}
                  </RefLink>
                ))}
              {lost.length > MAX_LISTED && `and ${count(lost.length - MAX_LISTED)} more in the particle table`}
            </span>
          </details>
          {!(key in CAUSES) && <SliderLink to={key}>Slider</SliderLink>}
        </li>
      ))}
    </ol>
  );
}

export function LossesTab(): ReactNode {
  const { changeDisplay, showLayer } = useActions();
  function showMissed(): void {
    changeDisplay('colourBy', 'truth');
    showLayer('missed', true);
  }
  const [matching, diagnosis, particles] = useSagitta(
    useShallow((s) => [s.outcome?.matching, s.diagnosis, s.event?.truth?.particles] as const),
  );
  const isRead = useSagitta((state) => !!state.outcome?.readFrom);
  if (isRead) return <p className="summary">A result that was read from files has no stages to follow.</p>;
  if (!matching || !particles) return <NeedsTruth />;
  if (!diagnosis) return <p className="summary">Following the true particles through the stages…</p>;
  const reconstructible = matching.reconstructible.length;
  const ranked = rankLosses(diagnosis);
  const funnel = [
    ['Reconstructible', reconstructible] as const,
    ...diagnosis.stages.map(({ title }, i) => [title, diagnosis.findable[i]] as const),
  ];
  return (
    <>
      <h3>Still findable after each stage</h3>
      <ol className="bars" aria-label="Funnel">
        {funnel.map(([title, left]) => (
          <li key={title}>
            <Bar title={title} share={left / reconstructible}>
              {count(left)} · {percent(reconstructible ? left / reconstructible : null)}
            </Bar>
          </li>
        ))}
      </ol>
      <h3>
        {['None was lost', 'Why one was lost'][diagnosis.losses.size] ??
          `Why ${count(diagnosis.losses.size)} were lost`}
      </h3>
      <Reasons label="Losses" ranked={ranked} particles={particles} />
      {ranked.length > 0 && <Button onClick={showMissed}>Show the missed particles</Button>}
    </>
  );
}
