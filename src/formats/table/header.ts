// Finds the header of a delimited table, under any title and comments.
import { type Ntuple, ntupleOf } from './geant4.ts';
import { splitRow } from './quoting.ts';
import type { Heading } from './rows.ts';

export interface Header extends Heading {
  /** A space stands for any run of white space. */
  delimiter: string;
  /** The lines and characters before the first row. */
  line: number;
  offset: number;
  /** Set for an ntuple of Geant4, which may have lists. */
  isNtuple?: boolean;
  lists?: Ntuple['lists'];
}

interface Line {
  text: string;
  /** Of the line's end. */
  line: number;
  offset: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN = 200;
const UNITS = 'mm|cm|m|[uµμ]m|rad|deg|ns';
const UNIT = new RegExp(`^[[(]?(${UNITS})[\\])]?$`);
const OTHER_UNIT = /^[[(]?(-*|(1\/)?[gm]ev(\/c)?|e|units?)[\])]?$/;
const NAME_AND_UNIT = new RegExp(`^(.+?)(?:\\s*[[(](${UNITS})[\\])]|(?:[_/]|\\s+(?:in\\s)?)(${UNITS}))$`);
/** A spreadsheet's errors, such as #DIV/0! and #N/A, start with the same mark as a comment. */
export const COMMENT = /^\s*(#(?![A-Z/0]+[!?]|N\/A)|\/\/|%|```)/;

function delimitersOf(text: string): string[] {
  const present = DELIMITERS.filter((delimiter) => text.includes(delimiter));
  return present.length ? present : [' '];
}

function firstLines(text: string): Line[] {
  const pattern = /([^\r\n]*)(\r*\n|\r|$)/g;
  const head = text.slice(0, 2 ** 17);
  const lines: Line[] = [];
  for (
    let line = 1, match = pattern.exec(head);
    match?.[0] && line <= HEADER_WITHIN;
    match = pattern.exec(head), line++
  )
    if (/[^\s,;|"]/.test(match[1])) lines.push({ text: match[1], line, offset: pattern.lastIndex });
  return lines;
}

function isNumbers(text: string, delimiter: string): boolean {
  const cells = splitRow(text, delimiter).filter((cell) => cell.trim());
  const numbers = cells.filter((cell) => /^\s*[+\-−]?[.,]?\d[\d.,]*(e[+-]?\d+)?\s*$/i.test(cell));
  return !COMMENT.test(text) && numbers.length >= 3 && 2 * numbers.length > cells.length;
}

/** Columns' names as they are compared, and the units that they carry. */
export function headingOf(names: string[]): Heading {
  const titles = names.map((name) => name.slice(0, 200).replaceAll('"', '').trim());
  const parts = titles.map((title) => title.toLowerCase().match(NAME_AND_UNIT));
  return {
    titles,
    columns: titles.map((title, i) => (parts[i]?.[1] ?? title.toLowerCase()).replace(/[\s-]+/g, '_')),
    units: parts.map((part) => part?.[2] ?? part?.[3]),
  };
}

/** What is left of a column's name to compare, as programs differ in how they join its words. */
export function bareName(column: string): string {
  return column.replace(/[_.#]/g, '');
}

function headerOn({ text, line, offset }: Line, delimiter: string, next?: Line): Header {
  const bare = text.replace(/^\s*(#|\/\/|%)/, '');
  const { columns, titles, units } = headingOf(
    splitRow(delimiter === ' ' ? bare.replace(/\s+([[(])/g, '$1') : bare, delimiter),
  );
  const below = next
    ? splitRow(next.text.replace(/^\s*#/, ''), delimiter).map((cell) => cell.trim().toLowerCase())
    : [];
  if (next && below.length > 1 && below.every((cell) => UNIT.test(cell) || OTHER_UNIT.test(cell)))
    return { ...next, columns, titles, delimiter, units: below.map((cell) => cell.match(UNIT)?.[1]) };
  return { columns, titles, units, delimiter, line, offset };
}

/** The line above the numbers that names most of the `known` columns. */
export function findHeader(text: string, known: string[]): Header | undefined {
  const ntuple = ntupleOf(text);
  if (ntuple) {
    const { names, ...layout } = ntuple;
    return { ...headingOf(names), ...layout, isNtuple: true };
  }
  const bare = new Set(known.map(bareName));
  const lines = firstLines(text);
  let best: { header?: Header; score: number } = { score: 0 };
  for (const [i, line] of lines.entries()) {
    const delimiters = delimitersOf(line.text);
    if (best.header && delimiters.some((delimiter) => isNumbers(line.text, delimiter))) break;
    for (const delimiter of delimiters) {
      const header = headerOn(line, delimiter, lines[i + 1]);
      // A comment may mention the columns, and counts for less than a plain line that names as many.
      const named = new Set(header.columns.filter((column) => bare.has(bareName(column)))).size;
      const score = named && named + (COMMENT.test(line.text) ? 0 : 0.5) + (delimiter === ' ' ? 0 : 0.25);
      if (score > best.score) best = { header, score };
    }
  }
  return best.header;
}

/** For a table whose names are not known: whatever stands above its first row of numbers. */
export function guessHeader(text: string): Header | undefined {
  const lines = firstLines(text);
  for (const [i, line] of lines.entries()) {
    // Commas come last here, as between other delimiters they are decimal marks.
    const delimiter = [';', '\t', '|', ',', ' '].find((candidate) => isNumbers(line.text, candidate));
    if (!delimiter) continue;
    const width = splitRow(line.text, delimiter).length;
    const named = lines
      .slice(Math.max(0, i - 2), i)
      .map((above, back, both) => headerOn(above, delimiter, both[back + 1]))
      .filter(({ columns, offset }) => columns.length === width && offset === lines[i - 1].offset);
    const numbered = Array.from({ length: width }, (_, place) => String(place + 1));
    return (
      named[0] ?? {
        columns: numbered,
        units: [],
        delimiter,
        line: lines[i - 1]?.line ?? 0,
        offset: lines[i - 1]?.offset ?? 0,
      }
    );
  }
  return undefined;
}

/** The first rows, for a preview. */
export function firstRows(text: string, { offset, delimiter }: Header, count: number): string[][] {
  const rows = firstLines(text).filter((line) => line.offset > offset && !COMMENT.test(line.text));
  return rows.slice(0, count).map((row) => splitRow(row.text, delimiter).map((cell) => cell.trim().slice(0, 40)));
}
