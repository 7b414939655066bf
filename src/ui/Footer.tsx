import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { PALETTES } from '../display/palette.ts';
import { stageTotals } from '../engine/result.ts';
import { count, counted } from '../event/counts.ts';
import { useActions, useSagitta } from '../scene/use-store.ts';
import type { Listed } from '../store/events.ts';
import { entryOf, experimentOf } from '../store/state.ts';
import { stageColour } from './chain/StageCard.tsx';
import { milliseconds } from './common/format.ts';
import { IconButton, Select } from './common/widgets.tsx';

function TimeBar(): ReactNode {
  const result = useSagitta((state) => (state.outcome?.readFrom ? undefined : state.outcome?.result));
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

function describe({ name, size, error, isResult }: Listed): string {
  if (error) return `⚠ ${name} (cannot be read)`;
  if (isResult) return `${name} (result only)`;
  return size
    ? `${name} (${size.tracks === undefined ? counted(size.hits, 'hits') : counted(size.tracks, 'tracks')})`
    : name;
}

function Stepper(): ReactNode {
  const { closeEvent, openEntry, stepEvent } = useActions();
  const events = useSagitta((state) => state.events);
  const entry = useSagitta(entryOf);
  if (!entry) return null;
  const index = events.indexOf(entry);
  return (
    <nav className="row" aria-label="Events">
      <IconButton icon={ChevronLeft} label="Previous event" disabled={index === 0} onClick={() => stepEvent(-1)} />
      <Select
        isBare
        label="Open event"
        value={String(index)}
        options={{ ...events.map(describe) } as object}
        onChange={(chosen) => openEntry(events[Number(chosen)])}
      />
      {events.length > 1 && (
        <span className="muted">
          {index + 1} of {count(events.length)}
        </span>
      )}
      <IconButton
        icon={ChevronRight}
        label="Next event"
        disabled={index === events.length - 1 && !entry.sample}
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
