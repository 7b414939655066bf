// Decodes one page of a Parquet column, with hyparquet's decoders.
import type { CompressionCodec, Compressors, DecodedArray, Encoding, PageHeader, ParquetParsers } from 'hyparquet';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { Cell } from '../stored-table.ts';
import { unpackHybrid } from './hybrid.ts';
import type { Leaf } from './schema.ts';

export type Cells = Float64Array | Cell[];

export interface Page {
  /** One for each level: null stands for a missing value, and for an empty list. */
  cells: Cells;
  /** These three are there in a column of lists. `starts` has the levels at which entries begin. */
  starts?: number[];
  repetitions?: Uint8Array;
  definitions?: Uint8Array;
}

export interface Decoding {
  leaf: Leaf;
  codec: CompressionCodec;
  compressors?: Compressors;
  dictionary?: Cells;
}

const asStored = (value: unknown): unknown => value;
/** Times stay the numbers that they are stored as. */
export const PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  dateFromDays: asStored,
};

const widthOf = (most: number): number => 32 - Math.clz32(most);
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Nothing if one is too large to be exact. Numbers are many times faster to compare and to copy than bigints. */
function exactNumbers({ buffer, byteOffset, length }: BigInt64Array | BigUint64Array, isSigned: boolean): Cells | null {
  const halves = new Int32Array(buffer, byteOffset, 2 * length);
  const numbers = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const high = halves[2 * i + 1];
    if (high >= 2 ** 20 || high < (isSigned ? -(2 ** 20) : 0)) return null;
    numbers[i] = high * 2 ** 32 + (halves[2 * i] >>> 0);
  }
  return numbers;
}

function cellsOf(raw: DecodedArray, { leaf: { path }, codec }: Decoding): Cells {
  const { element } = path[path.length - 1];
  const type = element.type ?? 'INT32';
  const values = convert(raw, { type, element, schemaPath: path, pathInSchema: [], codec, parsers: PARSERS });
  if (Array.isArray(values)) return values.map((value) => (typeof value === 'object' ? null : value));
  if (values instanceof BigInt64Array || values instanceof BigUint64Array)
    return exactNumbers(values, values instanceof BigInt64Array) ?? [...values];
  return values instanceof Float64Array ? values : new Float64Array(values);
}

function lookUp(bytes: Uint8Array, count: number, dictionary: Cells = []): Cells {
  const indices = unpackHybrid(bytes.subarray(1), bytes[0], count);
  const cells: Cells = dictionary instanceof Float64Array ? new Float64Array(count) : Array(count);
  for (let i = 0; i < count; i++) {
    if (indices[i] >= dictionary.length) throw new Error('a value is not in its dictionary');
    cells[i] = dictionary[indices[i]];
  }
  return cells;
}

function valuesOf(bytes: Uint8Array, count: number, encoding: Encoding, decoding: Decoding): Cells {
  if (!count) return [];
  if (encoding?.endsWith('_DICTIONARY')) return lookUp(bytes, count, decoding.dictionary);
  if (encoding === 'RLE') return Array.from(unpackHybrid(bytes.subarray(4), 1, count), Boolean);
  const { type = 'INT32', type_length: size } = decoding.leaf.path[decoding.leaf.path.length - 1].element;
  // The decoders trust the buffer's end, and not the view's.
  const reader = { view: viewOf(new Uint8Array(bytes)), offset: 0 };
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    if (count * (size || 1) > 8 * bytes.length) throw new Error('a page ends before its values do');
    const read =
      encoding === 'PLAIN' ? readPlain(reader, type, count, size) : byteStreamSplit(reader, count, type, size);
    return cellsOf(read, decoding);
  }
  if (encoding === 'DELTA_BINARY_PACKED') {
    const numbers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
    deltaBinaryUnpack(reader, count, numbers);
    return cellsOf(numbers, decoding);
  }
  if (encoding !== 'DELTA_BYTE_ARRAY' && encoding !== 'DELTA_LENGTH_BYTE_ARRAY')
    throw new Error(`the encoding ${encoding} is not known`);
  const texts = Array<Uint8Array>(count);
  (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, texts);
  return cellsOf(texts, decoding);
}

/** The bytes of the repetition levels, of the definition levels, and of the values. */
function partsOf(body: Uint8Array, header: PageHeader, { leaf, codec, compressors }: Decoding): Uint8Array[] {
  const { data_page_header_v2: second, uncompressed_page_size: size } = header;
  if (second) {
    const repetitions = second.repetition_levels_byte_length;
    const levels = repetitions + second.definition_levels_byte_length;
    if (!(repetitions >= 0 && levels >= repetitions && levels <= size)) throw new Error('its levels exceed the page');
    const rest = body.subarray(levels);
    const values =
      second.is_compressed && size > levels ? decompressPage(rest, size - levels, codec, compressors) : rest;
    return [body.subarray(0, repetitions), body.subarray(repetitions, levels), values];
  }
  let rest = decompressPage(body, size, codec, compressors);
  const levels = [leaf.lists.length, leaf.defined].map((most) => {
    const end = most && 4 + viewOf(rest).getUint32(0, true);
    const own = rest.subarray(4, end);
    rest = rest.subarray(end);
    return own;
  });
  return [...levels, rest];
}

export function countOf(header: PageHeader): number {
  return (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
}

export function decodeDictionary(body: Uint8Array, header: PageHeader, decoding: Decoding): Cells {
  const bytes = decompressPage(body, header.uncompressed_page_size, decoding.codec, decoding.compressors);
  return valuesOf(bytes, countOf(header), 'PLAIN', decoding);
}

export function decodePage(body: Uint8Array, header: PageHeader, decoding: Decoding): Page {
  const { defined, lists } = decoding.leaf;
  const count = countOf(header);
  const parts = partsOf(body, header, decoding);
  const definitions = unpackHybrid(parts[1], widthOf(defined), count);
  let present = 0;
  for (let i = 0; i < count; i++) if (definitions[i] === defined) present++;
  const { encoding = 'PLAIN' } = header.data_page_header ?? header.data_page_header_v2 ?? {};
  const values = valuesOf(parts[2], present, encoding, decoding);
  let next = 0;
  const cells =
    present === count ? values : Array.from(definitions, (level) => (level === defined ? values[next++] : null));
  if (!lists.length) return { cells };
  const repetitions = new Uint8Array(unpackHybrid(parts[0], widthOf(lists.length), count));
  const starts: number[] = [];
  for (let at = repetitions.indexOf(0); at >= 0; at = repetitions.indexOf(0, at + 1)) starts.push(at);
  return { cells, starts, repetitions, definitions: new Uint8Array(definitions) };
}
