// A branch stores its entries in baskets. jsroot's `treeProcess` is not used, as it unpacks them anew for each event.
import { type Basket, type Branch, TBuffer } from 'jsroot/io';
import { InputError } from '../../event/errors.ts';
import { bigEndian } from './numbers.ts';
import type { Records } from './records.ts';
import { bytesOf, unpack, viewOf } from './unpack.ts';

/** Some entries of one basket. */
export interface Run {
  bytes: Uint8Array;
  count: number;
  /** Where an entry begins in `bytes`. Entry `count` is the end. */
  startOf(entry: number): number;
}

function runOf(basket: Basket, data: Uint8Array): Run {
  const { fNevBuf: count, fKeylen, fLast, fEntryOffset } = basket;
  const bytes = data.subarray(0, fLast - fKeylen);
  const offsets =
    fEntryOffset ??
    (data.length > bytes.length ? (bigEndian(Int32Array, data, bytes.length + 4, count) as Int32Array) : undefined);
  if (!offsets) return { bytes, count, startOf: (entry) => entry * (bytes.length / count) };
  return { bytes, count, startOf: (entry) => (entry < count ? offsets[entry] - fKeylen : bytes.length) };
}

async function readBasket(records: Records, branch: Branch, index: number): Promise<Run> {
  // A tree that was saved while it was being filled holds its last baskets itself.
  const within = branch.fBaskets.arr[index];
  if (within && index >= branch.fWriteBasket)
    return runOf(within, within.fBufferRef ? bytesOf(within.fBufferRef.arr) : new Uint8Array());
  const start = branch.fBasketSeek[index];
  return records.keep(`basket ${start}`, async () => {
    const record = await records.read(start, branch.fBasketBytes[index]);
    // A basket's header needs no streamer.
    const basket = new TBuffer(viewOf(record), 0).classStreamer<Basket>({}, 'TBasket');
    if (basket.fNbytes !== record.length) throw new Error('a basket is not where the tree says');
    return runOf(basket, unpack(record.subarray(basket.fKeylen), basket.fObjlen));
  });
}

export async function* runsOf(records: Records, branch: Branch, start: number, end: number): AsyncGenerator<Run> {
  if (branch.fFileName)
    throw new InputError(`${records.source.name}: the branch ${branch.fName} is stored in another file`);
  let index = 0;
  for (let high = Math.min(branch.fWriteBasket, branch.fBasketEntry.length); index < high; ) {
    const middle = (index + high + 1) >> 1;
    if (branch.fBasketEntry[middle] <= start) index = middle;
    else high = middle - 1;
  }
  for (let first = branch.fBasketEntry[index], next = start; next < end; index++) {
    const { bytes, count, startOf } = await readBasket(records, branch, index);
    const stated = index < branch.fWriteBasket ? (branch.fBasketEntry[index + 1] ?? first + count) : first + count;
    const skipped = next - first;
    if (!(skipped >= 0 && skipped < count && first + count === stated))
      throw new Error('a basket does not hold the entries that the tree says');
    const taken = Math.min(count - skipped, end - next);
    yield { bytes, count: taken, startOf: (entry) => startOf(skipped + entry) };
    next += taken;
    first += count;
  }
}
