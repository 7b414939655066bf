// Parquet's mix of repeated and bit-packed runs, in which levels and dictionary indices are stored. hyparquet's own
// decoder writes as many values as a run claims, so that one damaged byte can cost gigabytes.

/** Gives `count` values of `width` bits. */
export function unpackHybrid(bytes: Uint8Array, width: number, count: number): Uint32Array {
  const values = new Uint32Array(count);
  if (!width) return values;
  if (width > 32) throw new Error(`a run has values of ${width} bits`);
  let at = 0;
  const next = (): number => {
    if (at >= bytes.length) throw new Error('a page ends before its values do');
    return bytes[at++];
  };
  for (let done = 0; done < count; ) {
    let header = 0;
    for (let scale = 1, byte = 128; byte & 128; scale *= 128) {
      if (scale > 2 ** 28) throw new Error('a run has no length');
      byte = next();
      header += (byte & 127) * scale;
    }
    const isPacked = header % 2 === 1;
    const end = Math.min(count, done + (isPacked ? 4 * (header - 1) : header / 2));
    if (isPacked) {
      // Up to 39 bits wait here, which is more than the bit operators hold.
      const range = 2 ** width;
      for (let waiting = 0, scale = 1; done < end; done++) {
        for (; scale < range; scale *= 256) waiting += next() * scale;
        const rest = Math.floor(waiting / range);
        values[done] = waiting - rest * range;
        waiting = rest;
        scale /= range;
      }
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= next() << shift;
      values.fill(value, done, end);
      done = end;
    }
  }
  return values;
}
