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

/** Nothing for any other text. */
export function ntupleOf(text: string): Ntuple | undefined {
  const pattern = /([^\r\n]*)(\r*\n|\r|$)/g;
  const head = text.slice(0, 2 ** 17);
  if (!head.includes('#column')) return undefined;
  const ntuple: Ntuple = { names: [], delimiter: ',', line: 0, offset: 0 };
  const lists = { places: [] as number[], delimiter: ';' };
  let isMarked = false;
  for (let match = pattern.exec(head); match?.[0] && /^\s*(#|$)/.test(match[1]); match = pattern.exec(head)) {
    const [key, ...words] = match[1].trim().split(/\s+/);
    // The separators are given by their character codes.
    const character = String.fromCharCode(Number(words[0]));
    if (key === '#separator') ntuple.delimiter = character;
    if (key === '#vector_separator') lists.delimiter = character;
    if (key === '#column' && /^(u?(char|short|int|long)|float|double|bool|string|std::|vector<)/.test(words[0])) {
      if (/\[\]|vector/.test(words[0])) lists.places.push(ntuple.names.length);
      ntuple.names.push(words.slice(1).join(' '));
      isMarked = true;
    } else if (key === '#column') ntuple.names.push(words.slice(1).join(' '));
    ntuple.line++;
    ntuple.offset = pattern.lastIndex;
  }
  return isMarked ? { ...ntuple, ...(lists.places.length > 0 && { lists }) } : undefined;
}
