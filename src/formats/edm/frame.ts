// One event's collections, each read when it is first asked for, and the relations between their items.
import { InputError, quote } from '../../event/errors.ts';
import { groupBy } from '../../event/lists.ts';
import type { Vector } from '../../event/units.ts';
import { FileFault } from '../left-out.ts';
import { LIMITS } from '../limits.ts';
import { contentsOf, type Kind } from './kinds.ts';
import { isList, numberOf, type StoredCollection, type StoredFrame } from './store.ts';

/** What a relation points at. Its collection may be one that the file has dropped. */
export interface Link {
  id: number;
  index: number;
}

export interface Item {
  collection: Collection;
  index: number;
}

export const keyOf = ({ id, index }: Link): string => `${id}/${index}`;

export class Collection {
  readonly name: string;
  readonly id?: number;
  readonly size: number;
  private readonly checked = new Set<string>();

  constructor(
    private readonly place: string,
    readonly stored: StoredCollection,
    readonly kind: Kind,
    private readonly columns: Map<string, ArrayLike<unknown>>,
  ) {
    this.name = stored.name;
    this.id = stored.id;
    this.size = columns.values().next().value?.length ?? 0;
    if (this.size > LIMITS.hits)
      throw new FileFault(`${place}: ${quote(this.name)} has over ${LIMITS.hits} items, which is the limit`);
  }

  placeOf(index: number): string {
    return `${quote(this.name)} item ${index}`;
  }

  fail(index: number, cause: string): never {
    throw new InputError(`${this.place}, ${this.placeOf(index)}: ${cause}`);
  }

  has(member: string): boolean {
    return this.columns.has(member);
  }

  /** NaN where it is missing. */
  number(member: string, index: number): number {
    return numberOf(this.columns.get(member)?.[index]);
  }

  vector(member: string, index: number): Vector {
    return [this.number(`${member}.x`, index), this.number(`${member}.y`, index), this.number(`${member}.z`, index)];
  }

  /** All 64 bits, which a number does not hold. */
  cellId(index: number): bigint {
    const value = this.columns.get('cellID')?.[index];
    return typeof value === 'bigint' ? value : BigInt(Number.isInteger(value) ? (value as number) : 0);
  }

  /** An array of fixed length, such as a covariance. A file may hold those of all items as one, beside `sibling`. */
  array(member: string, index: number, sibling: string): number[] {
    const column = this.columns.get(member) ?? [];
    const own = column[index];
    if (isList(own)) return Array.from(own, numberOf);
    const length = column.length / (this.columns.get(sibling)?.length ?? 0);
    return Number.isInteger(length) ? Array.from({ length }, (_, i) => numberOf(column[length * index + i])) : [];
  }

  /** Where an item's part of a list lies. @param member any one of the list's members. */
  range(list: string, index: number, member: string, most = Number.POSITIVE_INFINITY): number[] {
    const length = this.columns.get(`${list}.${member}`)?.length;
    if (length === undefined || !this.has(`${list}_begin`)) return [];
    this.checkOverlap(list, length);
    const [begin, end] = [this.number(`${list}_begin`, index), this.number(`${list}_end`, index)];
    if (!(begin >= 0 && begin <= end && end <= length))
      this.fail(index, `its ${list} are said to be from ${begin} to ${end}, of ${length}`);
    return Array.from({ length: Math.min(end - begin, most) }, (_, i) => begin + i);
  }

  /** Sound parts do not overlap. If they did, a small file could stand for any number of items. */
  private checkOverlap(list: string, length: number): void {
    if (this.checked.has(list)) return;
    let total = 0;
    for (let index = 0; index < this.size; index++) {
      const size = this.number(`${list}_end`, index) - this.number(`${list}_begin`, index);
      if (size > 0 && size <= length) total += size;
    }
    if (total > 2 * length)
      throw new FileFault(`${this.place}: ${quote(this.name)} is damaged, as the ${list} of its items overlap`);
    this.checked.add(list);
  }

  /** Nothing where the relation is not set, which a negative index says. */
  link(relation: string, index: number): Link | undefined {
    const target = this.number(`${relation}.index`, index);
    return target >= 0 ? { id: this.number(`${relation}.collectionID`, index) >>> 0, index: target } : undefined;
  }

  links(relation: string, index: number, most?: number): Link[] {
    return this.range(relation, index, 'index', most).flatMap((at) => this.link(relation, at) ?? []);
  }
}

export class Frame {
  readonly place: string;
  private readonly stored: StoredCollection[];
  private readonly byKind: Map<Kind | undefined, StoredCollection[]>;
  private readonly loaded = new Map<Kind, Promise<Collection[]>>();
  private readonly byId = new Map<number | undefined, Collection>();

  constructor({ place, collections }: StoredFrame) {
    this.place = place;
    // Hits are numbered in this order, so it must not depend on the writer.
    this.stored = collections.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    this.byKind = groupBy(this.stored, (own) => contentsOf(own).kind);
  }

  named(pattern: RegExp): StoredCollection | undefined {
    return this.stored.find(({ name }) => pattern.test(name));
  }

  /** The collections of some kinds. Links to them can be followed from then on. */
  async load(...kinds: Kind[]): Promise<Collection[]> {
    const all: Collection[][] = [];
    for (const kind of kinds) {
      if (!this.loaded.has(kind)) this.loaded.set(kind, this.read(kind));
      all.push((await this.loaded.get(kind)) ?? []);
    }
    return all.flat();
  }

  private async read(kind: Kind): Promise<Collection[]> {
    const collections: Collection[] = [];
    for (const stored of this.byKind.get(kind) ?? []) {
      const { members } = contentsOf(stored);
      const values = await stored.read(members.map(({ name }) => name));
      const columns = new Map(members.map(({ member }, i) => [member, values[i]]));
      const collection = new Collection(this.place, stored, kind, columns);
      collections.push(collection);
      this.byId.set(collection.id, collection);
    }
    return collections;
  }

  /** For a look at an event on behalf of others. Its fault is met again, and reported, when it is itself read. */
  async unlessBroken<Value>(look: () => Promise<Value>): Promise<Value | undefined> {
    return look().catch((error) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });
  }

  /** Nothing if the link leads to no loaded item of that kind. */
  follow(link: Link | undefined, kind: Kind): Item | undefined {
    const collection = link && this.byId.get(link.id);
    const isThere =
      collection?.kind === kind && Number.isInteger(link?.index) && (link as Link).index < collection.size;
    return isThere ? { collection, index: (link as Link).index } : undefined;
  }
}

/** A value for each of some items. */
export class ByItem<Value> {
  private readonly values = new Map<Collection, Map<number, Value>>();

  get(item: Item | undefined): Value | undefined {
    return item && this.values.get(item.collection)?.get(item.index);
  }

  set({ collection, index }: Item, value: Value): void {
    this.values.set(collection, (this.values.get(collection) ?? new Map<number, Value>()).set(index, value));
  }
}

export function* itemsOf(collections: Collection[]): Iterable<Item> {
  for (const collection of collections)
    for (let index = 0; index < collection.size; index++) yield { collection, index };
}
