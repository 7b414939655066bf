import { version } from '../../package.json';
import { checkResult } from '../analysis/checks/index.ts';
import { warningLine } from '../analysis/checks/warning.ts';
import { SIDES } from '../analysis/comparison/index.ts';
import {
  type Figures,
  figuresOf,
  PARTICLE_COLUMNS,
  particleRows,
  ratesIn,
  type SideFigures,
  type Tally,
  TRACK_COLUMNS,
  tallyOf,
  trackRows,
} from '../analysis/comparison/report.ts';
import { count, counted } from '../event/counts.ts';
import { InputError, messageOf } from '../event/errors.ts';
import { withMadeHits } from '../event/readout.ts';
import type { EventFiles } from '../formats/events.ts';
import { resultInFile } from '../formats/results/given.ts';
import type { Results } from '../formats/results/index.ts';
import { writeTable } from '../formats/table/table.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { type ComparedEvent, compareEvent, openResults } from './compared.ts';
import { OutputFolder } from './folder.ts';
import { inputPaths, listEvents, prepareJob, type RecoOptions, recordedOptions, runnerFor } from './options.ts';
import { percent, type RunRecord, someOf } from './output.ts';
import { beginRun } from './run.ts';

type CompareOptions = RecoOptions & { out: string; with?: string; collection?: string };

interface CompareRecord extends RunRecord {
  format: 'sagitta-compare';
  with?: string;
  total: Figures;
  events: ComparedEvent[];
  /** The events that the other tracker has no tracks for. They count for neither side. */
  leftOut: string[];
  errors: string[];
}

const TABLES = { ours: 'only-ours.csv', theirs: 'only-theirs.csv', tracks: 'unshared-tracks.csv' };

/** Under the names that compare.json has. */
function figureLines(figures: Figures): string[] {
  const line = (name: string, of: (side: SideFigures) => number | string | undefined): string =>
    name.padEnd(22) + SIDES.map((side) => String(of(figures[side]) ?? 'n/a').padStart(9)).join('');
  const judged = figures.ours.quality && [
    line('particles', ({ quality }) => quality?.particles),
    line('judged tracks', ({ quality }) => quality?.tracks),
    line('secondaries', ({ quality }) => quality?.secondaries ?? 0),
    ...ratesIn(figures).map((name) => line(name, ({ quality }) => quality?.[name]?.toFixed(4))),
    line('onlyFound', ({ onlyFound }) => onlyFound),
  ];
  return [
    ' '.repeat(22) + SIDES.map((side) => side.padStart(9)).join(''),
    line('tracks', ({ tracks }) => tracks),
    line('sharedTracks', ({ sharedTracks }) => sharedTracks),
    ...(judged ?? []),
  ];
}

function reportEvent({ name, ours, theirs, notes, warnings }: ComparedEvent): void {
  const figures =
    ours.quality && theirs.quality
      ? `efficiency ${percent(ours.quality.efficiency)} and ${percent(theirs.quality.efficiency)}, fakes ${percent(ours.quality.fakeRate)} and ${percent(theirs.quality.fakeRate)}`
      : `${count(ours.sharedTracks)} of ours are also theirs`;
  note(`${name}: ${counted(ours.tracks, 'tracks')} of ours and ${count(theirs.tracks)} of theirs; ${figures}`);
  for (const text of notes) note(`  ${text}.`);
  for (const warning of warnings) note(`  Warning: ${warning}`);
}

function reportTotal({ events, total, leftOut }: CompareRecord, sameness: Set<string>): void {
  const judged = events.filter(({ rule }) => rule);
  const lines = judged.flatMap(({ reconstructible, reference, rule }) => [
    `The efficiency is of ${reconstructible}${reference ? `, which are ${reference}'s own: a reference, not truth` : ''}.`,
    `${rule}`,
  ]);
  if (judged.length < events.length)
    lines.push(
      `With no truth to judge by, ${counted(events.length - judged.length, 'events')} can show only where the two agree.`,
    );
  note(
    ['', `Over ${counted(events.length, 'events')}:`, ...figureLines(total), '', ...new Set(lines), ...sameness].join(
      '\n',
    ),
  );
  if (leftOut.length) note(`Warning: neither side counts ${someOf(leftOut)}, for which there are no tracks of theirs.`);
}

