import { Gunzip } from 'fflate';
import { InputError, messageOf } from '../event/errors.ts';
import { inMib, LIMITS } from './limits.ts';

/** A file, wherever it lives. */
export interface Source {
  /** As messages show it. */
  name: string;
  size(): Promise<number>;
  /** Set where each reading unpacks it from its start. */
  isPacked?: boolean;
  /** Fewer bytes if the file ends first. */
  read(start: number, end: number): Promise<Uint8Array>;
}

const HEAD_BYTES = 32_768;
/** Gzip is unpacked this much at a time, which cannot grow to more than 130 MiB. */
const GZIP_STEP = 2 ** 17;

export function sourceOfBytes(name: string, bytes: Uint8Array): Source {
  return { name, size: async () => bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

export function joinBytes(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const chunk of chunks) {
    whole.set(chunk, end);
    end += chunk.length;
  }
  return whole;
}

export function tooLarge(name: string, limit = LIMITS.bytes): InputError {
  return new InputError(`${name}: it holds over ${inMib(limit)}, which is the limit for one such file`);
}

/** Stops soon after `enough` bytes. */
function gunzip(name: string, packed: Uint8Array, enough: number, isWhole: boolean): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let length = 0;
  const stream = new Gunzip((chunk) => {
    chunks.push(chunk);
    length += chunk.length;
  });
  try {
    for (let at = 0; at < packed.length && length <= enough; at += GZIP_STEP)
      stream.push(packed.subarray(at, at + GZIP_STEP), isWhole && at + GZIP_STEP >= packed.length);
    if (isWhole && packed.length < 20) throw new Error('unexpected EOF');
  } catch (error) {
    throw new InputError(`${name}: the gzip data is damaged or cut short (${messageOf(error)})`);
  }
  if (isWhole && length > enough) throw tooLarge(name, enough);
  return chunks;
}

/** The platform's own is four times as fast. It gives nothing for a fault, or in a browser for several joined members. */
async function gunzipNatively(name: string, packed: Uint8Array, limit: number): Promise<Uint8Array[] | undefined> {
  const reader = new Blob([packed as Uint8Array<ArrayBuffer>])
    .stream()
    .pipeThrough(new DecompressionStream('gzip'))
    .getReader();
  const chunks: Uint8Array[] = [];
  for (let length = 0; length <= limit; ) {
    const next = await reader.read().catch(() => undefined);
    if (!next?.value) return next && chunks;
    chunks.push(next.value);
    length += next.value.length;
  }
  await reader.cancel().catch(() => undefined);
  throw tooLarge(name, limit);
}

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** UTF-16 shows by its mark or by the zero bytes in its digits. Only ASCII matters in the rest, so UTF-8 serves. */
export function decode(bytes: Uint8Array): string {
  const [a, b] = bytes;
  const isLittle = (a === 0xff && b === 0xfe) || (a && b === 0);
  const isBig = (a === 0xfe && b === 0xff) || (a === 0 && b);
  return new TextDecoder(isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8').decode(bytes);
}

export async function readBytes(source: Source, limit = LIMITS.bytes): Promise<Uint8Array> {
  const size = await source.size();
  if (size > limit) throw tooLarge(source.name, limit);
  const bytes = await source.read(0, size);
  return isGzip(bytes)
    ? joinBytes((await gunzipNatively(source.name, bytes, limit)) ?? gunzip(source.name, bytes, limit, true))
    : bytes;
}

/** For a reader that jumps about in a file. One that is packed can only be read from its start, so it is read whole. */
export async function seekable(source: Source): Promise<Source> {
  const isPacked = source.isPacked || isGzip(await source.read(0, 2));
  return isPacked ? sourceOfBytes(source.name, await readBytes(source)) : source;
}

export async function readText(source: Source, limit?: number): Promise<string> {
  return decode(await readBytes(source, limit));
}

/** Enough of the file, unpacked, to tell what it is. */
export async function readHeadBytes(source: Source): Promise<Uint8Array> {
  const bytes = await source.read(0, HEAD_BYTES);
  const chunks = isGzip(bytes) ? gunzip(source.name, bytes.subarray(0, HEAD_BYTES / 4), HEAD_BYTES, false) : [bytes];
  return joinBytes(chunks.map((chunk) => chunk.subarray(0, HEAD_BYTES)));
}

export async function readHead(source: Source): Promise<string> {
  return decode(await readHeadBytes(source));
}

/** Keeps the last answer of `make`, so that the events of one file share one reading of it. */
export function rememberingLast<Options, Value>(
  make: (source: Source, options: Options) => Promise<Value>,
  keyOf: (options: Options) => unknown,
): (source: Source, options: Options) => Promise<Value> {
  let last: { source: Source; key: string; value: Promise<Value> } | undefined;
  return (source, options) => {
    const key = JSON.stringify(keyOf(options));
    if (last?.source !== source || last.key !== key) last = { source, key, value: make(source, options) };
    return last.value;
  };
}
