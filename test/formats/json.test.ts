import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseLenientJson, startsAsJson } from '../../src/formats/json.ts';
import { read } from '../support/files.ts';
import { SEEDED } from '../support/properties.ts';

const parse = (text) => parseLenientJson('a.json', text);

describe('lenient JSON', () => {
  test.each([
    ['{"a": [NaN, Infinity,-Infinity], "NaN": "NaN"}', { a: [NaN, Infinity, -Infinity], NaN: 'NaN' }],
    ['// 5" [\r\n{"a": /* "b", */ 1, # it\'s "\r"c": "// # /* */",}\n// end', { a: 1, c: '// # /* */' }],
    ['[[1, /* last */ ], {"a": [],\n// none\n},]', [[1], { a: [] }]],
  ])('reads %j', async (text, value) => expect(await parse(text)).toEqual(value));

  test('reads any JSON as it is, with a comment before it', () =>
    fc.assert(
      fc.asyncProperty(fc.json(), async (text) => void expect(await parse(`// c\n${text}`)).toEqual(JSON.parse(text))),
      SEEDED,
    ));

  test('keeps __proto__ as a key', async () => {
    const json = await parse('{"__proto__": {"a": NaN},}');
    expect([Object.keys(json), json.a, Object.values(json)[0].a]).toEqual([['__proto__'], undefined, NaN]);
  });

  test.each([
    ['/* a\nb */ {"a": NaN "b": 1}', 'line 2: not JSON (column 16: a comma is missing)'],
    ['{"a": [1,,]}', 'line 1: not JSON (column 10: a value is missing)'],
    ['```json\n{}\n```', 'line 1: not JSON (column 1: remove this Markdown fence)'],
    ['[,]', 'line 1: not JSON (column 2: a value is missing)'],
    ["{\n  'a': 1}", 'line 2: not JSON (column 3: this is no number, and text needs straight double quotes)'],
    ['{"a": 1} x', 'line 1: not JSON (column 10: '],
    ['{"a": 1 /* b\n}', 'line 1: not JSON (column 9: the comment is not closed)'],
    ['{"a": [NaN,\n1,', 'line 2: not JSON (the file is cut off)'],
    ['{"a": [NaN, Infin', 'line 1: not JSON (the file is cut off)'],
    ['{"a": [NaN, "b', 'line 1: not JSON (the file is cut off)'],
    [`// "\n${'['.repeat(1e5)}`, 'line 2: the JSON is nested over 64 deep'],
    [`["a\n,${'['.repeat(1e5)}`, 'line 1: not JSON (column 2: the quotes are not closed on this line)'],
  ])('refuses a fault with its place: %#', (text, message) =>
    expect(parse(text)).rejects.toThrow(`a.json, ${message}`),
  );

  test('is known after any comments, and a table is not taken for it', () => {
    expect(['/* a\n*/ // b\r\n# c\n {', '```json\n{'].map(startsAsJson)).toEqual([true, true]);
    expect(['# {a}\nx,y,z', '/* {', ''].map(startsAsJson)).toEqual([false, false, false]);
  });
});

test("a VELO event with Python's NaN loses only the hit that has no position", async () => {
  const { measurements, truth, warnings } = await read({
    'a.json': `{"module_prefix_sum": [0, ${Array(52).fill(3)}], "x": [-9, NaN, -8], "y": [1, 1, 1], "z": [-287, -287, -287],
      "t": [NaN, 1, 2], "montecarlo": {"description": ["pt", "eta", "hits"], "particles": [[NaN, Infinity, [1, 2]]]}}`,
  });
  expect([[...measurements.hits.ids], [...measurements.hits.times], [...truth.labels]]).toEqual([
    [0, 2],
    [NaN, 2],
    [-1, 0],
  ]);
  expect(warnings).toEqual(['a.json, hit 1: its position is not three numbers; the hit is left out']);
});
