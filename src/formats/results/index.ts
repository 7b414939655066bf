// Another tracker's files, or those of an earlier run: which of them are for an event, and what they hold.
import type { Vertex } from '../../engine/product.ts';
import { InputError, messageOf } from '../../event/errors.ts';
import { type CollisionEvent, emptyHits } from '../../event/event.ts';
import { groupBy } from '../../event/lists.ts';
import { readDetector } from '../detector-file.ts';
import type { EventFiles, Format } from '../format.ts';
import type { ReadOptions } from '../options.ts';
import { isParquet } from '../parquet/mark.ts';
import { baseNameOf, folderOf } from '../roles.ts';
import { readHead, type Source } from '../source.ts';
import { findHeader } from '../table/header.ts';
import type { Rows } from '../table/rows.ts';
import { Table } from '../table/table.ts';
import { settingOfTracks } from '../track-events.ts';
import {
  ASSIGNMENT_COLUMNS,
  type Assignment,
  EVENT_COLUMNS,
  eventKey,
  readAssignments,
  unassignedNotes,
} from './assignment.ts';
import { type Fit, readFits, readVertices, TRACK_COLUMNS, VERTEX_COLUMNS } from './fits.ts';
import type { GivenResult } from './given.ts';
import type { StoredResult } from './parquet.ts';
import { type Recorded, readSummary } from './summary.ts';

type Kind = 'assignment' | 'submission' | 'tracks' | 'vertices' | 'summary' | 'detector' | 'parquet';
type Submission = { events: Map<string, Assignment>; warnings: string[] };

/** Where `reco` has set an older run's files aside. */
const SET_ASIDE = /(^|[/\\])earlier-\d+[/\\]$/;
/** In tesla, for drawing the tracks of a folder that names no detector. */
const USUAL_FIELD = 2;

