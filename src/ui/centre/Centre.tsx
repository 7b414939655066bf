import { Crop, SlidersHorizontal, Table2 } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { useShallow } from 'zustand/react/shallow';
import { CAMERA_PRESETS, type CameraPreset } from '../../display/projection.ts';
import { COLOURINGS, viewsOf } from '../../display/settings.ts';
import { LEVELS } from '../../engine/product.ts';
import { outputsOf } from '../../engine/result.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { comparedOf } from '../../store/run.ts';
import { experimentOf, hasMomenta, type State } from '../../store/state.ts';
import { Button, Popup, Segmented, Select } from '../common/widgets.tsx';
import { TimeScrubber } from './TimeScrubber.tsx';
import { Viewport } from './Viewport.tsx';
import { WalkBar } from './WalkBar.tsx';

const DisplaySettings = lazy(() => import('./DisplaySettings.tsx'));
const RoiEditor = lazy(() => import('../roi/RoiEditor.tsx'));
const Tables = lazy(() => import('./Tables.tsx'));

function colouringsOf(state: State): Partial<typeof COLOURINGS> {
  const { outcome, baseline, display } = state;
  const isBent = hasMomenta(state);
  const isOffered: Record<string, unknown> = {
    charge: isBent,
    truth: outcome?.matching,
    baseline: baseline ?? comparedOf(state)?.ours,
    level: outcome && outputsOf(outcome.result, LEVELS).length,
  };
  return Object.fromEntries(
    Object.entries({ ...COLOURINGS, ...(!isBent && { pt: 'Plain' }) }).filter(
      ([name]) => !(name in isOffered) || isOffered[name] || name === display.colourBy,
    ),
  );
}

export function Centre({ children }: { children?: ReactNode }): ReactNode {
  const { changeDisplay, flyToPreset } = useActions();
  const { view, colourBy } = useSagitta((state) => state.display);
  const { detector } = useSagitta(experimentOf);
  const colourings = useSagitta(useShallow(colouringsOf));
  const isWorking = useSagitta((state) => state.mode === 'work');
  const [wantsTables, setTables] = useState(false);
  const hasTables = isWorking && wantsTables;
  const presets = Object.entries(CAMERA_PRESETS).filter(([name]) => view === '3d' || !['side', 'beam'].includes(name));
  return (
    <section className="panel centre" aria-label="The event">
      <div className="panel-head">
        <Segmented
          label="View"
          value={view}
          options={viewsOf(detector)}
          onChange={(chosen) => changeDisplay('view', chosen)}
        />
        <Select
          isBare
          label="Camera"
          value=""
          options={{ '': 'Look at…', ...Object.fromEntries(presets) }}
          onChange={(preset) => flyToPreset(preset as CameraPreset)}
        />
        <Select
          label="Colour"
          value={colourBy}
          options={colourings}
          onChange={(chosen) => changeDisplay('colourBy', chosen)}
        />
        <span className="spacer" />
        {isWorking && (
          <>
            <Popup label="Display" icon={SlidersHorizontal}>
              <Suspense>
                <DisplaySettings />
              </Suspense>
            </Popup>
            <Button icon={Table2} aria-pressed={hasTables} onClick={() => setTables(!hasTables)}>
              Tables
            </Button>
            <Popup label="Region" icon={Crop} align="end">
              <RoiEditor />
            </Popup>
          </>
        )}
        {children}
      </div>
      <Group orientation="vertical" className="fill">
        <Panel id="view" minSize={160}>
          <Viewport />
        </Panel>
        {hasTables && (
          <>
            <Separator className="separator" aria-label="Height of the tables" />
            <Panel id="tables" defaultSize={230} minSize={120}>
              <Suspense>
                <Tables />
              </Suspense>
            </Panel>
          </>
        )}
      </Group>
      <WalkBar />
      <TimeScrubber />
    </section>
  );
}
