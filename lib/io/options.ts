import { oneOf, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";

/**
 * A path, "-" for standard input, a file's bytes, an array of records or of rows, an object of columns, a danfojs
 * frame, an ml-matrix matrix or any result of this library that shows as a table.
 */
export type TableSource = string | object;

/** How to read a table. Each option is found from the file when left out, and is a flag of the same name. */
export interface ReadOptions {
  /** A workbook's sheet, by name or by position from 1. */
  sheet?: string | number;
  /** A text file's encoding, such as "windows-1250". */
  encoding?: string;
  /** One character, or "tab", "space" (any run of blanks) or "spaces" (two or more). */
  separator?: string;
  /** The decimal mark. The other of the two is then a thousands mark. */
  decimal?: "." | ",";
  /** How many rows at the top of the file to ignore. */
  skip?: number;
  /** How many rows name the columns. 0 if none do. */
  headerRows?: number;
  /**
   * For private data: infer nothing from the values. The first row is the header, each later line is one row, and a
   * cell that is not a number gives NaN. No error or note depends on a cell, and no cell affects another row.
   */
  strict?: boolean;
}

/** The names of the options that `readTable` and `readBins` share. */
export const TABLE_OPTIONS = ["sheet", "encoding", "separator", "decimal", "skip", "headerRows"] as const;

/** Refuses options of the wrong kind. */
export function checkTableOptions({ decimal, skip, headerRows, encoding, separator }: ReadOptions): void {
  if (decimal !== undefined) oneOf(decimal, "`decimal`", [".", ","]);
  if (skip !== undefined) whole(skip, "`skip`", 0);
  if (headerRows !== undefined) whole(headerRows, "`headerRows`", 0);
  for (const [flag, value] of [["`encoding`", encoding], ["`separator`", separator]]) {
    if (value !== undefined && typeof value !== "string") throw new InputError(`${flag} is ${show(value)}. Give text.`);
  }
}
