// A chamber's zero-suppressed samples as a file: a line of text, then the words of `shaders/chamber/samples.wgsl`,
// little-endian.
import { chamberOf, READOUT, unpackAddress } from '../event/chamber.ts';
import type { Detector } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import type { Readout } from '../event/readout.ts';
import { joinBytes, readBytes, type Source } from './source.ts';

export const SAMPLES_MARK = 'sagitta-samples';
const VERSION = 1;
const LINE_BYTES = 32;

export function writeSamples({ words }: Readout): Uint8Array {
  const line = `${`${SAMPLES_MARK} ${VERSION} ${words.length}`.padEnd(LINE_BYTES - 1)}\n`;
  return joinBytes([new TextEncoder().encode(line), new Uint8Array(words.buffer)]);
}

export async function readSamples(source: Source, detector: Detector): Promise<Readout> {
  const bytes = await readBytes(source);
  const [, version, count] = new TextDecoder().decode(bytes.subarray(0, LINE_BYTES)).trim().split(' ').map(Number);
  if (version !== VERSION)
    throw new InputError(
      `${source.name}: the samples have version ${version}, and this Sagitta reads version ${VERSION}`,
    );
  if (bytes.length !== LINE_BYTES + 4 * count)
    throw new InputError(
      `${source.name}: its first line promises ${count} words, and it has ${Math.max(0, Math.floor((bytes.length - LINE_BYTES) / 4))}: the file is cut off or damaged`,
    );
  const words = new Uint32Array(joinBytes([bytes.subarray(LINE_BYTES)]).buffer);
  const { rows, sectors } = chamberOf(detector);
  // The kernels rely on the order, and on the edges being empty.
  let next = -1;
  for (const [i, word] of words.entries()) {
    const isHeader = word >= 2 ** 31;
    const address = isHeader ? word - 2 ** 31 : next + Math.ceil((32 - Math.clz32(word)) / 10);
    const { slot, pad, time } = unpackAddress(address);
    const isInside =
      slot < 2 * sectors * rows.length &&
      pad >= 3 &&
      pad < READOUT.pads - 3 &&
      time >= 4 &&
      time <= READOUT.timeBins - 4;
    if (!isInside || address < next || (!isHeader && (next < 0 || word >= 2 ** 30)))
      throw new InputError(
        `${source.name}, word ${i + 1}: the sample is ${isInside ? 'out of order' : 'outside the chamber'}`,
      );
    next = address;
  }
  return { kind: 'samples', words };
}
