// Runs of numbers in a file's bytes, and the pieces in which a column is read.
import type { Cell } from '../stored-table.ts';

export type Numbers =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface NumberType {
  BYTES_PER_ELEMENT: number;
  new (from: number | ArrayBuffer): Numbers;
}

/** A column's values in some entries. */
export type Values = ArrayLike<Cell | ArrayLike<Cell>>;

/** A list of lists is read as one list, and a column with this after its name has the inner lists' lengths. */
export const SIZES = '.@size';

/** A tree's numbers are big-endian, and every platform with WebGPU is little-endian. */
export function bigEndian(type: NumberType, bytes: Uint8Array, start: number, count: number): Numbers {
  const width = type.BYTES_PER_ELEMENT;
  const length = count * width;
  if (!(Number.isInteger(count) && count >= 0 && start + length <= bytes.length))
    throw new Error('an entry is not of the size that its type needs');
  const turned = new Uint8Array(length);
  if (width < 4) for (let i = 0; i < length; i++) turned[i] = bytes[start + (i ^ (width - 1))];
  else {
    const [from, words] = [new DataView(bytes.buffer, bytes.byteOffset + start, length), new Int32Array(turned.buffer)];
    const swap = width / 4 - 1;
    for (let i = 0; i < words.length; i++) words[i ^ swap] = from.getInt32(4 * i);
  }
  return new type(turned.buffer);
}

/** Without a copy, for a typed array. */
export function part<Item>(values: ArrayLike<Item>, start: number, end: number): ArrayLike<Item> {
  if (!(start >= 0 && start <= end && end <= values.length)) throw new Error('a list lies outside its column');
  if (Array.isArray(values)) return values.slice(start, end);
  return (values as unknown as Numbers).subarray(start, end) as unknown as ArrayLike<Item>;
}

/** Typed arrays of one type stay so. */
export function joined<Item>(pieces: ArrayLike<Item>[]): ArrayLike<Item> {
  if (pieces.length < 2) return pieces[0] ?? [];
  const type = pieces[0].constructor;
  if (type === Array || pieces.some((piece) => piece.constructor !== type))
    return pieces.flatMap((piece) => Array.from(piece));
  const whole = new (type as Float64ArrayConstructor)(pieces.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const piece of pieces) {
    whole.set(piece as ArrayLike<number>, end);
    end += piece.length;
  }
  return whole as ArrayLike<unknown> as ArrayLike<Item>;
}
