// An RNTuple's column is stored in pages, as its binary format specification 1.0 says.
// jsroot's `rntupleProcess` is not used, as it rounds 64-bit integers, which particles' ids are.
import type { ColumnDescriptor, PageList } from 'jsroot/rntuple';
import { joined, type Numbers, type NumberType, part } from './numbers.ts';
import type { Budget, Records } from './records.ts';
import { unpack } from './unpack.ts';

/** By a column's type. One that is split is stored as its plain twin, `SPLIT` before it, would be in byte planes. */
const PLAIN: (NumberType | undefined)[] = [
  ...[Uint8Array, Uint8Array, Uint8Array, Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[BigInt64Array, BigUint64Array, Uint16Array, Float32Array, Float64Array, Uint32Array, BigUint64Array],
];
const TYPE = { bit: 0x00, half: 0x0b, index32: 0x0e, index64: 0x0f, truncated: 0x1c, quantised: 0x1d };
const SPLIT = 0x0c;
const isSplit = (type: number): boolean => type >= 0x11 && type <= 0x1b;

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const special = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
  const size = exponent === 31 ? special : exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return bits >> 15 ? -size : size;
}

function fromBits(
  { coltype, bitsOnStorage: width, minValue, maxValue }: ColumnDescriptor,
  bytes: Uint8Array,
  count: number,
): Numbers {
  const words = new Uint32Array(count);
  for (let i = 0, at = 0; i < count; i++)
    for (let bit = 0; bit < width; bit++, at++) words[i] |= ((bytes[at >>> 3] >> (at & 7)) & 1) << bit;
  if (coltype === TYPE.bit) return words;
  if (coltype === TYPE.truncated) return new Float32Array(words.map((word) => word << (32 - width)).buffer);
  const [low, high] = [minValue ?? Number.NaN, maxValue ?? Number.NaN];
  return Float64Array.from(words, (word) => low + (word * (high - low)) / (2 ** width - 1));
}

function decode(column: ColumnDescriptor, stored: Uint8Array, count: number): Numbers {
  const { coltype } = column;
  if ([TYPE.bit, TYPE.truncated, TYPE.quantised].includes(coltype)) return fromBits(column, stored, count);
  const plain = isSplit(coltype) ? coltype - SPLIT : coltype;
  const type = PLAIN[plain];
  if (!type || 8 * type.BYTES_PER_ELEMENT !== column.bitsOnStorage) throw new Error('a column is of no known type');
  const width = type.BYTES_PER_ELEMENT;
  const bytes = new Uint8Array(stored);
  if (isSplit(coltype))
    for (let plane = 0; plane < width; plane++)
      for (let i = 0; i < count; i++) bytes[i * width + plane] = stored[plane * count + i];
  const values = new type(bytes.buffer);
  if (plain === TYPE.half) return Float32Array.from(values as Uint16Array, fromHalf);
  if (plain === TYPE.index32 || plain === TYPE.index64) {
    const ends = new Float64Array(count);
    for (let i = 0; i < count; i++) ends[i] = Number(values[i]) + (i && isSplit(coltype) ? ends[i - 1] : 0);
    return ends;
  }
  if (!isSplit(coltype)) return values;
  // A split integer keeps its sign in its lowest bit.
  if (values instanceof BigInt64Array) return values.map((n) => (BigInt.asUintN(64, n) >> 1n) ^ -(n & 1n));
  if (values instanceof Int32Array) return values.map((n) => (n >>> 1) ^ -(n & 1));
  return values instanceof Int16Array ? values.map((n) => ((n & 0xffff) >>> 1) ^ -(n & 1)) : values;
}

/** The elements from `start` to just before `end`, counted within a cluster. */
export async function readElements(
  records: Records,
  column: ColumnDescriptor,
  { pages }: PageList,
  [start, end]: [number, number],
  spend: Budget,
): Promise<ArrayLike<number | bigint>> {
  const pieces: ArrayLike<number | bigint>[] = [];
  let first = 0;
  for (const page of pages) {
    const count = Number(page.numElements);
    const [from, to] = [Math.max(start, first) - first, Math.min(end, first + count) - first];
    first += count;
    if (from >= to) continue;
    // Bits take more room once they are decoded.
    spend(column.bitsOnStorage < 32 ? 4 * count : ((to - from) * column.bitsOnStorage) / 8);
    const { bytes } = await records.keep(page, async () => {
      const packed = await records.read(Number(page.locator.offset), page.locator.size);
      return { bytes: decode(column, unpack(packed, Math.ceil((count * column.bitsOnStorage) / 8)), count) };
    });
    pieces.push(part<number | bigint>(bytes, from, to));
  }
  if (!(start >= 0 && start <= end && end <= first)) throw new Error('a list lies outside its column');
  return joined(pieces);
}
