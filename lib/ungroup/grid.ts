/** Ungrouping in two dimensions, with a product of kernels across the axes. */
import { caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { isList, knownOptions, nonNegative, perItem, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { runSteps, type WorkOptions } from "../base/work.ts";
import { averageModels } from "../gp/cells/average.ts";
import { Cells, Derived, type DeriveOptions, type Figures } from "../gp/cells/cells.ts";
import { Ensemble } from "../gp/cells/ensemble.ts";
import { DenseField } from "../gp/cells/field.ts";
import { gather, type Sums, sumsOf } from "../gp/cells/sums.ts";
import type { SampleOptions } from "../gp/process.ts";
import { Matrix } from "../linalg/mod.ts";
import { median } from "../math/statistics.ts";
import { cellEdges, cellsWithin, checkEdges, newEdges, spansOf, widthsOf } from "./edges.ts";
import { cellCovariance, lengthscales, polynomials } from "./families.ts";
import { checkSigns, KERNELS, lazyFamily, withPriors } from "../gp/cells/priors.ts";
import { checkKind, type Kind } from "./series.ts";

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
  kind?: Kind;
  /** The new rows and columns, each as a step or as edges. By default the step is chosen as `ungroup` does. */
  rows?: number | ArrayLike<number>;
  columns?: number | ArrayLike<number>;
  level?: number;
}

const MOST_BINS = 1500, MOST_CELLS = 40_000, MOST_ALONG = 1000;

/** A finer grid. `estimate`, `lower` and `upper` have one row per new row. Shows as a table with a row per cell. */
export class GridUngrouping extends Tabular {
  readonly estimate: Matrix;
  readonly lower: Matrix;
  readonly upper: Matrix;
  readonly #cells: Cells;
  readonly #targets: Sums;

  /** `rows` and `columns` are the new edges. @internal */
  constructor(
    readonly rows: readonly number[],
    readonly columns: readonly number[],
    readonly level: number,
    cells: Cells,
    targets: Sums,
  ) {
    super();
    const { estimate, lower, upper } = cells.answer(targets, level);
    [this.estimate, this.lower, this.upper] = [estimate, lower, upper].map((data) =>
      new Matrix(rows.length - 1, columns.length - 1, data)
    );
    [this.#cells, this.#targets] = [cells, targets];
  }

  /** Joint draws, one per row, each holding the grid row after row. */
  sample(options: SampleOptions = {}): Matrix {
    return inherit(this.#cells.sample(this.#targets, options), this);
  }

  /** Intervals for any figures of the grid, which the function gets row after row. */
  derive(figures: Figures, options: DeriveOptions = {}): Derived {
    return new Derived((sampling) => this.sample(sampling), figures, options);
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
  const kind = checkKind(options.kind), level = probability(options.level ?? 0.95, "level");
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
  const all = blocks("old"),
    sums = sumsOf(known.map((p) => all[p])),
    areas = everywhere((i, j) => heights[i] * widths[j]);
  const masses = gather(sums, areas).map((area) => kind === "mean" ? area : 1), typical = median(areas);
  const trends = (scale: number): Float64Array[] =>
    axes.flatMap(({ cuts, old }, k) => {
      const places = cuts.slice(1).map((edge, j) => (edge + cuts[j] - 2 * cuts[0]) / (cuts.at(-1)! - cuts[0]) - 1);
      return polynomials(places, scale, old.length).map((shape) => everywhere((i, j) => shape[k ? j : i]));
    });
  const problem = withPriors(
    {
      link: kind === "count" ? "log" : "identity",
      sums,
      values: masses.map((mass, i) => mass * given[known[i]]),
      noise: masses.map((mass, i) => (mass * sd[known[i]]) ** 2),
      mass: areas,
      size: areas.map((area) => area / typical),
      counts: kind === "count",
      patchy: false,
    },
    trends,
    0,
  );
  // Each kernel comes with the two lengthscales in three proportions, counted in bins.
  const families = KERNELS.flatMap((kernel) =>
    [[1, 1], [1, 5], [5, 1]].map((stretch) => {
      const multiples = lengthscales(1, Math.max(down.old.length, count));
      return lazyFamily(multiples.length, (index) => {
        const [outer, inner] = axes.map(({ cuts, binWidth }, k) =>
          cellCovariance(kernel, multiples[index] * binWidth * stretch[k], cuts)
        );
        return new DenseField(inner, outer);
      });
    })
  );
  const ensemble = new Ensemble(problem, families, await runSteps(averageModels(problem, families, 6), options));
  const result = new GridUngrouping(
    down.edges,
    across.edges,
    level,
    new Cells(ensemble, kind === "mean" ? areas : undefined),
    sumsOf(blocks("fine")),
  );
  return inherit(result, table, table.values);
}
