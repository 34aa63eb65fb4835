/** Ungrouping in two dimensions, with a product of kernels across the axes. */
import { caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { isList, knownOptions, nonNegative, oneOf, perItem, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import { runSteps, type WorkOptions } from "../base/work.ts";
import { type Reading, Readout, Recovered } from "../gp/readout.ts";
import { checkSigns, fitRecipe } from "../gp/recipe.ts";
import { Matrix } from "../linalg/mod.ts";
import { gather, sumsOf } from "../linalg/sums.ts";
import { median } from "../math/statistics.ts";
import { cellsFrom } from "../regions/cells.ts";
import { cellEdges, cellsWithin, checkEdges, newEdges, spansOf, widthsOf } from "./edges.ts";
import { surfacePrior } from "./priors/surface.ts";

/** A table with bins along both axes. */
export interface Grid {
  /** The edges of the rows' bins, and of the columns'. Close an open bin at a sensible limit. */
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  /** One array per row. `null` marks a missing value. */
  values: readonly ArrayLike<number | null>[];
  /** Standard errors: one, or laid out as the values. */
  sd?: number | readonly ArrayLike<number>[];
}

export interface UngroupGridOptions extends WorkOptions {
  kind?: "count" | "total" | "mean";
  /** The new rows and columns, each as a step or as edges. By default the step is chosen as `ungroup` does. */
  rows?: number | ArrayLike<number>;
  columns?: number | ArrayLike<number>;
  level?: number;
}

const MOST_BINS = 1500;
const MOST_CELLS = 40_000;
const MOST_ALONG = 1000;
/** The hyperparameters of a table of up to so many bins are averaged over. More bins settle them. */
const FEW_BINS = 150;

/** A finer grid. `estimate`, `lower` and `upper` have one row per new row. Shows as a table with a row per cell. */
export class GridUngrouping extends Recovered {
  readonly estimate: Matrix;
  readonly lower: Matrix;
  readonly upper: Matrix;
  readonly #reading: Reading;

  /** `rows` and `columns` are the new edges. Draws hold the grid row after row. @internal */
  constructor(
    readonly rows: readonly number[],
    readonly columns: readonly number[],
    readonly level: number,
    reading: Reading,
  ) {
    super();
    const { lower, upper } = reading.interval(level);
    [this.estimate, this.lower, this.upper] = [reading.estimate(), lower, upper].map((data) =>
      new Matrix(rows.length - 1, columns.length - 1, data)
    );
    this.#reading = reading;
  }

  /** @internal */
  protected reading(): Reading {
    return this.#reading;
  }

  tabulate(): TableData {
    const { rows, columns, estimate, lower, upper } = this;
    return withCaveats({
      columns: ["row from", "row to", "column from", "column to", "estimate", "lower", "upper"],
      rows: Array.from(estimate.data, (value, p) => {
        const i = Math.floor(p / estimate.columns), j = p % estimate.columns;
        return [rows[i], rows[i + 1], columns[j], columns[j + 1], value, lower.data[p], upper.data[p]];
      }),
    }, caveatsOf(this));
  }
}

function layOutAxis(
  given: unknown,
  wanted: UngroupGridOptions["rows"],
  name: string,
): { cuts: Float64Array; edges: readonly number[]; old: number[][]; fine: number[][]; binWidth: number } {
  const bins = spansOf(checkEdges(given, name));
  const edges = newEdges(
    bins,
    isList(wanted) ? { edges: checkEdges(wanted, `the new ${name}`) } : { step: wanted as number | undefined },
  );
  const cuts = cellEdges(bins, edges),
    [old, fine] = [bins, spansOf(edges)].map((spans) => {
      const { start, cell } = cellsWithin(cuts, spans);
      return Array.from(spans.from, (_, i) => Array.from(cell.subarray(start[i], start[i + 1])));
    });
  return { cuts, edges, old, fine, binWidth: median(widthsOf(bins)) };
}

/**
 * `ungroup` for a table with bins along two axes, such as age by year or age by income.
 *
 * ```ts
 * import { ungroupGrid } from "unbin";
 * const table = { rows: [20, 30, 40], columns: [2000, 2005, 2010], values: [[510, 560], [620, 590]] };
 * (await ungroupGrid(table)).estimate.get(3, 7); // age 23 in 2007
 * ```
 */
export async function ungroupGrid(table: Grid, options: UngroupGridOptions = {}): Promise<GridUngrouping> {
  knownOptions(options, "ungroupGrid", ["kind", "rows", "columns", "level", "onProgress", "signal"]);
  const kind = oneOf(options.kind ?? "count", "`kind`", ["count", "total", "mean"]);
  const level = probability(options.level ?? 0.95, "level");
  const axes = [layOutAxis(table?.rows, options.rows, "rows"), layOutAxis(table.columns, options.columns, "columns")],
    [down, across] = axes;
  const [heights, widths] = axes.map(({ cuts }) => widthsOf(spansOf(cuts))), count = across.old.length;
  if (
    down.old.length * count > MOST_BINS || heights.length * widths.length > MOST_CELLS ||
    Math.max(heights.length, widths.length) > MOST_ALONG
  ) {
    throw new InputError(
      `The table has ${
        down.old.length * count
      } bins in ${heights.length} by ${widths.length} cells. The limits are ${MOST_BINS} bins, ` +
        `${MOST_CELLS} cells, and ${MOST_ALONG} along an axis. Use larger steps, or ungroup each column as a series.`,
    );
  }
  const flat = (rows: unknown, name: string, check: (value: unknown, name: string) => number): Float64Array => {
    if (!Array.isArray(rows) || rows.length !== down.old.length || !rows.every(isList)) {
      throw new InputError(`${name} is ${show(rows)}. Give ${down.old.length} arrays, one for each row's bin.`);
    }
    return new Float64Array(rows.flatMap((row, i) => Array.from(perItem(row, `${name}[${i}]`, count, check))));
  };
  const given = flat(table.values, "values", (value, name) => value === null ? NaN : perItem(value, name, 1)[0]);
  const sd = isList(table.sd)
    ? flat(table.sd, "sd", nonNegative)
    : perItem(table.sd ?? 0, "sd", given.length, nonNegative);
  if (kind === "count") checkSigns(given, sd, (p) => `values[${Math.floor(p / count)}][${p % count}]`);
  const known = Array.from(given.keys()).filter((p) => !Number.isNaN(given[p]));
  if (known.length === 0) throw new InputError("Every value is missing. Give at least one.");

  const blocks = (key: "old" | "fine"): number[][] =>
    down[key].flatMap((rows) =>
      across[key].map((columns) => rows.flatMap((i) => columns.map((j) => i * widths.length + j)))
    );
  const everywhere = (value: (i: number, j: number) => number): Float64Array =>
    Matrix.of(heights.length, widths.length, value).data;
  const all = blocks("old");
  const sums = sumsOf(known.map((p) => all[p]));
  const corners = [
    { low: everywhere((i) => down.cuts[i]), high: everywhere((i) => down.cuts[i + 1]) },
    { low: everywhere((_, j) => across.cuts[j]), high: everywhere((_, j) => across.cuts[j + 1]) },
  ];
  const cells = cellsFrom({ count: heights.length * widths.length, axes: corners });
  // Means are fitted as totals.
  const masses = gather(sums, cells.volume).map((area) => kind === "mean" ? area : 1);
  const values = masses.map((mass, i) => mass * given[known[i]]);
  const observed = { cells, sums, values, noise: masses.map((mass, i) => (mass * sd[known[i]]) ** 2) };
  const prior = surfacePrior(
    observed,
    axes.map(({ cuts, old, binWidth }) => ({ cuts, binWidth, bins: old.length })),
    kind === "count",
  );
  const model = await runSteps(fitRecipe(observed, [prior], known.length <= FEW_BINS ? 12 : 1), options);
  const targets = sumsOf(blocks("fine"));
  const areas = gather(targets, cells.volume);
  const report = kind === "mean" ? (amount: number, t: number): number => amount / areas[t] : undefined;
  const reading = new Readout(model, targets, { realised: true, report });
  return inherit(new GridUngrouping(down.edges, across.edges, level, reading), table, table.values);
}
