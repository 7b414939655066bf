import { Tabs } from 'radix-ui';
import { type ComponentType, lazy, type ReactNode, Suspense } from 'react';
import { isSeeding } from '../../analysis/seeds.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import { hasOtherTracker } from '../../store/run.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';
import { TABS } from '../../store/view.ts';
import { Button, Progress } from '../common/widgets.tsx';
import { Figures } from './Figures.tsx';
import { Heat } from './Heat.tsx';
import { Inspector } from './Inspector.tsx';

const CONTENTS: Record<keyof typeof TABS, ComponentType> = {
  inspect: Inspector,
  losses: lazy(async () => ({ default: (await import('./LossesTab.tsx')).LossesTab })),
  seeds: lazy(async () => ({ default: (await import('./SeedsTab.tsx')).SeedsTab })),
  plots: lazy(async () => ({ default: (await import('./PlotsTab.tsx')).PlotsTab })),
  compare: lazy(async () => ({ default: (await import('./CompareTab.tsx')).CompareTab })),
  align: lazy(async () => ({ default: (await import('./AlignTab.tsx')).AlignTab })),
  scan: lazy(async () => ({ default: (await import('./ScanTab.tsx')).ScanTab })),
  tune: lazy(async () => ({ default: (await import('./TuneTab.tsx')).TuneTab })),
  bench: lazy(async () => ({ default: (await import('./BenchTab.tsx')).BenchTab })),
};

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
  const { setTab } = useActions();
  const canAlign = useSagitta((state) => !!experimentOf(state).aligner);
  const canCompare = useSagitta(hasOtherTracker);
  const hasSeeds = useSagitta((state) => isSeeding(experimentOf(state).chain, valuesOf(state)));
  const isShown = (name: string): boolean => ({ align: canAlign, compare: canCompare, seeds: hasSeeds })[name] ?? true;
  const tab = useSagitta((state) => (isShown(state.tab) ? state.tab : 'inspect'));
  // A tab's forms name one experiment's parameters.
  const experiment = useSagitta((state) => experimentOf(state).name);
  return (
    <section className="panel" aria-label="The answer">
      <Figures />
      <Tabs.Root className="panel fill" value={tab} onValueChange={setTab}>
        <Tabs.List className="tabs" aria-label="Tools">
          {Object.entries(TABS)
            .filter(([name]) => isShown(name))
            .map(([name, title]) => (
              <Tabs.Trigger key={name} value={name}>
                {title}
              </Tabs.Trigger>
            ))}
        </Tabs.List>
        {Object.entries(CONTENTS).map(([name, Content]) => (
          <Tabs.Content key={name} value={name} className="scroll tab">
            {name === 'inspect' && <Heat />}
            <Suspense>
              <Content key={experiment} />
            </Suspense>
          </Tabs.Content>
        ))}
      </Tabs.Root>
      <Job />
    </section>
  );
}
