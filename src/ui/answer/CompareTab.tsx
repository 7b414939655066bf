import { type ReactNode, useMemo, useState } from 'react';
import { type Comparison, SIDES, type Side } from '../../analysis/comparison/index.ts';
import {
  FIGURE_TITLES,
  figuresOf,
  heldHits,
  PARTICLE_COLUMNS,
  particleRows,
  ratesIn,
  type SideFigures,
  TRACK_COLUMNS,
  tallyOf,
  trackRows,
} from '../../analysis/comparison/report.ts';
import { trueEta, truePt } from '../../analysis/reconstructible.ts';
import { count, counted } from '../../event/counts.ts';
import { labelledHits, ptOf, type Truth } from '../../event/event.ts';
import { etaOf } from '../../event/units.ts';
import { writeTable } from '../../formats/table/table.ts';
import { useActions, useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { type Compared, comparisonActions } from '../../store/comparison.ts';
import type { OpenEvent } from '../../store/events.ts';
import { comparedOf } from '../../store/run.ts';
import { download } from '../common/download.ts';
import { figures, percent } from '../common/format.ts';
import { Button, Grid, Select } from '../common/widgets.tsx';
import { RefLink } from './names.tsx';
import { TheirTrack } from './TheirTrack.tsx';
import { Warnings } from './Warnings.tsx';

const TITLES = { ours: 'Ours', theirs: 'Theirs' };
const FIRST_ROWS = 8;
const MORE_ROWS = 100;

function Both({ comparison, sides }: { comparison: Comparison; sides: readonly Side[] }): ReactNode {
  const both = figuresOf([tallyOf(comparison)]);
  const row = (title: string, of: (side: SideFigures) => string) => ({
    key: title,
    cells: [title, ...sides.map((side) => of(both[side]))],
  });
  const rows = [
    ...ratesIn(both).map((name) =>
      row(FIGURE_TITLES[name], ({ quality }) =>
        name === 'trackmlScore' ? (quality?.trackmlScore?.toFixed(3) ?? '–') : percent(quality?.[name]),
      ),
    ),
    row('Tracks', ({ tracks }) => count(tracks)),
    ...(sides.length > 1
      ? [row('Also found by the other', ({ tracks, sharedTracks }) => percent(tracks ? sharedTracks / tracks : null))]
      : []),
  ];
  return <Grid label="Both trackers" head={['Figure', ...sides.map((side) => TITLES[side])]} rows={rows} />;
}

interface ListProps {
  title: string;
  head: string[];
  /** Stiffest first. */
  items: number[];
  cellsOf: (item: number) => ReactNode[];
  save: () => void;
}

function List({ title, head, items, cellsOf, save }: ListProps): ReactNode {
  const [most, setMost] = useState(FIRST_ROWS);
  const rows = items.slice(0, most).map((item) => ({ key: String(item), cells: cellsOf(item) }));
  return (
    <section aria-label={title}>
      <h3>
        {title}: {count(items.length)}
      </h3>
      {rows.length > 0 && (
        <>
          <Grid label={title} head={head} rows={rows} />
          <p className="refs summary">
            {items.length > most && (
              <button type="button" className="link" onClick={() => setMost(most + MORE_ROWS)}>
                Show {count(Math.min(MORE_ROWS, items.length - most))} more
              </button>
            )}
            <button type="button" className="link" onClick={save}>
              Save as CSV
            </button>
          </p>
        </>
      )}
    </section>
  );
}

interface SideProps {
  comparison: Comparison;
  event: OpenEvent;
  side: Side;
}

function Particles({ comparison, event, side, truth }: SideProps & { truth: Truth }): ReactNode {
  const { particles } = truth;
  const rival = side === 'ours' ? 'theirs' : 'ours';
  const { hasHits } = comparison.other;
  const held = useMemo(() => heldHits(comparison, rival, truth), [comparison, rival, truth]);
  const items = comparison[side].onlyFound.toSorted((a, b) => truePt(particles[b]) - truePt(particles[a]) || 0);
  const table = (): string => writeTable(PARTICLE_COLUMNS, particleRows(comparison, side, event));
  return (
    <List
      title={`Particles that only ${side} finds`}
      head={['Particle', 'η', 'Hits', ...(hasHits ? [`Held by ${rival}`] : [])]}
      items={items}
      cellsOf={(index) => [
        <RefLink key="particle" to={{ kind: 'particle', index }}>
          {particles[index].birth ? `${figures(truePt(particles[index]))} GeV` : particles[index].id}
        </RefLink>,
        figures(trueEta(particles[index]), 2),
        labelledHits(truth, index),
        held[index],
      ]}
      save={() => download(`${event.name}-only-${side}.csv`, table(), 'text/csv')}
    />
  );
}

function Tracks({ comparison, event, side }: SideProps): ReactNode {
  const { tracks, unshared } = comparison[side];
  const table = (): string => writeTable(TRACK_COLUMNS, trackRows(comparison, event));
  return (
    <List
      title={`Tracks that only ${side} has`}
      head={['Track', 'pT (GeV)', 'η', 'Hits']}
      items={unshared.toSorted((a, b) => ptOf(tracks[b]) - ptOf(tracks[a]) || 0)}
      cellsOf={(index) => [
        side === 'ours' ? (
          <RefLink key="track" to={{ kind: 'track', index }} />
        ) : (
          <TheirTrack key="track" index={index} />
        ),
        figures(ptOf(tracks[index])),
        figures(etaOf(tracks[index].theta), 2),
        tracks[index].hits.length || '–',
      ]}
      save={() => download(`${event.name}-unshared-tracks.csv`, table(), 'text/csv')}
    />
  );
}

function Source({ compared: { event, isOwn, given } }: { compared: Compared }): ReactNode {
  const { chooseCollection, forgetResults } = useLazyActions(comparisonActions);
  const collections = event.foreign?.tracks ?? [];
  if (isOwn && collections.length > 1)
    return (
      <Select
        label="Theirs"
        value={String(
          Math.max(
            0,
            collections.findIndex(({ name }) => name === given?.name),
          ),
        )}
        options={{ ...collections.map(({ name, items }) => `${name} (${counted(items.length, 'tracks')})`) } as object}
        onChange={(place) => chooseCollection(collections[Number(place)].name)}
      />
    );
  return (
    <div className="counted">
      <p className="source">
        {given && (
          <>
            Theirs is <bdi>{given.name}</bdi>
            {isOwn && ", from the event's file"}.
          </>
        )}
      </p>
      {!isOwn && <Button onClick={forgetResults}>Remove</Button>}
    </div>
  );
}

export function CompareTab(): ReactNode {
  const { changeDisplay, unpinBaseline, setTab } = useActions();
  const compared = useSagitta(comparedOf);
  const isPinned = useSagitta((state) => !!state.baseline);
  if (!compared) return <p className="summary">Waiting for the tracks…</p>;
  const { event, comparison, ours, theirs, error } = compared;
  const { truth } = event;
  const isJudged = !!comparison?.ours.matching;
  const show = (then: () => void) => (): void => {
    if (isPinned) unpinBaseline();
    then();
  };
  return (
    <>
      <Source compared={compared} />
      <Warnings warnings={error ? [{ text: error }] : ours ? (theirs?.warnings ?? []) : []} />
      {comparison && <Both comparison={comparison} sides={ours ? SIDES : ['theirs']} />}
      {comparison && !ours && <p className="summary">Ours needs WebGPU.</p>}
      {comparison && ours && (
        <>
          <div className="row">
            <Button onClick={show(() => changeDisplay('colourBy', 'baseline'))}>Colour the differences</Button>
            {isJudged && <Button onClick={show(() => setTab('plots'))}>Plot both</Button>}
          </div>
          {SIDES.toReversed().map((side) =>
            isJudged && truth ? (
              <Particles key={side} {...{ comparison, event, side, truth }} />
            ) : (
              <Tracks key={side} {...{ comparison, event, side }} />
            ),
          )}
          <p className="summary">
            {isJudged ? comparison.finding : 'With no truth to judge by, this shows only where the two agree.'}{' '}
            {comparison.sameness} {theirs?.result.notes.map((note) => `${note}. `)}
          </p>
        </>
      )}
    </>
  );
}
