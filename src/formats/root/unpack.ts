// ROOT packs a record as blocks, each after nine bytes: the method, the packed size and the unpacked size.
import { inflateSync } from 'fflate';
import { decompress as unzstd } from 'fzstd';
import { LZ4_uncompress } from 'jsroot/io';
import { inMib, LIMITS } from '../limits.ts';
import { unxz } from './xz.ts';

const HEADER = 9;

export const viewOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView =>
  new DataView(buffer, byteOffset, byteLength);

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** RFC 1950. The sums stay under 2^31 for 3,800 bytes. */
function adler32(bytes: Uint8Array): number {
  let [a, b] = [1, 0];
  for (let i = 0; i < bytes.length; a %= 65521, b %= 65521) {
    for (const end = Math.min(bytes.length, i + 3800); i < end; i++) {
      a = (a + bytes[i]) | 0;
      b = (b + a) | 0;
    }
  }
  return b * 65536 + a;
}

/** Each fills `out`, and says whether it came out right. */
const METHODS = new Map<string, (packed: Uint8Array, out: Uint8Array) => boolean>([
  [
    'ZL',
    (packed, out) => adler32(inflateSync(packed.subarray(2), { out })) === viewOf(packed).getUint32(packed.length - 4),
  ],
  ['CS', (packed, out) => inflateSync(packed, { out }).length === out.length],
  ['L4', (packed, out) => LZ4_uncompress(packed.subarray(8), out) === out.length],
  ['ZS', (packed, out) => unzstd(packed, out).length === out.length],
  ['XZ', unxz],
]);

/** A record that packing would not shorten is stored as it is. */
export function unpack(packed: Uint8Array, length: number): Uint8Array {
  if (packed.length === length) return packed;
  if (length > LIMITS.bytes) throw new Error(`a record holds over ${inMib(LIMITS.bytes)}, which is the limit`);
  const sizeAt = (at: number): number => packed[at] | (packed[at + 1] << 8) | (packed[at + 2] << 16);
  const starts: number[] = [];
  let total = 0;
  for (let at = 0; at + HEADER < packed.length && total < length; at += HEADER + sizeAt(at + 3)) {
    starts.push(at);
    total += sizeAt(at + 6);
  }
  if (total !== length) throw new Error("a record's blocks do not add up to its size");
  const whole = new Uint8Array(length);
  let filled = 0;
  for (const at of starts) {
    const method = METHODS.get(String.fromCharCode(packed[at], packed[at + 1]));
    const out = whole.subarray(filled, filled + sizeAt(at + 6));
    if (!method?.(packed.subarray(at + HEADER, at + HEADER + sizeAt(at + 3)), out))
      throw new Error('a compressed block does not unpack');
    filled += out.length;
  }
  return whole;
}
