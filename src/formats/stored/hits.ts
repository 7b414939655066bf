// Events of hits from any stored table: flat, with or without an event column, or with a list an event.
import { InputError, quote } from '../../event/errors.ts';
import type { Format } from '../format.ts';
import { UnclearTable } from '../hits/columns.ts';
import { eventOfFiles } from '../hits/format.ts';
import { choicesOf, type Points, pointsOfRows } from '../hits/points.ts';
import { LIMITS } from '../limits.ts';
import type { ReadOptions } from '../options.ts';
import { rememberingLast, type Source } from '../source.ts';
import type { StoredTable } from '../stored-table.ts';
import { type EventIndex, Gatherer, indexOf, type Runs, WHOLE } from './entries.ts';
import { type Layout, layoutOf } from './layout.ts';
import { previewOfTables } from './preview.ts';
import { StoredRows, UnreadColumn } from './rows.ts';
import { placerOf, SAMPLE } from './series.ts';

interface Opened extends Layout, EventIndex {
  notes: string[];
  /** The last event that is listed. */
  last?: string;
  /** Once an event has raised it, the others are not read only to raise it again. */
  doubt?: UnclearTable;
}

interface Read {
  points: Points;
  options: ReadOptions;
}

function eventsOf({ table, places: { event, z = 0 } }: Layout, skip: number, count: number): Promise<EventIndex> {
  return indexOf(table, event, table.columns[z].isList, { skip, count });
}

/** Reads the events in turn, in ever larger batches, until there are enough points. */
async function readPoints(layout: Layout, events: [string, Runs][], more: number[] = []): Promise<Read> {
  const { table, header, places, options } = layout;
  const { event = header.columns.length, z = 0, ...others } = places;
  const gatherer = new Gatherer(table, [...new Set([z, ...Object.values(others), ...more])]);
  for (let done = 0; done < events.length && gatherer.parts.length < SAMPLE.points; ) {
    const fitting = ((SAMPLE.points - gatherer.parts.length) * done) / Math.max(1, gatherer.parts.length);
    const batch = events.slice(done, done + Math.max(1, Math.min(3 * done, Math.ceil(fitting))));
    await gatherer.add(batch);
    done += batch.length;
  }
  // The events are told apart as they were listed, by a column of their parts.
  const isWhole = events[0]?.[0] === WHOLE;
  const columns = isWhole || places.event !== undefined ? header.columns : [...header.columns, 'entry'];
  if (!isWhole) gatherer.gathered.cells.set(event, gatherer.parts);
  const rows = new StoredRows(
    table.place,
    { ...header, columns, titles: header.titles && [...header.titles, 'entry'] },
    gatherer.gathered,
    gatherer.leftOut.warnings(),
  );
  try {
    const chosen = { ...options.columns, ...(!isWhole && { event: String(event + 1) }) };
    const { points } = pointsOfRows(rows, { ...options, columns: chosen });
    return { points, options };
  } catch (error) {
    if (!(error instanceof UnreadColumn)) throw error;
    return readPoints(layout, events, [...more, error.place]);
  }
}

/**
 * What a `Format` needs to list and read the hits of its files. Call it once, as it remembers the last file.
 * @param tablesOf is called often, and should give the same tables for the same source.
 */
export function storedHits(
  tablesOf: (source: Source) => Promise<StoredTable[]>,
): Required<Pick<Format, 'list' | 'read' | 'preview'>> {
  const open = rememberingLast(
    async (source, given: ReadOptions): Promise<Opened> => {
      const tables = await tablesOf(source);
      const layout = layoutOf(source.name, tables, given);
      const { table, places } = layout;
      const { skipEvents: skip = 0 } = given;
      const index = await eventsOf(layout, skip, LIMITS.entries);
      const notes = [
        tables.length > 1 && `The hits are those of the tree ${quote(table.name)}`,
        /^true_/i.test(table.columns[places.z ?? 0].name) && 'The hits are at their true positions',
        index.hasMore &&
          `${source.name} has more events than the ${LIMITS.entries} that are read at once, which is the limit: --skip-events ${skip + LIMITS.entries} reads on`,
      ];
      return { ...layout, ...index, last: [...index.events.keys()].pop(), notes: notes.flatMap((note) => note || []) };
    },
    (options) => [...choicesOf(options), options.skipEvents],
  );
  const place = placerOf(async (source, given) => {
    const opened = await open(source, given);
    // The same events show the layers whichever are skipped.
    const { events } = given.skipEvents ? await eventsOf(opened, 0, SAMPLE.events) : opened;
    const { points, options } = await readPoints(opened, [...events].slice(0, SAMPLE.events));
    points.events ??= new Map([[WHOLE, Array.from({ length: points.positions.length / 3 }, (_, row) => row)]]);
    return { points, options };
  });
  return {
    async list(source, options) {
      const { events, places } = await open(source, options);
      const parts = events.has(WHOLE) ? [] : [...events.keys()];
      return { parts, isNumbered: true, hasTruth: places.particle !== undefined };
    },
    async read(files, given) {
      const opened = await open(files.main, given);
      const { table, places, events, doubt } = opened;
      if (doubt) throw doubt;
      const part = files.part ?? WHOLE;
      const runs = events.get(part);
      const lacked = events.size
        ? `event ${quote(part)}`
        : given.skipEvents
          ? `events after the first ${given.skipEvents}`
          : 'entries';
      if (!runs) throw new InputError(`${table.place}: it has no ${lacked}`);
      const { detectors, cells, onProgress, resolutionScales, willCalibrate } = given;
      const options = { ...opened.options, detectors, cells, onProgress, resolutionScales, willCalibrate };
      const own = await readPoints({ ...opened, options }, [[part, runs]]);
      const placed = await place(files, own, given).catch((error) => {
        if (error instanceof UnclearTable) opened.doubt = error;
        throw error;
      });
      const event = await eventOfFiles(files, placed, given);
      const joined = table.columns[places.z ?? 0].isList ? runs[1] - runs[0] : 1;
      const notes = joined > 1 ? [`Joined the ${joined} entries that have this event's number`] : [];
      event.warnings.unshift(...opened.warnings);
      // A run that ends here has not done the whole file.
      if (opened.hasMore && part === opened.last) event.warnings.push(opened.notes[opened.notes.length - 1]);
      return { ...event, notes: [...opened.notes, ...notes, ...(event.notes ?? [])] };
    },
    preview: async (source, options, error) => previewOfTables(source.name, await tablesOf(source), options, error),
  };
}
