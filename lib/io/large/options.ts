import type { WorkOptions } from "../../base/work.ts";
import type { BinOptions } from "../../binning/bins/edges.ts";
import type { ReadOptions } from "../options.ts";

/** What to bin, and how. */
export interface BinFromOptions extends BinOptions, Omit<ReadOptions, "strict">, WorkOptions {
  /** The column to bin by, or one for each axis. */
  x: string | readonly string[];
  /** The column to summarise. Without it, rows are only counted. */
  y?: string;
  /** The table on a ClickHouse server, as "name" or "database.name". */
  table?: string;
  /** What reads files: "memory" is the reader of `readTable`. By default, large files and globs go to "duckdb". */
  engine?: "auto" | "memory" | "duckdb";
}

/** The columns that the user asked for, x first, each with the option that names it. */
export function wantedColumns({ x, y }: BinFromOptions): { column: string; option: string }[] {
  return [
    ...[x].flat().map((column) => ({ column, option: "`x`" })),
    ...y === undefined ? [] : [{ column: y, option: "`y`" }],
  ];
}
