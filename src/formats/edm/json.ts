// What `edm4hep2json` writes: `{"Event N": {NAME: {collID, collType, collection: [ITEM]}}}`.
import { isRecord, jsonOf } from '../json.ts';
import { LIMITS } from '../limits.ts';
import { rememberingLast, type Source } from '../source.ts';
import { edmEvents } from './events.ts';
import type { Store, StoredCollection } from './store.ts';

/** A collection's members are those of its first few items, so that one bad item does not hide them. */
const TELLING = 20;

const isCollection = (value: unknown): value is Record<string, unknown> & { collection: unknown[] } =>
  isRecord(value) && Array.isArray(value.collection) && typeof value.collType === 'string';

const isEvent = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.values(value).some(isCollection);

function valueAt(item: unknown, path: string[]): unknown {
  return path.reduce((value, key) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined), item);
}

function collectionOf(name: string, id: unknown, type: string, items: unknown[]): StoredCollection {
  const first = items.slice(0, TELLING);
  const hasList = (key: string): boolean => first.some((item) => Array.isArray(valueAt(item, [key])));
  const listOf = (item: unknown, key: string): unknown[] => {
    const list = valueAt(item, [key]);
    return Array.isArray(list) ? list : [];
  };
  function has(member: string): boolean {
    const [head, ...rest] = member.split('.');
    if (/_(begin|end)$/.test(member)) return hasList(member.replace(/_[^_]+$/, ''));
    if (!rest.length || !hasList(head)) return first.some((item) => valueAt(item, [head, ...rest]) !== undefined);
    return items.some((item) => valueAt(listOf(item, head)[0], rest) !== undefined);
  }
  function read(member: string): unknown[] {
    const [, list, side] = member.match(/^(.*)_(begin|end)$/) ?? [];
    let end = 0;
    if (list)
      return items.map((item) => {
        const begin = end;
        end += listOf(item, list).length;
        return side === 'begin' ? begin : end;
      });
    const [head, ...rest] = member.split('.');
    return rest.length && hasList(head)
      ? items.flatMap((item) => listOf(item, head).map((part) => valueAt(part, rest)))
      : items.map((item) => valueAt(item, [head, ...rest]));
  }
  return { name, id: typeof id === 'number' ? id >>> 0 : undefined, type, has, read: async (all) => all.map(read) };
}

function storeOfJson(file: string, json: unknown): Store {
  const all = isEvent(json) ? [['0', json] as const] : Object.entries(isRecord(json) ? json : {});
  // The writer sorts its keys as text, which puts event 10 before event 2.
  const events = all
    .flatMap(([key, event]) => (isEvent(event) ? { part: key.replace(/^Event (?=\d+$)/, ''), event } : []))
    .slice(0, LIMITS.entries + 1)
    .sort((a, b) => a.part.length - b.part.length || (a.part < b.part ? -1 : 1));
  return {
    file,
    parts: events.map(({ part }) => part),
    parameters: new Map(),
    frames: (start, end) =>
      events.slice(start, end).map(({ part, event }) => ({
        place: `${file}, event ${part.slice(0, 40)}`,
        collections: Object.entries(event).flatMap(([name, own]) =>
          isCollection(own) ? collectionOf(name, own.collID, String(own.collType), own.collection) : [],
        ),
      })),
  };
}

const open = rememberingLast(
  async (source: Source, _: undefined) => storeOfJson(source.name, await jsonOf(source, undefined)),
  () => 0,
);

export const jsonEvents = edmEvents((source) => open(source, undefined));
