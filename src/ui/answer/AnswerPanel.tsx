import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { useSagitta } from '../../scene/use-store.ts';
import { experimentOf, set } from '../../store/state.ts';
import { Button, Progress } from '../common/widgets.tsx';
import { BenchTab } from './BenchTab.tsx';
import { Figures } from './Figures.tsx';
import { Heat } from './Heat.tsx';
import { Inspector } from './Inspector.tsx';
import { LossesTab } from './LossesTab.tsx';
import { PlotsTab } from './PlotsTab.tsx';
import { ScanTab } from './ScanTab.tsx';
import { TuneTab } from './TuneTab.tsx';

const TABS = {
  inspect: ['Inspect', Inspector],
  losses: ['Losses', LossesTab],
  plots: ['Plots', PlotsTab],
  scan: ['Scan', ScanTab],
  tune: ['Tune', TuneTab],
  bench: ['Speed', BenchTab],
} as const;

function Job(): ReactNode {
  const job = useSagitta((state) => state.job);
  return (
    job && (
      <div className="job">
        <Progress {...job}>
          <Button onClick={job.cancel}>Cancel</Button>
        </Progress>
      </div>
    )
  );
}

export function AnswerPanel(): ReactNode {
  const tab = useSagitta((state) => state.tab);
  // A tab's forms name one experiment's parameters.
  const experiment = useSagitta((state) => experimentOf(state).name);
  return (
    <section className="panel" aria-label="The answer">
      <Figures />
      <Tabs.Root className="panel fill" value={tab} onValueChange={(chosen) => set({ tab: chosen })}>
        <Tabs.List className="tabs" aria-label="Tools">
          {Object.entries(TABS).map(([name, [title]]) => (
            <Tabs.Trigger key={name} value={name}>
              {title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {Object.entries(TABS).map(([name, [, Content]]) => (
          <Tabs.Content key={name} value={name} className="scroll tab">
            {name === 'inspect' && <Heat />}
            <Content key={experiment} />
          </Tabs.Content>
        ))}
      </Tabs.Root>
      <Job />
    </section>
  );
}
