// Another tracker's files, or those of an earlier run: which of them are for an event, and what they hold.
import type { Vertex } from '../../engine/product.ts';
import { counted } from '../../event/counts.ts';
import { InputError, messageOf } from '../../event/errors.ts';
import { type CollisionEvent, emptyHits } from '../../event/event.ts';
import { readDetector } from '../detector-file.ts';
import type { EventFiles, Format } from '../format.ts';
import type { ReadOptions } from '../options.ts';
import { baseNameOf, folderOf } from '../roles.ts';
import { readHead, type Source } from '../source.ts';
import { settingOfTracks } from '../track-events.ts';
import { ASSIGNMENT, type Assignment } from './assignment.ts';
import { FITS, type Fit, VERTICES } from './fits.ts';
import type { GivenResult } from './given.ts';
import { eventNameOf, type Part, Shelf } from './shelf.ts';
import { type Recorded, readSummary } from './summary.ts';
import { textTable } from './tables.ts';

/** Where `reco` has set an older run's files aside. */
const SET_ASIDE = /(^|[/\\])earlier-\d+[/\\]$/;
const SHARD = /-\d+-of-\d+(?=\.\w+$)/;
/** In tesla, for drawing the tracks of a folder that names no detector. */
const USUAL_FIELD = 2;

const lastPartOf = (path: string): string => path.replace(/[/\\]$/, '').replace(/^.*[/\\]/, '');

export class Results {
  private readonly assignments = new Shelf<Assignment>(ASSIGNMENT);
  private readonly fits = new Shelf<Map<string, Fit>>(FITS);
  private readonly vertices = new Shelf<Map<number, Vertex>>(VERTICES);
  private readonly summaries: Source[] = [];
  private readonly detectors = new Map<string, Source>();
  private readonly taken = new Set<Source>();
  private records?: Promise<Map<string, Recorded>>;

  /** Nothing if none of the files holds tracks. */
  static async among(sources: Source[]): Promise<Results | undefined> {
    const results = new Results();
    const names = new Set(sources.map(({ name }) => name));
    // Shards may lie beside the table that they were merged into.
    const isMerged = ({ name }: Source): boolean => SHARD.test(name) && names.has(name.replace(SHARD, ''));
    for (const source of sources.filter(isMerged)) results.taken.add(source);
    const current = sources.filter((source) => !SET_ASIDE.test(folderOf(source)) && !isMerged(source));
    for (const source of current.length ? current : sources) {
      const isPromised = /(^|-)(assignments?|tracks|vertices|submission)$/.test(baseNameOf(source));
      const isTaken = await results.take(source).catch((error) => (isPromised ? Promise.reject(error) : false));
      if (isTaken) results.taken.add(source);
    }
    return results.tables().length ? results : undefined;
  }

  /** Whether a file is one of these, or was written or set aside beside them. */
  owns(source: Source): boolean {
    const isExtra =
      /-(points|phoenix|seeds)$/.test(baseNameOf(source)) &&
      this.fits.tables.some((table) => folderOf(table.source) === folderOf(source) && this.summaries.length);
    return this.taken.has(source) || isExtra || SET_ASIDE.test(folderOf(source));
  }

  /** Where the tracks are, and the events that they are for. */
  async describe(): Promise<string> {
    const [first, second] = this.tables();
    const names = [...new Set([...(await this.assignments.names()), ...(await this.fits.names())])];
    const some = names.slice(0, 3).map((name) => name.replace(/^\d+$/, 'event $&'));
    const place = second ? folderOf(first).slice(0, -1) || `${first.name} and the rest` : first.name;
    return `${place}: the tracks are for ${some.join(', ') || 'no event'}${names[3] ? ` and ${names.length - 3} more` : ''}`;
  }

  /** @param isAlone whether a lone table that names no event may be taken for this one. */
  async has(name: string, isAlone: boolean): Promise<boolean> {
    const parts = [...(await this.partsFor(name, isAlone)), ...(await this.fits.partsFor(name))];
    return parts.length > 0 || this.isEmpty(name);
  }