async function kindOf(source: Source): Promise<Kind | undefined> {
  const head = await readHead(source);
  if (isParquet(head)) return 'parquet';
  if (/^\s*\{/.test(head))
    return head.includes('"sagitta-summary"')
      ? 'summary'
      : /-detector$/.test(baseNameOf(source))
        ? 'detector'
        : undefined;
  const columns = findHeader(head, [...ASSIGNMENT_COLUMNS, ...TRACK_COLUMNS, ...VERTEX_COLUMNS])?.columns ?? [];
  const has = (name: string): boolean => columns.includes(name);
  if (ASSIGNMENT_COLUMNS.every(has)) return EVENT_COLUMNS.some(has) ? 'submission' : 'assignment';
  if (TRACK_COLUMNS.every(has)) return 'tracks';
  if (VERTEX_COLUMNS.every(has)) return 'vertices';
  // Its name makes a promise, so it is read, and its fault is reported.
  return /-assignment$/.test(baseNameOf(source)) ? 'assignment' : undefined;
}

const isStored = (source: Source): source is StoredResult => 'rows' in source;

function rowsOf(source: Source, columns: string[]): Promise<Rows> {
  return isStored(source) ? source.rows() : Table.open(source, columns);
}

/** The same event may be in a shard's table and in the merged one, and is then taken once. */
async function addParquet(kinds: Map<Source, Kind>): Promise<void> {
  const files = [...kinds].flatMap(([source, kind]) => (kind === 'parquet' ? source : []));
  if (!files.length) return;
  const { resultsInParquet } = await import('./parquet.ts');
  const byName = new Map<string, StoredResult>();
  for (const file of files) {
    const [summary] = [...kinds].find(([own]) => own.name === `${folderOf(file)}summary.json`) ?? [];
    const recorded = summary && !/-of-\d+\./.test(file.name) ? await readSummary(summary).catch(() => []) : [];
    for (const result of await resultsInParquet(
      file,
      recorded.map(({ name }) => name),
    ))
      byName.set(result.name, result);
  }
  for (const result of byName.values()) kinds.set(result, result.kind);
}

/** `EVENT-assignment`, `EVENT_pred` and the like are for `EVENT`. */
const eventNameOf = (source: Source): string => baseNameOf(source).replace(/[-_.][a-z]+$/i, '');
const lastPartOf = (path: string): string => path.replace(/[/\\]$/, '').replace(/^.*[/\\]/, '');

/** The values by which an event column may name an event: its name, and the number that this ends in. */
function keysOf(name: string): string[] {
  return [name, ...(name.match(/\d+$/) ?? [])].map(eventKey);
}

export class Results {
  private readonly submissions = new Map<Source, Promise<Submission>>();
  private summary?: Promise<Recorded[]>;
  private readonly byEvent: Map<string, Source[]>;

  private constructor(private readonly kinds: Map<Source, Kind>) {
    const keyed = [...kinds].flatMap(([source, kind]) =>
      [...new Set([eventNameOf(source), baseNameOf(source)])].map((name) => ({ source, key: `${kind}/${name}` })),
    );
    this.byEvent = new Map(
      [...groupBy(keyed, ({ key }) => key)].map(([key, all]) => [key, all.map(({ source }) => source)]),
    );
  }

  /** Nothing if none of the files holds tracks. */
  static async among(sources: Source[]): Promise<Results | undefined> {
    const kinds = new Map<Source, Kind>();
    const current = sources.filter((source) => !SET_ASIDE.test(folderOf(source)));
    for (const source of current.length ? current : sources) {
      const kind = await kindOf(source).catch((error) =>
        /-(assignment|tracks|vertices)$/.test(baseNameOf(source)) ? Promise.reject(error) : undefined,
      );
      if (kind) kinds.set(source, kind);
    }
    await addParquet(kinds);
    const results = new Results(kinds);
    return results.ofKind('assignment', 'submission', 'tracks').length ? results : undefined;
  }

  /** Whether a file is one of these, or was written or set aside beside them. */
  owns(source: Source): boolean {
    const isExtra = /-(points|phoenix)$/.test(baseNameOf(source)) && this.byEvent.has(`tracks/${eventNameOf(source)}`);
    return this.kinds.has(source) || isExtra || SET_ASIDE.test(folderOf(source));
  }

  /** The tables that hold tracks, and the events that they are for, as a message ends. */
  async describe(): Promise<string> {
    const tables = this.ofKind('assignment', 'submission', 'tracks');
    const names = new Set(this.ofKind('assignment', 'tracks').map(eventNameOf));
    for (const source of this.ofKind('submission'))
      for (const key of (await this.submissionIn(source)).events.keys()) names.add(`event ${key}`);
    const some = [...names].slice(0, 3).join(', ') + (names.size > 3 ? ` and ${names.size - 3} more` : '');
    const place =
      tables.length === 1 ? tables[0].name : folderOf(tables[0]).slice(0, -1) || `${tables[0].name} and the rest`;
    return `${place}: the tracks are for ${some || 'no event'}`;
  }

  /** @param isAlone whether a lone table that names no event may be taken for this one. */
  async has(name: string, isAlone: boolean): Promise<boolean> {
    return this.byEvent.has(`tracks/${name}`) || (await this.assignmentsFor(name, isAlone)).length > 0;
  }

  async read(name: string, isAlone: boolean): Promise<GivenResult> {
    const [table, twin] = await this.assignmentsFor(name, isAlone);
    if (twin) throw new InputError(`${table.source.name} and ${twin.source.name} are both for ${name}: give one`);
    const warnings: string[] = [];
    const readBeside = async <Value>(kind: Kind, columns: string[], read: (rows: Rows) => Value) => {
      const source = this.fileOf(kind, name);
      if (!source || (table && folderOf(source) !== folderOf(table.source))) return undefined;
      const rows = await rowsOf(source, columns);
      const value = read(rows);
      warnings.push(...rows.warnings);
      return value;
    };
    const source = table?.source ?? this.fileOf('tracks', name);
    if (!source) throw new InputError(`${await this.describe()}, and not for ${name}`);
    const fits = (await readBeside('tracks', TRACK_COLUMNS, readFits)) ?? new Map<string, Fit>();
    const vertices = (await readBeside('vertices', VERTEX_COLUMNS, readVertices)) ?? new Map<number, Vertex>();
    const submission = table && (await this.submissionIn(table.source));
    const assignment = table && submission?.events.get(table.key);
    const placeOf = new Map([...vertices.keys()].map((id, index) => [id, index]));
    const tracks = [...new Set([...fits.keys(), ...(assignment?.tracks.keys() ?? [])])].map((id) => ({
      id,
      hitIds: assignment?.tracks.get(id),
      perigee: fits.get(id)?.perigee,
      vertex: placeOf.get(fits.get(id)?.vertexId ?? -1),
    }));
    const isOneOfMany = this.ofKind('assignment', 'tracks').length > 1;
    const file = table?.key ? `${source.name}, event ${table.key}` : source.name;
    return {
      name: (isOneOfMany && lastPartOf(folderOf(source))) || lastPartOf(source.name),
      file,
      tracks,
      vertices: [...vertices.values()],
      recorded: await this.recordOf(name).catch((error) => void warnings.push(messageOf(error))),
      warnings: [...(submission?.warnings ?? []), ...warnings],
      notes: assignment ? unassignedNotes(file, assignment) : [],
    };
  }

  /** The events that have fitted tracks, and so can be shown without their hits. */
  events(): EventFiles[] {
    const format: Format = {
      title: 'the results of reco',
      recognise: () => false,
      read: ({ name }, options) => this.readBareEvent(name, options),
    };
    return this.ofKind('tracks').map((main) => ({
      name: eventNameOf(main),
      main,
      format,
      companions: {},
      hasTruth: false,
    }));
  }

  private async readBareEvent(name: string, { detectors }: ReadOptions): Promise<CollisionEvent> {
    const { experiment = '', field } = (await this.recordOf(name).catch(() => undefined)) ?? {};
    const own = this.fileOf('detector', name);
    const detector = own && (await readDetector(own));
    const isKnown = Object.hasOwn(detectors, experiment);
    const setting = settingOfTracks({ detectors, detector, field, ...(isKnown && { experiment }) }, USUAL_FIELD);
    const isAssumed = field === undefined && !setting.detector.layers.length;
    return {
      name,
      ...setting,
      measurements: { hits: emptyHits() },
      isResult: true,
      warnings: [],
      notes: isAssumed ? [`No summary gives the detector, so the tracks are drawn in a uniform ${USUAL_FIELD} T`] : [],
    };
  }

  private ofKind(...wanted: Kind[]): Source[] {
    return [...this.kinds].flatMap(([source, kind]) => (wanted.includes(kind) ? source : []));
  }

  private fileOf(kind: Kind, name: string): Source | undefined {
    return this.byEvent.get(`${kind}/${name}`)?.[0];
  }

  private async recordOf(name: string): Promise<Recorded | undefined> {
    this.summary ??= Promise.all(this.ofKind('summary').map(readSummary)).then((all) => all.flat());
    return (await this.summary).find((event) => event.name === name);
  }

  /** A table of many events is read once, and kept. */
  private submissionIn(source: Source): Promise<Submission> {
    const submission =
      this.submissions.get(source) ??
      rowsOf(source, ASSIGNMENT_COLUMNS).then((rows) => ({
        events: readAssignments(rows),
        warnings: rows.warnings,
      }));
    if (this.kinds.get(source) === 'submission') this.submissions.set(source, submission);
    return submission;
  }

  private async assignmentsFor(name: string, isAlone: boolean): Promise<{ source: Source; key: string }[]> {
    const found = (this.byEvent.get(`assignment/${name}`) ?? []).map((source) => ({ source, key: '' }));
    for (const source of this.ofKind('submission')) {
      const { events } = await this.submissionIn(source);
      const isOwn = events.size === 1 && (eventNameOf(source) === name || (isAlone && keysOf(name).length === 1));
      const key = isOwn ? [...events.keys()][0] : keysOf(name).find((own) => events.has(own));
      if (key) found.push({ source, key });
    }
    const [lone, other] = this.ofKind('assignment', 'submission', 'tracks');
    // A long number in a table's name is that of its event.
    const isFree = this.kinds.get(lone) === 'assignment' && !/\d{3}-assignment$|event\d/i.test(baseNameOf(lone));
    return !found.length && isAlone && !other && isFree ? [{ source: lone, key: '' }] : found;
  }
}
