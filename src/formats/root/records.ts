// Reads a ROOT file by ranges, and keeps the latest records unpacked, as the next event is often in the same ones.
import { InputError, messageOf } from '../../event/errors.ts';
import { FileFault } from '../left-out.ts';
import { inMib, LIMITS } from '../limits.ts';
import { type Source, tooLarge } from '../source.ts';

const KEPT_BYTES = 96 * 2 ** 20;
/** What keeping a record costs besides its bytes. */
const OVERHEAD = 1024;

export class Records {
  /** The oldest comes first. */
  private readonly kept = new Map<object | string, { bytes: ArrayBufferView }>();
  private keptBytes = 0;

  constructor(
    readonly source: Source,
    private readonly size: number,
  ) {}

  /** Fewer bytes if the file ends first. */
  async read(start: number, length: number): Promise<Uint8Array> {
    if (!(start >= 0 && start < this.size && length >= 0)) throw new Error('a record lies outside the file');
    const end = Math.min(this.size, start + length);
    if (end - start > LIMITS.bytes) throw tooLarge(`${this.source.name}, the record at byte ${start}`);
    return this.source.read(start, end);
  }

  async keep<Kept extends { bytes: ArrayBufferView }>(key: object | string, load: () => Promise<Kept>): Promise<Kept> {
    const record = (this.kept.get(key) as Kept | undefined) ?? (await load());
    if (!this.kept.delete(key)) this.keptBytes += record.bytes.byteLength + OVERHEAD;
    this.kept.set(key, record);
    for (const [oldest, { bytes }] of this.kept) {
      if (this.keptBytes <= KEPT_BYTES) break;
      this.kept.delete(oldest);
      this.keptBytes -= bytes.byteLength + OVERHEAD;
    }
    return record;
  }
}

/** Counts the bytes that one reading gives, and refuses too many. */
export type Budget = (bytes: number) => void;

export function budgetFor(place: string): Budget {
  let spent = 0;
  return (bytes) => {
    spent += bytes;
    if (spent > LIMITS.bytes)
      throw new FileFault(`${place}: the entries to read hold over ${inMib(LIMITS.bytes)}, which is the limit`);
  };
}

/** Whatever goes wrong in decoding is the file's fault. */
export async function decoding<Value>(place: string, decode: () => Promise<Value>): Promise<Value> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${place}: the ROOT data is damaged (${messageOf(error)})`);
  }
}