  async read(name: string, isAlone: boolean): Promise<GivenResult> {
    const [assigned, twin] = await this.partsFor(name, isAlone);
    const [main, rival] = assigned ? [assigned, twin] : await this.fits.partsFor(name);
    const [first] = this.tables();
    if (!main && (await this.isEmpty(name)))
      return { name: this.titleOf(first, name), file: first.name, tracks: [], vertices: [], warnings: [], notes: [] };
    if (!main) throw new InputError(`${await this.describe()}, and not for ${name}`);
    const { source } = main.table;
    if (rival) throw new InputError(`${source.name} and ${rival.table.source.name} are both for ${name}: give one`);
    const warnings: string[] = [];
    const readPart = async <Value>(part?: Part<Value>): Promise<Value | undefined> => {
      const read = await part?.table.read(part.event);
      warnings.push(...(read?.warnings ?? []));
      return read?.value;
    };
    const beside = async <Value>(shelf: Shelf<Value>): Promise<Value | undefined> =>
      readPart((await shelf.partsFor(name)).find(({ table }) => folderOf(table.source) === folderOf(source)));
    const [assignment, fits, vertices] = [
      await readPart(assigned),
      await beside(this.fits),
      await beside(this.vertices),
    ];
    const placeOf = new Map([...(vertices?.keys() ?? [])].map((id, index) => [id, index]));
    const tracks = [...new Set([...(fits?.keys() ?? []), ...(assignment?.tracks.keys() ?? [])])].map((id) => ({
      id,
      hitIds: assignment?.tracks.get(id),
      perigee: fits?.get(id)?.perigee,
      vertex: placeOf.get(fits?.get(id)?.vertexId ?? -1),
    }));
    const file = main.event === undefined ? source.name : `${source.name}, event ${main.event}`;
    const none = assignment?.unassigned;
    return {
      name: this.titleOf(source, name),
      file,
      tracks,
      vertices: [...(vertices?.values() ?? [])],
      recorded: await this.recordOf(name).catch((error) => void warnings.push(messageOf(error))),
      warnings,
      notes: none
        ? [`${file}: a negative or missing track_id is taken to mean no track (${counted(none, 'rows')})`]
        : [],
    };
  }

  /** The events that have fitted tracks, and so can be shown without their hits. */
  async events(): Promise<EventFiles[]> {
    const format: Format = {
      title: 'the results of reco',
      recognise: () => false,
      read: ({ name }, options) => this.readBareEvent(name, options),
    };
    const events: EventFiles[] = [];
    for (const name of await this.fits.names()) {
      const [{ table }] = await this.fits.partsFor(name);
      events.push({ name, main: table.source, format, companions: {}, hasTruth: false });
    }
    return events;
  }

  private async take(source: Source): Promise<boolean> {
    for (const shelf of [this.assignments, this.fits, this.vertices]) if (await shelf.offer(source)) return true;
    const name = baseNameOf(source);
    // Such a name makes a promise, so the file is read, and its fault is reported.
    if (name.endsWith('-assignment')) this.assignments.add(textTable(source, ASSIGNMENT));
    else if (name.endsWith('-detector')) this.detectors.set(eventNameOf(source), source);
    else if ((await readHead(source)).includes('"sagitta-summary"')) this.summaries.push(source);
    else return false;
    return true;
  }

  private tables(): Source[] {
    return [...this.assignments.tables, ...this.fits.tables].map(({ source }) => source);
  }

  /** A file that is named after its event says nothing of its tracker. */
  private titleOf(source: Source, event: string): string {
    if (this.tables().length === 1 && !baseNameOf(source).startsWith(event)) return lastPartOf(source.name);
    return lastPartOf(folderOf(source)) || (this.summaries.length ? 'the reco folder' : 'the dropped table');
  }

  private async partsFor(name: string, isAlone: boolean): Promise<Part<Assignment>[]> {
    const parts = await this.assignments.partsFor(name);
    return parts.length || !isAlone || this.tables().length > 1 ? parts : this.assignments.lonePartFor(name);
  }

  /** An event with no tracks has no rows in a table of many, and only the summary knows of it. */
  private async isEmpty(name: string): Promise<boolean> {
    return this.assignments.tables.some(({ events }) => events) && !!(await this.recordOf(name).catch(() => undefined));
  }

  private async recordOf(name: string): Promise<Recorded | undefined> {
    this.records ??= Promise.all(this.summaries.map(readSummary)).then(
      (all) => new Map(all.flat().map((event) => [event.name, event])),
    );
    return (await this.records).get(name);
  }

  private async readBareEvent(name: string, { detectors }: ReadOptions): Promise<CollisionEvent> {
    const { experiment = '', field } = (await this.recordOf(name).catch(() => undefined)) ?? {};
    const own = this.detectors.get(name);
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
}
