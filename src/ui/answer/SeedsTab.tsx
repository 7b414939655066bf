import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { rankReasons } from '../../analysis/failures.ts';
import { type SeedProfiles, type SeedVariable, seedProfiles } from '../../analysis/seed-profiles.ts';
import { CENTRAL, type SeedQuality, seedingExchangeOf, seedQualityOf, unseededIn } from '../../analysis/seeds.ts';
import { seedsTable } from '../../analysis/tables.ts';
import type { Exchange } from '../../engine/stage.ts';
import { count } from '../../event/counts.ts';
import { messageOf } from '../../event/errors.ts';
import { experimentFor } from '../../experiments/registry.ts';
import { useActions, useSagitta } from '../../scene/use-store.ts';
import type { Outcome } from '../../store/run.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';
import { download } from '../common/download.ts';
import { Figure } from '../common/Figure.tsx';
import { percent } from '../common/format.ts';
import { Button, Grid, Segmented } from '../common/widgets.tsx';
import { pinnedOutcome } from './Figures.tsx';
import { NeedsTruth, Reasons } from './LossesTab.tsx';
import { drawBins } from './plots.ts';

const AGAINST = { pt: 'pT', eta: 'η' };
const TITLES: Record<keyof SeedProfiles, string> = {
  efficiency: 'Seed efficiency',
  purity: 'Seed purity',
  seedsPerParticle: 'True seeds a particle',
};
const ROWS: Record<string, (quality: SeedQuality) => string> = {
  Seeds: ({ seeds }) => count(seeds),
  Efficiency: ({ efficiency }) => percent(efficiency),
  [`… above ${CENTRAL.minPt} GeV, |η| < ${CENTRAL.maxEta}`]: ({ centralEfficiency }) => percent(centralEfficiency),
  Purity: ({ purity }) => percent(purity),
  'True seeds a particle': ({ seedsPerParticle }) => seedsPerParticle?.toFixed(2) ?? '–',
};

function profilesOf(outcome: Outcome | undefined, variable: SeedVariable): SeedProfiles | undefined {
  const { seeding, event, result } = outcome ?? {};
  if (!seeding || !event?.truth || !result?.seeds) return undefined;
  const tesla = experimentFor(event).detector.field.strength;
  return seedProfiles(
    seeding,
    { seeds: result.seeds, hits: event.measurements.hits, truth: event.truth, tesla },
    variable,
  );
}

function Profiles({ outcome, pinned }: { outcome: Outcome; pinned?: Outcome }): ReactNode {
  const [variable, setVariable] = useState<SeedVariable>('pt');
  const draws = useMemo(() => {
    const [now, before] = [outcome, pinned].map((own) => profilesOf(own, variable));
    return (Object.keys(TITLES) as (keyof SeedProfiles)[]).map((name) => {
      const look = { label: TITLES[name], isShare: name !== 'seedsPerParticle', isFromZero: true };
      return [TITLES[name], drawBins(look, variable, now?.[name] ?? [], before?.[name])] as const;
    });
  }, [outcome, pinned, variable]);
  return (
    <>
      <Segmented label="Against" value={variable} options={AGAINST} onChange={setVariable} />
      {draws.map(([title, draw]) => (
        <Figure key={title} title={`${title} against ${AGAINST[variable]}`} draw={draw} height={150} />
      ))}
    </>
  );
}

function Judged({ outcome }: { outcome: Outcome }): ReactNode {
  const [pinned, unseeded] = useSagitta(
    useShallow((state) => [pinnedOutcome(state), state.diagnosis?.unseeded] as const),
  );
  const { seeding, event } = outcome;
  if (!seeding || !event.truth) return <NeedsTruth />;
  const qualities = [seeding, pinned?.seeding].flatMap((own) => (own ? seedQualityOf([own.counts]) : []));
  const rows = Object.entries(ROWS).map(([key, shown]) => ({ key, cells: [key, ...qualities.map(shown)] }));
  const lost = unseededIn(seeding);
  const ranked = rankReasons(
    lost.flatMap((particle) => {
      const reason = unseeded?.get(particle)?.reason;
      return reason ? [[particle, reason] as const] : [];
    }),
  );
  return (
    <>
      <Grid label="Seeds" head={['Figure', 'Now', 'Baseline'].slice(0, qualities.length + 1)} rows={rows} />
      <p className="summary">
        A seed is true if its three hits are one particle's. The efficiency is of {count(seeding.seedable.length)}{' '}
        {seeding.text}.
      </p>
      <h3>
        {['All have a true seed', 'Why one has no true seed'][lost.length] ??
          `Why ${count(lost.length)} have no true seed`}
      </h3>
      {unseeded ? (
        <Reasons label="Particles without a true seed" ranked={ranked} particles={event.truth.particles} />
      ) : (
        <p className="summary">Trying each particle's own space points…</p>
      )}
      <Profiles outcome={outcome} pinned={pinned} />
    </>
  );
}

function TakeHome({ outcome }: { outcome?: Outcome }): ReactNode {
  const { notify } = useActions();
  const [experiment, values] = [useSagitta(experimentOf), useSagitta(valuesOf)];
  const [exchange, setExchange] = useState<Exchange>();
  useEffect(() => {
    seedingExchangeOf(experiment).then(setExchange, (error) => notify('error', messageOf(error)));
  }, [experiment, notify]);
  if (!exchange) return null;
  const save = (name: string, write: Exchange['writeJson'], type: string) => (): void => {
    try {
      download(name, write(values, experiment.detector), type);
    } catch (error) {
      notify('error', messageOf(error));
    }
  };
  const saveSeeds = ({ event, result }: Outcome): void =>
    download(`${event.name}-seeds.csv`, seedsTable(result, event.measurements.hits), 'text/csv');
  return (
    <>
      <h3>Take the cuts to ACTS</h3>
      <div className="row">
        <Button onClick={save('acts-seeding.py', exchange.writePython, 'text/x-python')}>Python</Button>
        <Button onClick={save('acts-seeding.json', exchange.writeJson, 'application/json')}>JSON</Button>
        <Button disabled={!outcome?.result.seeds} onClick={() => outcome && saveSeeds(outcome)}>
          seeds.csv
        </Button>
      </div>
      <p className="summary">
        The Python is for {exchange.program}, and has not been run here. Drop the JSON on the page to load it again.
      </p>
    </>
  );
}

export function SeedsTab(): ReactNode {
  const outcome = useSagitta((state) => state.outcome);
  return (
    <>
      {outcome?.result.seeds && <Judged outcome={outcome} />}
      <TakeHome outcome={outcome} />
    </>
  );
}
