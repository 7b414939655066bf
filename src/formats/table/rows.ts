// What the readers of named columns need of a table, be it text, a ROOT tree or a Parquet file.

export type Progress = (file: string, fraction: number) => void;

/** A column's name, or its place from 0. */
export type Column = string | number;

export interface Heading {
  /** Trimmed, in lower case, with underscores for spaces and without units. With no header row, "1", "2" and so on. */
  columns: string[];
  /** As the file writes them. */
  titles?: string[];
  /** From "x [cm]", "x_cm" or a row of units under the names. */
  units: (string | undefined)[];
}

/** A cursor over a table's rows. Every fault that it reports names the file and the row's place. */
export interface Rows {
  readonly file: string;
  readonly header: Heading;
  /** Stands for the row under the cursor, and is cheaper to keep than its place. */
  readonly mark: number;
  /** Where each of the file's entries holds lists, and the rows are their items: that entry's number. */
  readonly entry?: number;
  /** Of the rows that `forEachRow` left out. */
  readonly warnings: string[];
  /** Such as "line 7", and before the first row the header's place. It outlives the table, so it holds none of its cells. */
  readonly placeOf: (mark: number) => string;
  has(column: string): boolean;
  /** Trimmed, and empty for a missing value. */
  text(column: Column): string;
  /** These three fail on a cell that is not what they are to give. A number is finite. */
  number(column: Column): number;
  integer(column: Column): number;
  /** A whole number of any size, in decimal digits. */
  identifier(column: Column): string;
  fail(cause: string): never;
  /** Calls `visit` with the cursor on each row. A row on which it fails is left out, by a `LeftOut`. Each call starts anew. */
  forEachRow(visit: () => void, onProgress?: Progress): void;
}
