// A guided lesson: see docs/teaching.md. Its texts are only ever shown as text.
import { z } from 'zod';
import { InputError } from '../event/errors.ts';
import { checkEncoding, parseHandTyped, type Warn } from './hand-typed.ts';
import { checkShape, isRecord } from './json.ts';

const VERSION = 1;
const words = (most: number): z.ZodString => z.string().trim().min(1).max(most);

const check = z
  .strictObject({ measure: words(80), atLeast: z.number().optional(), atMost: z.number().optional() })
  .refine(({ atLeast, atMost }) => (atLeast ?? atMost) !== undefined, 'a check needs atLeast or atMost')
  .refine(({ atLeast = -Infinity, atMost = Infinity }) => atLeast <= atMost, 'atLeast is above atMost');

const step = z.strictObject({
  title: words(200),
  text: words(5000),
  link: words(20_000).optional(),
  controls: z.array(words(80)).max(20).default([]),
  task: words(2000).optional(),
  checks: z.array(check).max(20).default([]),
  answer: words(5000).optional(),
});

const schema = z.strictObject({
  format: z.literal('sagitta-lesson'),
  version: z.literal(VERSION),
  title: words(200),
  summary: words(1000).optional(),
  steps: z.array(step).min(1).max(100),
});

export type Lesson = z.infer<typeof schema>;
export type Check = z.infer<typeof check>;

/** Checks its shape. Whether its links, controls and measures exist is for the app to say. */
export function lessonOf(name: string, json: unknown): Lesson {
  if (isRecord(json) && Number(json.version) > VERSION)
    throw new InputError(`${name}: the lesson has version ${json.version}, and this Sagitta reads up to ${VERSION}`);
  return checkShape(name, json, schema, 'a lesson');
}

export async function parseLesson(name: string, text: string, warn?: Warn): Promise<Lesson> {
  checkEncoding(name, text);
  return parseHandTyped(name, text, schema, (json) => lessonOf(name, json), warn);
}