async function coveredBy(results: Results, events: EventFiles[]): Promise<EventFiles[]> {
  const covered: EventFiles[] = [];
  for (const files of events) if (await results.has(files.name, events.length === 1)) covered.push(files);
  if (!covered.length)
    throw new InputError(`${await results.describe()}, and the input is ${someOf(events.map(({ name }) => name))}`);
  return covered;
}

/** One bad event does not stop the others, and counts for neither side. The command then fails at the end. */
export async function compare(inputs: string[], options: CompareOptions): Promise<void> {
  const errors: string[] = [];
  const fail = (error: unknown): void => void errors.push(messageOf(error));
  const results = options.with === undefined ? undefined : await openResults(options.with);
  const all = await listEvents(inputs, options, note, fail);
  const events = results ? await coveredBy(results, all) : all;
  const covered = new Set(events);
  const record: CompareRecord = {
    format: 'sagitta-compare',
    formatVersion: 1,
    version,
    adapter: '',
    parameters: {},
    ...(await recordedOptions(options)),
    with: options.with,
    total: figuresOf([]),
    events: [],
    leftOut: all.flatMap((files) => (covered.has(files) ? [] : files.name)),
    errors,
  };
  const tallies: Tally[] = [];
  const sameness = new Set<string>();
  const rows: Record<keyof typeof TABLES, (string | number)[][][]> = { ours: [], theirs: [], tracks: [] };
  let gpu: Gpu | undefined;
  for (const files of events) {
    const prepared = await prepareJob(files, options)
      .then(async (job) => ({
        job,
        given: results ? await results.read(files.name, all.length === 1) : resultInFile(job.event, options.collection),
      }))
      .catch(fail);
    if (!prepared) continue;
    const { job, given } = prepared;
    gpu ??= await openAnnouncedGpu();
    try {
      const runner = runnerFor(gpu, [job]);
      const result = await runner.run(job.values).finally(() => runner.release());
      const event = withMadeHits(job.event, result.made);
      const judging = { reconstructible: options.reconstructible, isOwn: !results };
      const { comparison, summary } = compareEvent(event, result.tracks, given, judging);
      const matching = comparison.other.hasHits ? comparison.ours.matching : undefined;
      summary.warnings.unshift(...event.warnings, ...checkResult({ ...job, event, result, matching }).map(warningLine));
      summary.notes.unshift(...(event.notes ?? []));
      Object.assign(record, { adapter: gpu.adapterName, parameters: { ...record.parameters, ...job.values } });
      record.events.push(summary);
      tallies.push(tallyOf(comparison));
      sameness.add(comparison.sameness);
      for (const side of SIDES) rows[side].push(particleRows(comparison, side, event));
      rows.tracks.push(trackRows(comparison, event));
      reportEvent({ ...summary, notes: summary.notes.filter((text) => !record.events.at(-2)?.notes.includes(text)) });
    } catch (error) {
      fail(error instanceof InputError ? error : `${files.name}: ${messageOf(error)}`);
    }
  }
  const more = errors.length > 1 ? ` (and ${counted(errors.length - 1, 'more errors')})` : '';
  if (!tallies.length) throw new InputError(errors[0] + more);
  record.total = figuresOf(tallies);
  reportTotal(record, sameness);
  const folder = await OutputFolder.open(options.out, inputPaths(all, options));
  const run = await beginRun(folder, { stem: 'compare', files: Object.values(TABLES) });
  await run.finish(record, {
    [TABLES.ours]: writeTable(PARTICLE_COLUMNS, rows.ours.flat()),
    [TABLES.theirs]: writeTable(PARTICLE_COLUMNS, rows.theirs.flat()),
    [TABLES.tracks]: writeTable(TRACK_COLUMNS, rows.tracks.flat()),
  });
  if (errors.length) throw new Error(`${errors[0]}${more}; the figures leave out each event with an error`);
}
