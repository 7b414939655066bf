// One column of one row group, read a page at a time, as a row group may be the whole of a large file.
import { gunzipSync } from 'fflate';
import type { ColumnMetaData, CompressionCodec, Compressors, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { FileFault } from '../left-out.ts';
import { inMib, LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { countOf, type Decoding, decodeDictionary, decodePage, type Page } from './page.ts';
import type { Leaf } from './schema.ts';

/** A page's header is within this many bytes, and small pages are read this much at a time. */
const WINDOW = { header: 2 ** 14, read: 2 ** 16 };
/** The values of the decoded pages that are kept, of all files together. */
const KEPT_VALUES = 2 ** 22;

interface Located {
  /** Of its body in the file. */
  offset: number;
  header: PageHeader;
  /** The entries that start before it in the chunk, and in it. */
  first: number;
  entries: number;
}

/** Oldest first. */
const kept = new Map<object, Page>();
let keptValues = 0;

function keep(key: object, page: Page): Page {
  if (!kept.delete(key)) keptValues += page.cells.length;
  kept.set(key, page);
  // A page that is larger than all the room stays beside a few others, as it would be decoded again for each event.
  for (const [oldest, { cells }] of kept) {
    if (keptValues <= KEPT_VALUES || (kept.size <= 16 && keptValues <= LIMITS.pageValues) || oldest === key) break;
    kept.delete(oldest);
    keptValues -= cells.length;
  }
  return page;
}

async function compressorsFor(codec: CompressionCodec): Promise<Compressors | undefined> {
  if (codec === 'UNCOMPRESSED' || codec === 'SNAPPY') return undefined;
  if (codec === 'GZIP') return { GZIP: (input, length) => gunzipSync(input, { out: new Uint8Array(length) }) };
  const { compressors, decompressZstd } = await import('hyparquet-compressors');
  return { ...compressors, ZSTD: (input, length) => decompressZstd(input, new Uint8Array(length)) };
}

export class Chunk {
  private readonly pages: Located[] = [];
  private dictionary?: Located;
  /** Of the first header that has not been read. */
  private next: number;
  private readonly end: number;
  private window: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array() };

  constructor(
    private readonly source: Source,
    private readonly leaf: Leaf,
    private readonly metadata: ColumnMetaData,
    size: number,
  ) {
    const [data, dictionary] = [metadata.data_page_offset, metadata.dictionary_page_offset].map(Number);
    this.next = dictionary > 0 && !(dictionary > data && data > 0) ? dictionary : data;
    this.end = this.next + Number(metadata.total_compressed_size);
    if (!(this.next >= 4 && this.end <= size)) throw new Error('it lies outside the file');
  }

  /** The pages from the one in which an entry starts, each with the number of entries that start before it. */
  async *pagesFrom(entry: number): AsyncGenerator<[page: Page, first: number]> {
    const { pages } = this;
    try {
      let index = pages.findLastIndex(({ first }) => first <= entry);
      for (index = Math.max(0, index); index < pages.length || (await this.locateNext()); index++) {
        const { first, entries } = pages[index];
        if (first + entries > entry) yield [await this.decode(pages[index]), first];
      }
    } finally {
      this.window = { offset: 0, bytes: new Uint8Array() };
    }
  }

  private async bytesAt(offset: number, length: number): Promise<Uint8Array> {
    if (offset < this.window.offset || offset + length > this.window.offset + this.window.bytes.length) {
      const bytes = await this.source.read(offset, Math.min(this.end, offset + Math.max(length, WINDOW.read)));
      this.window = { offset, bytes };
    }
    return this.window.bytes.subarray(offset - this.window.offset, offset - this.window.offset + length);
  }

  private check(header: PageHeader, offset: number): void {
    const [count, size, packed] = [countOf(header), header.uncompressed_page_size, header.compressed_page_size];
    const { num_values: values, total_uncompressed_size: total } = this.metadata;
    if (!(count >= 0 && count <= values && size >= 0 && size <= total && packed >= 0 && offset + packed <= this.end))
      throw new Error('a page is larger than its column');
    if (count > LIMITS.pageValues || Math.max(size, packed) > LIMITS.pageBytes)
      throw new FileFault(
        `${this.source.name}: a page has over ${LIMITS.pageValues} values or ${inMib(LIMITS.pageBytes)}, which is the limit: write it with smaller row groups`,
      );
  }

  /** Whether there is another page of values. */
  private async locateNext(): Promise<boolean> {
    while (this.next < this.end) {
      const bytes = await this.bytesAt(this.next, Math.min(WINDOW.header, this.end - this.next));
      const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
      const header = parquetHeader(reader);
      const offset = this.next + reader.offset;
      this.check(header, offset);
      const last = this.pages.at(-1);
      const located = { offset, header, first: last ? last.first + last.entries : 0, entries: countOf(header) };
      const hasValues = header.type === 'DATA_PAGE' || header.type === 'DATA_PAGE_V2';
      if (header.type === 'DICTIONARY_PAGE') this.dictionary = located;
      // Only the second kind of page says how many lists start in it.
      if (hasValues && this.leaf.lists.length)
        located.entries = header.data_page_header_v2?.num_rows ?? (await this.decode(located)).starts?.length ?? 0;
      this.next = offset + header.compressed_page_size;
      if (hasValues) return !!this.pages.push(located);
    }
    return false;
  }

  private async decode(located: Located): Promise<Page> {
    const known = kept.get(located);
    if (known) return keep(located, known);
    const { offset, header } = located;
    const { codec } = this.metadata;
    const decoding: Decoding = { leaf: this.leaf, codec, compressors: await compressorsFor(codec) };
    const body = await this.bytesAt(offset, header.compressed_page_size);
    if (located === this.dictionary) return keep(located, { cells: decodeDictionary(body, header, decoding) });
    if (this.dictionary && (header.data_page_header ?? header.data_page_header_v2)?.encoding?.endsWith('_DICTIONARY'))
      decoding.dictionary = (await this.decode(this.dictionary)).cells;
    const page = decodePage(body, header, decoding);
    if (page.starts && page.starts.length !== (header.data_page_header_v2?.num_rows ?? page.starts.length))
      throw new Error('a page has not the entries that it states');
    return keep(located, page);
  }
}
