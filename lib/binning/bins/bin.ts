import { knownOptions } from "../../base/checks.ts";
import { checkpoints, type WorkOptions } from "../../base/work.ts";
import { tallyColumns } from "./columns.ts";
import { type BinOptions, GRID_OPTIONS, Plan } from "./edges.ts";
import { axisNames, columnsOf, type RowColumns, type RowItem } from "./rows.ts";
import { StreamTally } from "./stream.ts";
import { BinSummary } from "./summary.ts";

const ROWS_PER_CHECKPOINT = 10_000;

async function binAwaited(items: AsyncIterable<unknown>, options: BinOptions & WorkOptions): Promise<BinSummary> {
  knownOptions(options, "bin", [...GRID_OPTIONS, "onProgress", "signal"]);
  const stream = new StreamTally(options), checkpoint = checkpoints(options);
  let next = 0;
  for await (const item of items) {
    options.signal?.throwIfAborted();
    stream.add(item);
    if (stream.rows < next) continue;
    next = stream.rows + ROWS_PER_CHECKPOINT;
    // A stream's length is unknown, so the bar approaches its end ever more slowly.
    await checkpoint(stream.rows, stream.rows + 1e6);
  }
  options.onProgress?.(stream.rows, stream.rows);
  return new BinSummary(stream.tally());
}

/**
 * Reduces rows to a count, a centre, and a mean and variance of y for each bin of a grid, in any dimension.
 *
 * A bin includes its lower edge, and the last bin its upper edge too. Rows that are outside, or have a missing or
 * infinite value, are counted in `leftOut`. A stream is read once, in constant memory, and needs `edges` or a `range`.
 *
 * ```ts
 * import { bin } from "unbin";
 * const bins = bin({ x: [0.5, 1, 1.5, 4], y: [10, 20, 24, 7] }, { bins: 4, range: [0, 4] });
 * bins.mean; // 10, 22, 7: the empty bin is not stored
 * ```
 */
export function bin(rows: RowColumns | Iterable<RowItem>, options: BinOptions): BinSummary;
/** Bins an asynchronous stream of rows, or of batches of rows. */
export function bin(rows: AsyncIterable<RowItem>, options: BinOptions & WorkOptions): Promise<BinSummary>;
export function bin(rows: unknown, options: BinOptions = {}): BinSummary | Promise<BinSummary> {
  const has = (key: symbol): boolean => typeof rows === "object" && rows !== null && key in rows;
  if (has(Symbol.asyncIterator)) return binAwaited(rows as AsyncIterable<unknown>, options);
  knownOptions(options, "bin", GRID_OPTIONS);
  if (has(Symbol.iterator)) {
    const stream = new StreamTally(options);
    for (const item of rows as Iterable<unknown>) stream.add(item);
    return new BinSummary(stream.tally());
  }
  const columns = columnsOf(rows);
  return new BinSummary(tallyColumns(columns, new Plan(options, axisNames(columns.x.length)), columns.y && "y"));
}
