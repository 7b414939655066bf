import type { z } from 'zod';
import { InputError, messageOf } from '../event/errors.ts';
import { LIMITS } from './limits.ts';
import { readText, rememberingLast, type Source } from './source.ts';

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Where the comment ends that starts at `at`, or `at` if none does. */
function endOfComment(text: string, at: number): number {
  if (text.startsWith('/*', at)) return (text.indexOf('*/', at + 2) + 1 || text.length) + 1;
  let end = at;
  if (text[at] === '#' || text.startsWith('//', at)) while (end < text.length && !'\r\n'.includes(text[end])) end++;
  return end;
}

/** Whether an object opens after any comments. After a Markdown fence it is no JSON, and the parser says so. */
export function startsAsJson(head: string): boolean {
  const text = head.replace(/^\s*`{3}.*/, '');
  let at = 0;
  while (/\s/.test(text[at] ?? '') || endOfComment(text, at) > at) at = Math.max(at + 1, endOfComment(text, at));
  return text[at] === '{';
}

/** Brackets cost the parser far more memory than their one byte. */
function checkNesting(name: string, text: string): void {
  let [depth, containers, isInString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') isInString = !isInString;
    else if (isInString) at += Number(mark === '\\');
    else if (mark === '/' || mark === '#') at = Math.max(at, endOfComment(text, at) - 1);
    else if (mark === ']' || mark === '}') depth--;
    else if ((mark === '[' || mark === '{') && (++depth > LIMITS.jsonDepth || ++containers > LIMITS.jsonContainers)) {
      const excess =
        depth > LIMITS.jsonDepth
          ? `is nested over ${LIMITS.jsonDepth} deep`
          : `has over ${LIMITS.jsonContainers} lists and objects`;
      throw new InputError(`${name}, line ${lineAt(text, at)}: the JSON ${excess}, which is the limit`);
    }
  }
}

/** V8 gives the position, or else quotes the ten characters either side of it. */
function positionOf(text: string, error: unknown): number {
  const { message } = error as Error;
  if (/unexpected end/i.test(message)) return text.length;
  const [, cut, quoted = ''] = message.match(/, (\.{3})?"(.*)"(\.{3})? is not valid JSON$/s) ?? [];
  const start = quoted ? text.indexOf(quoted) : -1;
  return Number(message.match(/position (\d+)/)?.[1] ?? (start < 0 ? Number.NaN : start + (cut ? 10 : 0)));
}

function notJson(name: string, text: string, position: number, cause: string): InputError {
  if (Number.isNaN(position)) return new InputError(`${name}: not JSON (${cause})`);
  const column = position - text.slice(0, position).lastIndexOf('\n');
  const told = position >= text.trimEnd().length ? 'the file is cut off' : `column ${column}: ${cause}`;
  return new InputError(`${name}, line ${lineAt(text, position)}: not JSON (${told})`);
}

/** For what Sagitta itself has written, or has made strict. */
export function parseAnyJson(name: string, text: string): unknown {
  checkNesting(name, text);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw notJson(name, text, positionOf(text, error), messageOf(error));
  }
}

/** Also takes comments, a comma after the last item, and Python's `NaN` and `Infinity`. */
export async function parseLenientJson(name: string, text: string): Promise<unknown> {
  checkNesting(name, text);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (positionOf(text, error) >= text.length) throw notJson(name, text, text.length, '');
  }
  const { faultOf, strictJsonOf, withNaN } = await import('./lenient-json.ts');
  const strict = strictJsonOf(text);
  try {
    return withNaN(JSON.parse(strict));
  } catch (error) {
    const fault = faultOf(strict);
    if (!fault) throw notJson(name, text, positionOf(strict, error), messageOf(error));
    // A file that was cut within a word or a number has its fault where that starts.
    const isCut = !/[\]}\n]/.test(strict.slice(fault.offset).trimEnd()) && !fault.isAfterEnd;
    throw notJson(name, text, isCut ? text.length : fault.offset, fault.cause);
  }
}

/** @param kind what the value should be, as in "not a preset". */
export function checkShape<Shape>(name: string, json: unknown, schema: z.ZodType<Shape>, kind: string): Shape {
  const { data, error } = schema.safeParse(json);
  if (error)
    throw new InputError(
      `${name}: not ${kind}: ${error.issues[0].path.join('.') || 'the whole'}: ${error.issues[0].message}`,
    );
  return data;
}

export function parseJson<Shape>(name: string, text: string, schema: z.ZodType<Shape>, kind: string): Shape {
  return checkShape(name, parseAnyJson(name, text), schema, kind);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A file is parsed once, however many formats look at it and however many events it has. */
export const jsonOf = rememberingLast(
  async (source: Source, _: undefined) => parseLenientJson(source.name, await readText(source, LIMITS.jsonBytes)),
  () => 0,
);
