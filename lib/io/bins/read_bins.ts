import { mark } from "../../base/caveats.ts";
import { seriesIn } from "../../privacy/as_bins.ts";
import { Frame } from "../table/frame.ts";
import type { TableSource } from "../options.ts";
import { BinnedTable } from "./binned_table.ts";
import { checkBinOptions, type ReadBinsOptions } from "./options.ts";

/**
 * Reads a table of bins as publishers print them: labels such as "5 to 9" or "85+" down the rows or across the
 * columns, dates, or columns of edges, for one series or many. Totals and summary bands are set aside. `notes` says how
 * the table was understood, and where that is ambiguous the error names the option that settles it.
 *
 * ```ts
 * import { readBins } from "unbin";
 *
 * const table = await readBins({ age: ["Under 5", "5 to 9", "10+", "Total"], people: [31, 28, 340, 399] });
 * table.series[0]; // { from: [0, 5, 10], to: [5, 10, Infinity], values: [31, 28, 340] }
 * ```
 */
export async function readBins(source: TableSource, options: ReadBinsOptions = {}): Promise<BinnedTable> {
  checkBinOptions(options);
  const { interpret } = await import("./interpret.ts");
  const frame = await Frame.load(source, options);
  const caveats = frame.caveats();
  const { release, notes } = frame.origin;
  // A saved release states its own bins, so nothing is inferred, unless an option asks for its table to be read otherwise.
  const table = release && Object.values(options).every((value) => value === undefined)
    ? new BinnedTable({ ...seriesIn(release), notes, axis: "x", valueName: release.statistic })
    : interpret(frame, options);
  for (const series of table.series) mark(series.values, caveats);
  return mark(table, caveats);
}
