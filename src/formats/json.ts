import type { z } from 'zod';
import { InputError, messageOf } from '../event/errors.ts';

/** @param kind what the file should be, as in "not a preset". */
export function parseJson<Shape>(name: string, text: string, schema: z.ZodType<Shape>, kind: string): Shape {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const position = messageOf(error).match(/position (\d+)/)?.[1];
    const place = position ? `, line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new InputError(`${name}${place}: not JSON (${messageOf(error)})`);
  }
  const { data, error } = schema.safeParse(json);
  if (error)
    throw new InputError(
      `${name}: not ${kind}: ${error.issues[0].path.join('.') || 'the whole'}: ${error.issues[0].message}`,
    );
  return data;
}
