// Unpacks an .xz stream of one LZMA2 block, as ROOT writes it, by the .xz file format and the LZMA specification.

/** Where each model's probabilities begin. A length's model has two choices, then low, middle and high trees. */
const MATCH = 0;
const REPEAT = 192;
const REPEAT_0 = 204;
const REPEAT_1 = 216;
const REPEAT_2 = 228;
const LONG_REPEAT = 240;
const SLOT = 432;
const NEAR = 688;
const ALIGN = 816;
const LENGTH = 832;
const REPEAT_LENGTH = 1346;
const LITERAL = 1860;
/** LZMA2 allows four bits of context for a literal. */
const MODELS = LITERAL + (0x300 << 4);

class Decoder {
  /** The next byte of the input, and of the output. */
  at = 0;
  filled = 0;
  /** How many bits of the last byte and of the position select a literal's model, and of the position a match's. */
  bits = { last: 0, literal: 0, match: 0 };
  private readonly odds = new Uint16Array(MODELS);
  private distances = [0, 0, 0, 0];
  private state = 0;
  private range = 0;
  private code = 0;

  constructor(
    private readonly packed: Uint8Array,
    private readonly out: Uint8Array,
  ) {}

  reset(): void {
    this.odds.fill(1024);
    this.distances = [0, 0, 0, 0];
    this.state = 0;
  }

  /** Decodes one chunk, until the output reaches `end`. */
  chunk(end: number): void {
    this.range = -1;
    for (let i = 0; i < 5; i++) this.code = (this.code << 8) | this.packed[this.at++];
    while (this.filled < end) {
      const phase = this.filled & ((1 << this.bits.match) - 1);
      if (!this.bit(MATCH + 16 * this.state + phase)) this.literal();
      else this.copy(this.bit(REPEAT + this.state) ? this.repeat(phase) : this.match(phase));
    }
  }

  private refill(): void {
    if (this.range >>> 24) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.packed[this.at++];
  }

  private bit(model: number): number {
    const odds = this.odds[model];
    const bound = Math.imul(this.range >>> 11, odds);
    const bit = this.code >>> 0 < bound >>> 0 ? 0 : 1;
    this.range = bit ? (this.range - bound) | 0 : bound;
    if (bit) this.code = (this.code - bound) | 0;
    this.odds[model] = bit ? odds - (odds >> 5) : odds + ((2048 - odds) >> 5);
    this.refill();
    return bit;
  }

  private evenBits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      this.range >>>= 1;
      const bit = this.code >>> 0 >= this.range ? 1 : 0;
      if (bit) this.code = (this.code - this.range) | 0;
      value = 2 * value + bit;
      this.refill();
    }
    return value;
  }

  private tree(model: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = 2 * node + this.bit(model + node);
    return node - (1 << count);
  }

  private reversedTree(model: number, count: number): number {
    const forward = this.tree(model, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = 2 * value + ((forward >> i) & 1);
    return value;
  }

  private length(model: number, phase: number): number {
    if (!this.bit(model)) return 2 + this.tree(model + 2 + 8 * phase, 3);
    return this.bit(model + 1) ? 18 + this.tree(model + 258, 8) : 10 + this.tree(model + 130 + 8 * phase, 3);
  }

  private literal(): void {
    const { out, filled, state, bits } = this;
    const context =
      ((filled & ((1 << bits.literal) - 1)) << bits.last) + ((filled && out[filled - 1]) >> (8 - bits.last));
    const model = LITERAL + 0x300 * context;
    let node = 1;
    // After a match, the byte that would have continued it is a guide for as long as it agrees.
    for (let guide = state >= 7 ? out[filled - this.distances[0] - 1] : -1; guide >= 0 && node < 256; ) {
      const expected = (guide >> 7) & 1;
      const bit = this.bit(model + 256 * (1 + expected) + node);
      node = 2 * node + bit;
      guide = bit === expected ? guide << 1 : -1;
    }
    while (node < 256) node = 2 * node + this.bit(model + node);
    out[this.filled++] = node;
    this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
  }

  /** Makes a distance the latest, in place of the one at `rank`. */
  private promote(distance: number, rank: number): void {
    for (let i = rank; i > 0; i--) this.distances[i] = this.distances[i - 1];
    this.distances[0] = distance;
  }

  private match(phase: number): number {
    const length = this.length(LENGTH, phase);
    const slot = this.tree(SLOT + 64 * Math.min(length - 2, 3), 6);
    const count = (slot >> 1) - 1;
    let distance = slot < 4 ? slot : (2 + (slot & 1)) * 2 ** count;
    if (slot >= 14) distance += 16 * this.evenBits(count - 4) + this.reversedTree(ALIGN, 4);
    else if (slot >= 4) distance += this.reversedTree(NEAR + distance - slot, count);
    this.promote(distance, 3);
    this.state = this.state < 7 ? 7 : 10;
    return length;
  }

  private repeat(phase: number): number {
    const { state } = this;
    if (this.bit(REPEAT_0 + state)) {
      const rank = this.bit(REPEAT_1 + state) ? 2 + this.bit(REPEAT_2 + state) : 1;
      this.promote(this.distances[rank], rank);
    } else if (!this.bit(LONG_REPEAT + 16 * state + phase)) {
      this.state = state < 7 ? 9 : 11;
      return 1;
    }
    this.state = state < 7 ? 8 : 11;
    return this.length(REPEAT_LENGTH, phase);
  }

  private copy(length: number): void {
    const { out, filled } = this;
    const back = this.distances[0] + 1;
    if (back > filled) throw new Error('an LZMA block refers to bytes before its start');
    for (let i = filled; i < filled + length; i++) out[i] = out[i - back];
    this.filled += length;
  }
}

/** Fills `out`, and says whether every chunk ended just where it should, which damage hardly ever allows. */
export function unxz(packed: Uint8Array, out: Uint8Array): boolean {
  const decoder = new Decoder(packed, out);
  const byte = (): number => packed[decoder.at++];
  const size = (): number => 256 * byte() + byte() + 1;
  // The stream's header has 12 bytes, and the block's gives its own length.
  decoder.at = 12 + 4 * (packed[12] + 1);
  for (let control = byte(); control; control = byte()) {
    const end = decoder.filled + (control < 0x80 ? 0 : (control & 0x1f) << 16) + size();
    if (!(end <= out.length)) return false;
    if (control < 0x80) {
      while (decoder.filled < end) out[decoder.filled++] = byte();
      continue;
    }
    const packedSize = size();
    if (control >= 0xc0) {
      const code = byte();
      decoder.bits = { last: code % 9, literal: Math.floor(code / 9) % 5, match: Math.floor(code / 45) };
    }
    if (control >= 0xa0) decoder.reset();
    const stop = decoder.at + packedSize;
    decoder.chunk(end);
    if (decoder.at !== stop || decoder.filled !== end) return false;
  }
  return decoder.filled === out.length;
}
