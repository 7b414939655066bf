// JSON as people and Python write it. This is fetched only for a text that `JSON.parse` has refused.
import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';

/** Stands for NaN while the text is parsed. It is no character of any text, and in quotes is as long as `NaN`. */
const NAN = '\uFFFF';
/** Each stand-in is as long as its word, so that a fault keeps its place. A minus sign is a token of its own. */
const WORDS = new Map([
  ['NaN', `"${NAN}"`],
  ['Infinity', '1e999   '],
]);
/** Joining this many pieces at a time keeps a file of nothing but NaN from costing many times its size. */
const PIECES = 4096;

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'this is no number, and text needs straight double quotes',
  InvalidNumberFormat: 'this is no number',
  PropertyNameExpected: 'a key in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  EndOfFileExpected: 'more follows its end',
  UnexpectedEndOfComment: 'the comment is not closed',
  UnexpectedEndOfString: 'the quotes are not closed on this line',
  UnexpectedEndOfNumber: 'the number is unfinished',
  InvalidUnicode: '\\u needs four hexadecimal digits',
  InvalidEscapeCharacter: 'a backslash in text must be doubled',
  InvalidCharacter: 'a tab or other control character in text must be escaped',
};

type Edit = [offset: number, text: string];

function overwritten(text: string, edits: Iterable<Edit>): string {
  let [whole, end] = ['', 0];
  const pieces: string[] = [];
  for (const [offset, piece] of edits) {
    if (pieces.push(text.slice(end, offset), piece) >= PIECES) whole += pieces.splice(0).join('');
    end = offset + piece.length;
  }
  return whole + pieces.join('') + text.slice(end);
}

/** Blanks the comments and replaces Python's words, and meanwhile lists the commas that end a list or an object. */
function* editsOf(text: string, trailing: Edit[]): Generator<Edit> {
  const scanner = createScanner(text, false);
  const lineEnd = /[\r\n]|$/g;
  let [previous, comma] = ['', -1];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const start = scanner.getTokenOffset();
    const mark = text[start];
    if (' \t\r\n'.includes(mark)) continue;
    if (mark === '#') {
      lineEnd.lastIndex = start;
      scanner.setPosition(lineEnd.exec(text)?.index ?? text.length);
    }
    const length = scanner.getPosition() - start;
    if (mark === '#' || (mark === '/' && length > 1 && !scanner.getTokenError())) {
      yield [start, ' '.repeat(length)];
      continue;
    }
    const word = (mark === 'N' || mark === 'I') && WORDS.get(scanner.getTokenValue());
    if (word) yield [start, word];
    if ((mark === ']' || mark === '}') && comma >= 0) trailing.push([comma, ' ']);
    comma = mark === ',' && !'[{,:'.includes(previous) ? start : -1;
    previous = mark;
  }
}

/** The text as strict JSON, in which everything has kept its offset. */
export function strictJsonOf(text: string): string {
  const trailing: Edit[] = [];
  return overwritten(overwritten(text, editsOf(text, trailing)), trailing);
}

/** Puts each NaN back into what was parsed from `strictJsonOf`. */
export function withNaN(json: unknown): unknown {
  if (json === NAN) return Number.NaN;
  if (typeof json !== 'object' || json === null) return json;
  const container = json as Record<string | number, unknown>;
  for (const key of Array.isArray(json) ? json.keys() : Object.keys(json)) container[key] = withNaN(container[key]);
  return json;
}

/** The first fault, in the same words in every browser. */
export function faultOf(text: string): { offset: number; cause: string; isAfterEnd: boolean } | undefined {
  let fault: ReturnType<typeof faultOf>;
  let [depth, isAfterEnd] = [0, false];
  const [open, close] = [1, -1].map((step) => (): void => {
    depth += step;
    isAfterEnd = !depth;
  });
  try {
    visit(text, {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: close,
      onArrayEnd: close,
      onError(code, offset) {
        const cause = text.startsWith('```', offset) ? 'remove this Markdown fence' : CAUSES[printParseErrorCode(code)];
        fault = { offset, isAfterEnd, cause: cause ?? 'this does not belong here' };
        // There is no other way to stop, and past a fault the limit on depth no longer holds.
        throw fault;
      },
    });
  } catch (error) {
    if (error !== fault) throw error;
  }
  return fault;
}
