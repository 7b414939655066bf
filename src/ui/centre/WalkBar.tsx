import { Pause, Play, SkipBack, SkipForward, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { stageTotals } from '../../engine/result.ts';
import { counted } from '../../event/counts.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import type { State } from '../../store/state.ts';
import { Button, IconButton } from '../common/widgets.tsx';

/** The scrubber's stops in each step. */
const TICKS = 20;

export function PlayButton(): ReactNode {
  const { playWalk } = useActions();
  const isOffered = useSagitta(({ walk, outcome, isWarm }) => !walk && !!outcome && !outcome.readFrom && !!isWarm);
  return (
    isOffered && (
      <Button
        className="primary play"
        icon={Play}
        onClick={playWalk}
        title="Walk through the reconstruction, step by step"
      >
        Play
      </Button>
    )
  );
}

/** What the step made in this very run. */
function flowOf({ walk, outcome }: State): string {
  const { stage, growing } = walk?.steps[walk.step] ?? {};
  if (!outcome || growing?.includes('truth')) return '';
  if (!stage) return counted(outcome.event.measurements.hits.count, 'hits');
  const total = stageTotals(outcome.result.steps).find((other) => other.stage.name === stage.name);
  return total
    ? `${counted(total.itemsIn, stage.reads[0].name)} → ${counted(total.itemsOut, stage.writes[0].name)}`
    : '';
}

export function WalkBar(): ReactNode {
  const { pauseWalk, playWalk, scrubWalk, stopWalk } = useActions();
  const walk = useSagitta((state) => state.walk);
  const flow = useSagitta(flowOf);
  if (!walk) return null;
  const { steps, step, progress, isPlaying } = walk;
  const { title, sentence } = steps[step];
  return (
    <section className="walk" aria-label="Walk through the chain">
      <p aria-live="polite">
        <strong>{title}.</strong> {sentence} <span className="muted">{flow}</span>
      </p>
      <div className="row">
        <IconButton
          icon={isPlaying ? Pause : Play}
          label={isPlaying ? 'Pause' : 'Play'}
          onClick={isPlaying ? pauseWalk : playWalk}
        />
        <IconButton icon={SkipBack} label="Step back" disabled={!step} onClick={() => scrubWalk(step)} />
        <IconButton
          icon={SkipForward}
          label="Step on"
          disabled={step + progress >= steps.length}
          onClick={() => scrubWalk(step + (progress < 0.7 ? 1 : 2))}
        />
        <div className="timeline">
          <ol aria-hidden>
            {steps.map((own, i) => (
              <li key={own.stage?.name ?? own.title} aria-current={i === step} title={own.title}>
                <span style={{ width: `${100 * Math.max(0, Math.min(1, step + progress - i))}%` }} />
                {own.title}
              </li>
            ))}
          </ol>
          <input
            type="range"
            aria-label="Place in the walk"
            aria-valuetext={`${title}, step ${step + 1} of ${steps.length}`}
            max={TICKS * steps.length}
            value={Math.round(TICKS * (step + progress))}
            onChange={({ target }) => scrubWalk(target.valueAsNumber / TICKS)}
          />
        </div>
        <IconButton icon={X} label="End the walk" onClick={stopWalk} />
      </div>
    </section>
  );
}
