import { Gunzip, gunzipSync } from 'fflate';
import { InputError, messageOf } from '../event/errors.ts';

/** A file, wherever it lives. */
export interface Source {
  /** As messages show it. */
  name: string;
  /** The first `limit` bytes, or all of them. */
  read(limit?: number): Promise<Uint8Array>;
}

const HEAD_BYTES = 8192;

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** UTF-16 shows by its mark or by the zero bytes in its digits. Only ASCII matters in the rest, so UTF-8 serves. */
function decode(bytes: Uint8Array): string {
  const [a, b] = bytes;
  const encoding =
    (a === 0xff && b === 0xfe) || (a && b === 0)
      ? 'utf-16le'
      : (a === 0xfe && b === 0xff) || (a === 0 && b)
        ? 'utf-16be'
        : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

async function textOf(
  source: Source,
  limit: number | undefined,
  inflate: (bytes: Uint8Array) => Uint8Array,
): Promise<string> {
  const bytes = await source.read(limit);
  try {
    return decode(isGzip(bytes) ? inflate(bytes) : bytes);
  } catch (error) {
    const cause = isGzip(bytes) ? 'the gzip data is damaged or cut short' : 'it cannot be read as text';
    throw new InputError(`${source.name}: ${cause} (${messageOf(error)})`);
  }
}

export function readText(source: Source): Promise<string> {
  return textOf(source, undefined, (bytes) => gunzipSync(bytes));
}

/** Enough of the text to tell what the file is. */
export function readHead(source: Source): Promise<string> {
  return textOf(source, HEAD_BYTES, (bytes) => {
    let head: Uint8Array = new Uint8Array();
    new Gunzip((chunk) => {
      if (!head.length) head = chunk;
    }).push(bytes);
    return head.subarray(0, 4 * HEAD_BYTES);
  });
}
