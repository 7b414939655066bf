// The header of an ntuple that Geant4's analysis manager wrote as CSV: a `#column TYPE NAME` line for each column.

export interface Ntuple {
  names: string[];
  delimiter: string;
  /** Which columns are vectors, and what stands between a vector's values. */
  lists?: { places: number[]; delimiter: string };
  /** The lines and characters before the first row. */
  line: number;
  offset: number;
}

/** Tells such a line from a comment that starts with the same word. */
const TYPE = /^(u?(char|short|int|long)|float|double|bool|string|std::|vector<)/;
/** Of a line of the header, in characters. */
const LONGEST = 300;

/** Nothing for any other text. */
export function ntupleOf(text: string): Ntuple | undefined {
  const pattern = /([^\r\n]*)(\r*\n|\r|$)/g;
  const head = text.slice(0, 2 ** 17);
  if (!head.includes('#column')) return undefined;
  const ntuple: Ntuple = { names: [], delimiter: ',', line: 0, offset: 0 };
  const lists = { places: [] as number[], delimiter: ';' };
  for (let match = pattern.exec(head); match?.[0]; match = pattern.exec(head)) {
    // A spreadsheet may have quoted the line, and filled it up with empty cells.
    const line = match[1].replaceAll('"', '');
    const [key, first = '', ...words] = line
      .slice(0, LONGEST)
      .replace(/[\s,;]+$/, '')
      .trim()
      .split(/\s+/);
    if (key && key[0] !== '#' && ntuple.names.length) {
      // It may also have changed the separator, and not the line that declares it.
      const fits = (delimiter: string): boolean => line.split(delimiter).length === ntuple.names.length;
      ntuple.delimiter = [ntuple.delimiter, ';', '\t', ','].find(fits) ?? ntuple.delimiter;
      break;
    }
    if (/^[-\d]/.test(key)) break;
    // The separators are given by their character codes.
    if (key === '#separator') ntuple.delimiter = String.fromCharCode(Number(first));
    if (key === '#vector_separator') lists.delimiter = String.fromCharCode(Number(first));
    if (key === '#column' && (ntuple.names.length || TYPE.test(first))) {
      if (/\[\]|vector/.test(first)) lists.places.push(ntuple.names.length);
      ntuple.names.push(words.join(' '));
    }
    ntuple.line++;
    ntuple.offset = pattern.lastIndex;
  }
  return ntuple.names.length ? { ...ntuple, ...(lists.places.length > 0 && { lists }) } : undefined;
}
