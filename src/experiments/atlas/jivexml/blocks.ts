// JiveXML's layout: an <Event> of blocks such as <Track count="2">, each with a column of words for each quantity.
import { SaxesParser } from 'saxes';
import { InputError, messageOf, quote } from '../../../event/errors.ts';
import { FileFault } from '../../../formats/left-out.ts';
import { LIMITS } from '../../../formats/limits.ts';

/** A longer number has lost digits or gained them. */
const NUMBER = /^[+-]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})(e[+-]?\d{1,3})?$/i;
/** In cm. The whole of ATLAS, with its cavern, lies within it. */
const MAX_LENGTH = 10_000;

export class Block {
  readonly texts = new Map<string, string>();
  private readonly columns = new Map<string, string[]>();
  readonly count: number;
  /** For messages. */
  readonly place: string;

  /** @param key ATLAS's name for the collection, which may be empty. */
  constructor(
    readonly file: string,
    readonly line: number,
    readonly tag: string,
    readonly key: string,
    count = '',
  ) {
    this.count = /^\s*\d+\s*$/.test(count) ? Number(count) : Number.NaN;
    this.place = `${tag}${key && ` ${quote(key)}`} at line ${line}`;
  }

  has(...names: string[]): boolean {
    return names.every((name) => this.texts.has(name));
  }

  fault(cause: string, row?: number): InputError {
    return new InputError(`${this.file}, ${this.place}${row === undefined ? '' : `, row ${row + 1}`}: ${cause}`);
  }

  /** A column, which must have this many words. Ids stay text, as they exceed what a number holds. */
  words(name: string, length = this.count): string[] {
    if (Number.isNaN(this.count)) throw this.fault('its count is missing, or no whole number');
    if (this.count > LIMITS.hits || length > 2 * LIMITS.hits)
      throw new FileFault(this.fault(`it has over ${LIMITS.hits} rows, which is the limit`).message);
    const text = this.texts.get(name)?.trim();
    if (text === undefined && length) throw this.fault(`it has no <${name}>`);
    const words = this.columns.get(name) ?? (text ? text.split(/\s+/, length + 1) : []);
    if (words.length !== length)
      throw this.fault(
        `<${name}> has ${words.length > length ? `over ${length}` : words.length} values, and needs ${length}`,
      );
    this.columns.set(name, words);
    return words;
  }

  /** A column in which each row has as many words as another column says. */
  lists(name: string, lengths: string): string[][] {
    const sizes = this.words(lengths).map((word, row) => {
      if (!/^\d{1,7}$/.test(word)) throw this.fault(`${lengths} is ${quote(word)}, which is no count`, row);
      return Number(word);
    });
    const words = this.words(
      name,
      sizes.reduce((sum, size) => sum + size, 0),
    );
    let end = 0;
    return sizes.map((size) => {
      end += size;
      return words.slice(end - size, end);
    });
  }

  /** One word of a row's column as a number. */
  number(name: string, row: number, word = this.words(name)[row]): number {
    const value = NUMBER.test(word) ? Number(word) : Number.NaN;
    if (!Number.isFinite(Math.fround(value))) throw this.fault(`${name} is ${quote(word)}, which is no number`, row);
    return value;
  }

  /** In mm, from the file's cm. */
  length(name: string, row: number, word?: string): number {
    const value = this.number(name, row, word);
    if (Math.abs(value) > MAX_LENGTH) throw this.fault(`${name} is ${value} cm, which is outside ATLAS`, row);
    return 10 * value;
  }
}

/**
 * The blocks that have these tags. The parser knows only XML's five escapes and numbered characters: it reads no DTD,
 * and so neither expands nor fetches an entity.
 */
export function parseBlocks(file: string, text: string, tags: string[]): Block[] {
  const parser = new SaxesParser();
  const blocks: Block[] = [];
  let depth = 0;
  let [block, column]: [Block?, string?] = [];
  let tagStart = 0;
  const refuse = (cause: string): never => {
    throw new InputError(`${file}, line ${parser.line}: ${cause}`);
  };
  const keep = (more: string): void => {
    if (block && column) block.texts.set(column, block.texts.get(column) + more);
  };
  parser.on('error', (error) => {
    const cause = messageOf(error).replace(/^\d+:\d+: |\.$/g, '');
    if (cause === 'undefined entity') refuse('it uses an XML entity, and those are never expanded: write its text out');
    refuse(`the XML is damaged or cut short (${cause.slice(0, 80)})`);
  });
  parser.on('opentagstart', () => {
    tagStart = parser.position;
  });
  parser.on('attribute', () => {
    if (parser.position - tagStart > LIMITS.lineLength)
      refuse(`a tag has over ${LIMITS.lineLength} characters, which is the limit`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > LIMITS.jsonDepth) refuse(`the XML is nested over ${LIMITS.jsonDepth} deep, which is the limit`);
    if (depth === 1 && name !== 'Event') refuse(`its outermost tag is ${quote(name)}, and JiveXML's is "Event"`);
    if (depth === 2 && tags.includes(name)) {
      block = new Block(file, parser.line, name, attributes.storeGateKey ?? '', attributes.count);
      if (blocks.push(block) > LIMITS.collections)
        refuse(`it has over ${LIMITS.collections} collections, which is the limit`);
    } else if (depth === 3 && block) {
      if (block.has(name)) refuse(`${block.place} has ${quote(name)} twice`);
      if (block.texts.size >= LIMITS.collections)
        refuse(`it has over ${LIMITS.collections} columns, which is the limit`);
      column = name;
      block.texts.set(name, '');
    }
  });
  parser.on('text', keep);
  parser.on('cdata', keep);
  parser.on('closetag', () => {
    if (depth === 3) column = undefined;
    if (depth-- === 2) block = undefined;
  });
  // An editor may leave blank lines before the declaration, which XML forbids.
  const start = Math.max(0, text.search(/\S/));
  parser.line += text.slice(0, start).match(/\n/g)?.length ?? 0;
  parser.write(text.slice(start)).close();
  return blocks;
}

/** What `read` gives of a block that the event can do without. If it is broken, a warning says so. */
export function unlessBroken<Value>(warnings: string[], what: string, read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || /which is the limit$/.test(error.message)) throw error;
    warnings.push(`${error.message}; ${what} left out`);
    return undefined;
  }
}
