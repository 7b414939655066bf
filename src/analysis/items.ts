import type { CountedOutput } from '../engine/result.ts';
import type { Runner } from '../engine/runner.ts';
import { type ArrayLayout, memberOf, NONE, sizeOf, unpackAll } from '../gpu/layout.ts';

/** A product that has `hits`, on the host and left packed, as there may be millions. */
export class Items {
  readonly count: number;
  private readonly words: Uint32Array;
  private readonly stride: number;
  private readonly start: number;
  private readonly length: number;

  constructor(
    private readonly output: CountedOutput,
    private readonly bytes: ArrayBuffer,
  ) {
    const member = memberOf(output.list.layout, 'hits');
    this.count = output.count;
    this.words = new Uint32Array(bytes);
    this.stride = sizeOf(output.list.layout) / 4;
    this.start = member.offset / 4;
    this.length = (member.layout as ArrayLayout).length;
  }

  static async read(runner: Runner, output: CountedOutput): Promise<Items> {
    return new Items(output, (await runner.queue.read([output]))[0]);
  }

  /** NONE beyond the item's last. */
  hit(item: number, place: number): number {
    return place < this.length ? this.words[item * this.stride + this.start + place] : NONE;
  }

  hits(item: number): number[] {
    const hits: number[] = [];
    while (this.hit(item, hits.length) !== NONE) hits.push(this.hit(item, hits.length));
    return hits;
  }

  /** The label that all the item's hits have, or −1. */
  pureLabel(item: number, labels: Int32Array): number {
    const label = labels[this.hit(item, 0)];
    for (let place = 1; this.hit(item, place) !== NONE; place++) if (labels[this.hit(item, place)] !== label) return -1;
    return Math.max(label, -1);
  }

  unpack<Item>(item: number): Item {
    return unpackAll<Item>(
      this.output.list.layout,
      this.bytes.slice(4 * item * this.stride, 4 * (item + 1) * this.stride),
    )[0];
  }
}
