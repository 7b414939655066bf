// ACTS's particle ids: the collision, the decay vertex, the particle, its generation and its number in that generation.
import type { Rows } from '../table/rows.ts';

/** Older releases pack the five into 64 bits, and newer ones write a column for each. */
export const BARCODE_COLUMNS = ['pv', 'sv', 'part', 'gen', 'subpart'].map((part) => `particle_id_${part}`);

/** Where each part is packed. What does not fit there goes above the collision, which may take 32 bits. */
const FIELDS = [
  { shift: 52n, bits: 32n, rest: 0n },
  { shift: 40n, bits: 12n, rest: 84n },
  { shift: 24n, bits: 16n, rest: 116n },
  { shift: 16n, bits: 8n, rest: 148n },
  { shift: 0n, bits: 16n, rest: 180n },
];
const WORD = 0xffffffffn;

/** In decimal, and the same number as the older releases write wherever they could. Each part is below 2³². */
export function packBarcode(parts: number[]): string {
  return String(
    FIELDS.reduce((id, { shift, bits, rest }, i) => {
      const part = BigInt(parts[i]);
      return id | ((part % (1n << bits)) << shift) | ((part >> bits) << rest);
    }, 0n),
  );
}

/** A primary comes from no decay vertex, and is of generation 0. */
export function originOfBarcode(id: bigint): { collision: number; isPrimary: boolean } {
  const [collision, vertex, , generation] = FIELDS.map(
    ({ shift, bits, rest }) => ((id >> shift) % (1n << bits)) | (rest && ((id >> rest) & WORD) << bits),
  );
  return { collision: Number(collision), isPrimary: !vertex && !generation };
}

export function hasBarcode(table: Rows): boolean {
  return BARCODE_COLUMNS.every((column) => table.has(column));
}

/** Of the row under the cursor. */
export function barcodeOf(table: Rows): string {
  return packBarcode(
    BARCODE_COLUMNS.map((column) => {
      const part = table.integer(column);
      if (part < 0 || part > WORD) table.fail(`${column} is ${part}, which is no part of a barcode`);
      return part;
    }),
  );
}
