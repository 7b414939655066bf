// What a file may hold. Each is far above real use, and is refused before it costs much time or memory.
const MIB = 2 ** 20;

export const LIMITS = {
  /** In an event, and rows in a table of several. Nearly what one GPU buffer holds. */
  hits: 8_000_000,
  /** Of one file, unpacked. JavaScript's strings end soon after. */
  bytes: 480 * MIB,
  lineLength: 65_536,
  jsonBytes: 128 * MIB,
  jsonDepth: 64,
  jsonContainers: 5_000_000,
  /** Archives within archives, the outermost included. */
  archiveDepth: 3,
  /** In an archive with those inside it, and events in one file. */
  entries: 50_000,
  /** Bad rows, tracks or entries that are left out of one file. */
  leftOut: 100_000,
  /** Of a Parquet file: one page, which is decoded whole, and the footer. */
  pageValues: 2 ** 25,
  pageBytes: 256 * MIB,
  footerBytes: 64 * MIB,
  /** Of hits, tracks and vertices in one event, and the columns of one. */
  collections: 1000,
  /** Another program's tracks, or its vertices, in one event. */
  tracks: 200_000,
  /** An archive may unpack to this many times its size, and `archiveAllowance` more. */
  archiveRatio: 200,
  archiveAllowance: 64 * MIB,
};

export function inMib(bytes: number): string {
  return `${Math.round(bytes / MIB)} MiB`;
}
