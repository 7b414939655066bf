// A detector, preset or lesson as a person types it. Slips that have one meaning are mended, and unknown keys reported.
import { z } from 'zod';
import { InputError, quote } from '../event/errors.ts';
import { isRecord, lineAt, parseLenientJson } from './json.ts';

/** Takes a line about a file that was read all the same. */
export type Warn = (text: string) => void;

/** This many unknown keys are named, and the rest only counted. */
const NAMED = 5;
/** A longer key is near to none of ours. */
const LONGEST_KEY = 40;

const DECIMAL = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i;

interface UnknownKey {
  key: string;
  path: string;
  known: string[];
}

/** The number of letters to add, drop or change. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(from[i] !== to[j])));
    row = next;
  }
  return row[to.length];
}

function describe({ key, path, known }: UnknownKey): string {
  const typed = key.slice(0, LONGEST_KEY).toLowerCase();
  const shares = known.map((own) => editDistance(typed, own.toLowerCase()) / Math.max(typed.length, own.length));
  const nearest = known[shares.indexOf(Math.min(...shares))];
  return `${quote(key)}${path && ` in ${path}`} (the nearest known key is "${nearest}")`;
}

function inOwnCase<Word>(given: string, words: Iterable<Word>): Word | undefined {
  const typed = given.trim().toLowerCase();
  return [...words].find((word) => typeof word === 'string' && word.toLowerCase() === typed);
}

/** What does not fit the schema at all is left for the schema to refuse. */
function mended(given: unknown, schema: unknown, path: string, unknown: UnknownKey[]): unknown {
  const below = (key: string | number): string => (path ? `${path}.${key}` : String(key));
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault)
    return given === null ? undefined : mended(given, schema.unwrap(), path, unknown);
  if (schema instanceof z.ZodPipe) return mended(given, schema.out, path, unknown);
  if (typeof given === 'string' && (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral))
    return inOwnCase(given, schema instanceof z.ZodEnum ? schema.options : schema.values) ?? given;
  if (schema instanceof z.ZodNumber && typeof given === 'string' && DECIMAL.test(given)) return Number(given);
  if (schema instanceof z.ZodTuple && Array.isArray(given))
    return given.map((item, i) => mended(item, schema.def.items[i], below(i), unknown));
  if (schema instanceof z.ZodArray && Array.isArray(given))
    return given.map((item, i) => mended(item, schema.element, below(i), unknown));
  if (!(schema instanceof z.ZodObject) || !isRecord(given)) return given;
  const known = Object.keys(schema.shape);
  const kept: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const own = inOwnCase(key, known);
    if (!own || (own !== key && Object.hasOwn(given, own)) || Object.hasOwn(kept, own))
      unknown.push({ key, path, known });
    else kept[own] = mended(value, schema.shape[own], below(own), unknown);
  }
  return Object.fromEntries(Object.entries(kept).filter(([, value]) => value !== undefined));
}

/** @param check makes the result from JSON that has only the keys of `schema`, or throws. */
export async function parseHandTyped<Value>(
  name: string,
  text: string,
  schema: z.ZodType,
  check: (json: unknown) => Value,
  warn?: Warn,
): Promise<Value> {
  const unknown: UnknownKey[] = [];
  const json = mended(await parseLenientJson(name, text), schema, '', unknown);
  const named = unknown.slice(0, NAMED).map(describe).join(', ');
  const more = unknown.length > NAMED ? ` and ${unknown.length - NAMED} more` : '';
  const keys = `the unknown ${unknown.length > 1 ? 'keys' : 'key'} ${named}${more}`;
  try {
    const value = check(json);
    if (unknown.length) warn?.(`${name}: ignored ${keys}`);
    return value;
  } catch (error) {
    // A key that is missing has often been misspelt.
    throw error instanceof InputError && unknown.length ? new InputError(`${error.message}; it has ${keys}`) : error;
  }
}

/** For a file whose words are shown. Bytes of an older encoding have been read as U+FFFD. */
export function checkEncoding(name: string, text: string): void {
  const garbled = text.indexOf('\uFFFD');
  if (garbled >= 0)
    throw new InputError(
      `${name}, line ${lineAt(text, garbled)}: the text is not UTF-8: save it again in that encoding`,
    );
}
