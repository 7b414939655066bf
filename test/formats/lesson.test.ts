import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseLesson } from '../../src/formats/lesson.ts';

describe('lessons', () => {
  const lesson = (changes) =>
    JSON.stringify({
      format: 'sagitta-lesson',
      version: 1,
      title: 'T',
      steps: [{ title: 'a', text: 'b' }],
      ...changes,
    });

  test.each([
    [lesson({ version: 2 }), 'mine.json: the lesson has version 2'],
    [lesson({ steps: [{ title: 'a', txet: 'b' }] }), /steps\.0\.text: .*unknown key "txet" in steps\.0/],
    [
      lesson({ steps: [{ title: 'a', text: 'b', checks: [{ measure: 'hits' }] }] }),
      'steps.0.checks.0: a check needs atLeast or atMost',
    ],
    [String(Buffer.from(`\n${lesson({ title: 'Spür' })}`, 'latin1')), 'mine.json, line 2: the text is not UTF-8'],
    [lesson().replace('"b"', '\n\n“b”'), 'mine.json, line 3: not JSON'],
    [lesson().slice(0, -3), 'mine.json, line 1: not JSON'],
  ])('a faulty one is refused with its place: %#', async (text, message) => {
    await expect(parseLesson('mine.json', text)).rejects.toThrow(message);
  });

  test("the docs' example and every built-in step have a check", async () => {
    const [, example] = readFileSync('docs/teaching.md', 'utf8').match(/```json\n(.*?)```/s);
    for (const text of [example, ...readdirSync('lessons').map((name) => readFileSync(`lessons/${name}`, 'utf8'))])
      for (const { checks } of (await parseLesson('lesson', text)).steps) expect(checks.length).toBeGreaterThan(0);
  });
});
