import type { DateAxis } from "./calendar.ts";
import type { ReadBinsOptions } from "./options.ts";

/** A bin's edges. `to` is exclusive. */
export interface Span {
  from: number;
  to: number;
}

/** What a reader of labels needs of the table. */
export interface Context {
  options: ReadBinsOptions;
  /** Where a label stands, for a message: "ages.csv, row 7". */
  place(label: string): string;
  note(text: string): void;
}

/** One way of laying a set of labels on a number line. */
export interface Scale {
  /** How sure it is that these are the table's bins. */
  rank: number;
  /** The bounds as written of each label that is a bin, enough to tell when two are the same. */
  written: Map<string, { low: number; high: number; rest?: string }>;
  /** Settles the edges of the labels of one series, given in the table's order. Leaves out any that is no bin. */
  settle(labels: string[], context: Context): Map<string, Span>;
  /** Set by `settle` when the labels are dates. */
  dates?: DateAxis;
}

/** Evidence of bins, from the strongest. A table of ages by quarter is taken as bins of age. */
export const RANK = {
  bands: 9,
  named: 8,
  header: 7,
  dates: 6,
  periods: 5,
  yearly: 4,
  numbers: 3,
  index: 2,
  years: 1,
} as const;

/** Removes the error of binary arithmetic, so that 0.2 + 0.1 meets 0.3. */
export function tidyEdge(edge: number): number {
  return Number.isInteger(edge) ? edge + 0 : Number(edge.toPrecision(12));
}
