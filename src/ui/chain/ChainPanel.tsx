import { Redo2, RotateCcw, Undo2 } from 'lucide-react';
import { Tabs } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { replacedStages, runnableStages } from '../../engine/chain.ts';
import { HITS } from '../../engine/product.ts';
import { inputsOf } from '../../engine/upload.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { presetNameOf } from '../../store/cuts.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';
import { IconButton, Select } from '../common/widgets.tsx';
import { SimulationPanel } from '../teach/SimulationPanel.tsx';
import { Passes } from './Passes.tsx';
import { StageCard } from './StageCard.tsx';

function Toolbar(): ReactNode {
  const { applyPreset, redo, undo } = useActions();
  const { presets } = useSagitta(experimentOf);
  const preset = useSagitta((state) => presetNameOf(valuesOf(state), experimentOf(state)) ?? '');
  const canUndo = useSagitta((state) => state.past.length > 0);
  const canRedo = useSagitta((state) => state.future.length > 0);
  const options = Object.fromEntries([
    ...Object.keys(presets).map((name) => [name, name]),
    ...(preset ? [] : [['', 'edited']]),
  ]);
  return (
    <div className="panel-head">
      <Select label="Preset" value={preset} options={options} onChange={applyPreset} />
      <span className="spacer" />
      <IconButton icon={Undo2} label="Undo" disabled={!canUndo} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" disabled={!canRedo} onClick={redo} />
      <IconButton
        icon={RotateCcw}
        label="Reset all cuts"
        disabled={preset === 'default'}
        onClick={() => applyPreset('default')}
      />
    </div>
  );
}

function Cuts(): ReactNode {
  const { chain, name, detector } = useSagitta(experimentOf);
  const inputs = useSagitta(useShallow(({ event }) => (event ? inputsOf(event.measurements) : [HITS])));
  const runnable = runnableStages(chain, inputs, detector);
  const replaced = useSagitta(
    useShallow((state) => chain.flatMap((item) => ('passes' in item ? replacedStages(item, valuesOf(state)) : []))),
  );
  return (
    <>
      <Toolbar />
      <div className="scroll cards" key={name}>
        {chain
          .filter((item) => runnable.includes('passes' in item ? item.stages[0] : item))
          .map((item) =>
            'passes' in item ? (
              <div className="repeat" key={item.passes[0].name}>
                {!replaced.length && <Passes repeat={item} />}
                {item.stages
                  .filter((stage) => runnable.includes(stage) && !replaced.includes(stage))
                  .map((stage) => (
                    <StageCard key={stage.name} stage={stage} />
                  ))}
              </div>
            ) : (
              <StageCard key={item.name} stage={item} />
            ),
          )}
      </div>
    </>
  );
}

export function ChainPanel(): ReactNode {
  const [tab, setTab] = useState('cuts');
  if (useSagitta((state) => state.sought) && tab !== 'cuts') setTab('cuts');
  return (
    <Tabs.Root value={tab} onValueChange={setTab} asChild>
      <section className="panel" aria-label="The chain">
        <Tabs.List className="tabs tall" aria-label="Sliders">
          <Tabs.Trigger value="cuts">Cuts</Tabs.Trigger>
          <Tabs.Trigger value="simulation">Simulation</Tabs.Trigger>
        </Tabs.List>
        <Tabs.Content value="cuts" className="panel fill">
          <Cuts />
        </Tabs.Content>
        <Tabs.Content value="simulation" className="panel fill">
          <SimulationPanel />
        </Tabs.Content>
      </section>
    </Tabs.Root>
  );
}
