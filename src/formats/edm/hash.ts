const rotated = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

/** Since podio 0.17, a collection's id is this of its name: A. Appleby's MurmurHash3 of 32 bits, with the seed 0. */
export function hashOf(name: string): number {
  const bytes = new TextEncoder().encode(name);
  let hash = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const word = bytes.subarray(at, at + 4).reduce((sum, byte, i) => sum | (byte << (8 * i)), 0);
    hash ^= Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
    if (at + 4 <= bytes.length) hash = (Math.imul(rotated(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}
