import { InputError } from "../../base/errors.ts";
import { Plan } from "../../binning/bins/edges.ts";
import { BinSummary } from "../../binning/bins/summary.ts";
import { Tally } from "../../binning/bins/tally.ts";
import type { ReadOptions, TableSource } from "../options.ts";
import { readTable } from "../table/read_table.ts";

/**
 * Reads back the table that `unbin bin` writes, in any dimension. Without columns of centres, a bin's centre is the
 * middle of its box. The table does not say what was left out.
 *
 * ```ts
 * import { readBinSummary } from "unbin";
 * const csv = "from,to,count,mean,variance\n0,5,12,3.5,0.8\n5,10,9,4.1,1.1\n";
 * (await readBinSummary(new TextEncoder().encode(csv))).observations("mean");
 * ```
 */
export async function readBinSummary(source: TableSource, options: ReadOptions = {}): Promise<BinSummary> {
  const sheet = await readTable(source, options), has = (column: string): boolean => sheet.columns.includes(column);
  const prefixes = sheet.columns.flatMap((column) => /^(|.*_)from$/.exec(column)?.slice(1) ?? []);
  if (
    !prefixes.length || !has("count") || !prefixes.every((prefix) => has(`${prefix}to`)) ||
    has("mean") !== has("variance")
  ) {
    throw new InputError(
      `${sheet.name} is not a table from bin. It needs from and to for each axis, count, and both or neither of mean ` +
        "and variance. For other tables of bins, use readBins.",
    );
  }
  const optional = (column: string): Float64Array | undefined =>
    has(column) ? sheet.numbers(column, { missing: "nan" }) : undefined;
  const [from, to] = ["from", "to"].map((end) => prefixes.map((prefix) => sheet.numbers(prefix + end)));
  const centres = prefixes.map((prefix) => optional(`${prefix}centre`));
  const counts = sheet.numbers("count"), means = optional("mean"), variances = optional("variance");

  const axes = prefixes.map((prefix) => prefix.slice(0, -1) || "x");
  const lists = axes.map((_, k) => Float64Array.from(new Set([...from[k], ...to[k]])).sort());
  const edges = new Plan({ edges: lists }, axes).fixed!, tally = new Tally({ edges, axes, value: means && "y" });
  const places = edges.map((list) => new Map(Array.from(list, (edge, at) => [edge, at])));
  counts.forEach((count, i) => {
    const refuse = (cause: string): never => {
      throw new InputError(`${sheet.name}, row ${sheet.lines[i]}: ${cause}. Correct it, or bin the rows again.`);
    };
    const place = places.map((byEdge, k) => byEdge.get(from[k][i])!);
    if (place.some((at, k) => edges[k][at + 1] !== to[k][i])) refuse("the bin is empty, reversed or overlaps another");
    if (!Number.isSafeInteger(count) || count < 0) refuse(`the count ${count} is not a whole number of rows`);
    const mean = means && count > 0 ? means[i] : 0, squares = variances && count > 1 ? variances[i] * (count - 1) : 0;
    if (Number.isNaN(mean) || !(squares >= 0)) refuse("the mean is missing, or the variance is missing or negative");
    const centre = centres.map((column, k) => column ? column[i] : (from[k][i] + to[k][i]) / 2);
    if (count > 0 && centre.some(Number.isNaN)) refuse("the centre is missing");
    tally.absorb({ place, count, mean, squares, centre });
  });
  return new BinSummary(tally, sheet.notes);
}
