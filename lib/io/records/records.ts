/**
 * Private rows are read under one rule: what a record means depends on the options, the header and that record alone,
 * and no record decides whether reading succeeds. So one person moves one row, which is what a sensitivity assumes.
 */
import type { Cell } from "../../base/tabular.ts";
import type { ReadOptions } from "../options.ts";

/** The options of `readTable`. Those added here are for `strict`, which cannot tell them from the rows. */
export interface RecordOptions extends ReadOptions {
  /** A quoted field may hold line breaks. Every quote must then be well formed, or two stray ones hide the rows between. */
  multiline?: boolean;
  /** Whether every row starts with a name that the header lacks, as R writes them. By default each line is judged alone. */
  rowNames?: boolean;
}

/** A column, by its name or by its position from 1, and the option that asked for it. */
export interface Wanted {
  column: string | number;
  option?: string;
}

/** How a line of text fits its header. Any line but an even one may have slipped, and show one column under another. */
export type Fit = "even" | "row name" | "long" | "short";

/** What is known of a record that is a line of text. */
export interface LineShape {
  fit: Fit;
  /** Whether a quote was taken as text, since it does not enclose a field. */
  strayQuote: boolean;
  /** The line's first field, wherever it was then put. */
  first: Cell;
}

/** The records of a source, in any format. */
export interface Records {
  /** How messages call the source. */
  name: string;
  /** How the source is read. They owe nothing to a record. */
  notes: string[];
  /** Where each record is in the source, from 1. */
  lines: number[];
  /** What separates the fields, for text. */
  separator?: string;
  /** The columns' names. They may be private: a file may lack its header, and JSON has names only in its records. */
  names(): string[];
  /** A column's index in the header, for a format that has one. Refuses a column that the header lacks. */
  position?(wanted: Wanted): number;
  /** One cell for each record. */
  cells(wanted: Wanted): Cell[];
  /** One for each record, for text. */
  shapes?(): LineShape[];
}
