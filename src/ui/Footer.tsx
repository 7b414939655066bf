import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { PALETTES } from '../display/palette.ts';
import { stageTotals } from '../engine/result.ts';
import { useSagitta } from '../scene/use-store.ts';
import { closeEvent, showEvent, stepEvent } from '../store/events.ts';
import { experimentOf, type OpenEvent } from '../store/state.ts';
import { stageColour } from './chain/StageCard.tsx';
import { count, milliseconds } from './common/format.ts';
import { IconButton, Select } from './common/widgets.tsx';

function TimeBar(): ReactNode {
  const result = useSagitta((state) => state.outcome?.result);
  const palette = PALETTES[useSagitta((state) => state.theme)];
  const { chain } = useSagitta(experimentOf);
  if (!result) return <div className="times" />;
  const totals = stageTotals(result.steps);
  const parts = [
    { title: 'Upload', time: result.uploadMs, colour: palette.neutral },
    ...totals.map(({ stage, milliseconds: time }) => ({
      title: stage.title,
      time,
      colour: stageColour(palette, chain, stage),
    })),
    { title: 'Readback', time: result.readbackMs, colour: palette.neutral },
  ];
  const total = totals.reduce((sum, stage) => sum + stage.milliseconds, 0);
  return (
    <div className="times">
      <span>upload {milliseconds(result.uploadMs)}</span>
      <div
        className="time-bar"
        role="img"
        aria-label={parts.map(({ title, time }) => `${title} ${milliseconds(time)}`).join(', ')}
      >
        {parts.map(({ title, time, colour }) => (
          <span key={title} title={`${title}: ${milliseconds(time)}`} style={{ flexGrow: time, background: colour }} />
        ))}
      </div>
      <span>readback {milliseconds(result.readbackMs)}</span>
      <strong>
        stages {milliseconds(total)} {result.clock === 'gpu' ? 'GPU time' : 'wall time'}
      </strong>
    </div>
  );
}

function describe({ name, recipe, measurements: { hits, tracks } }: OpenEvent): string {
  return `${recipe ? `Simulated, seed ${recipe.seed}` : name} (${tracks ? `${count(tracks.length)} tracks` : `${count(hits.count)} hits`})`;
}

function Stepper(): ReactNode {
  const events = useSagitta((state) => state.events);
  const event = useSagitta((state) => state.event);
  if (!event) return null;
  const index = events.indexOf(event);
  return (
    <nav className="row" aria-label="Events">
      <IconButton icon={ChevronLeft} label="Previous event" disabled={index === 0} onClick={() => stepEvent(-1)} />
      <Select
        isBare
        label="Open event"
        value={String(index)}
        options={{ ...events.map(describe) } as object}
        onChange={(chosen) => showEvent(events[Number(chosen)])}
      />
      <IconButton
        icon={ChevronRight}
        label="Next event"
        disabled={index === events.length - 1 && !event.recipe}
        onClick={() => stepEvent(1)}
      />
      <IconButton icon={X} label="Close this event" disabled={events.length < 2} onClick={closeEvent} />
    </nav>
  );
}

export function Footer(): ReactNode {
  const adapter = useSagitta(({ gpu, gpuStatus }) => {
    if (gpu) return `${gpu.adapterName}${gpu.isSoftware ? ' (software)' : ''}`;
    return gpuStatus === 'absent' ? 'No WebGPU: drawing with WebGL' : 'Waiting for the GPU';
  });
  return (
    <footer className="footer">
      <TimeBar />
      <span className="adapter" title={adapter}>
        {adapter}
      </span>
      <Stepper />
    </footer>
  );
}
