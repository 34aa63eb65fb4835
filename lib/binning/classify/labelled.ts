/** Training data for classifiers: rows, or groups of rows that stand in for them. */
import { finite, isList, knownOptions, nonNegative, numbers, perItem } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type TableData, Tabular } from "../../base/tabular.ts";
import { bin, type BinOptions } from "../bins/mod.ts";
import { BinSummary } from "../bins/summary.ts";
import { axisNames } from "../bins/rows.ts";

/** Features as `bin` takes them: one array, or one array per axis. */
export type Features = ArrayLike<number> | readonly ArrayLike<number>[];

/** Rows with labels: 1 or true for one class, 0 or false for the other, or a share between. */
export interface LabelledRows {
  x: Features;
  y: ArrayLike<number | boolean>;
  /** How much each row counts in the loss. 1 by default. */
  weights?: ArrayLike<number>;
}

/** Means of labels are rounded differently on each route to the bins, by less than this. */
const ROUNDING = 1e-9;

/** Weighted points with fuzzy labels: bins, clusters or plain rows. Shows as a table. */
export class LabelledPoints extends Tabular {
  /**
   * @param x The points, one array per axis. A group's point is the mean of its rows.
   * @param y The fuzzy labels: the share of each group that is labelled 1.
   * @param weights The number of rows in each group.
   * @internal
   */
  constructor(
    readonly x: readonly Float64Array[],
    readonly y: Float64Array,
    readonly weights: Float64Array,
    readonly notes: readonly string[] = [],
  ) {
    super();
  }

  get length(): number {
    return this.y.length;
  }

  /** The label of most rows in each group, or 0 for a tie. */
  get majority(): Float64Array {
    return this.y.map((share) => Number(share > 0.5 + ROUNDING));
  }

  /** The points at these indices. @internal */
  pick(indices: ArrayLike<number>): LabelledPoints {
    const from = (values: Float64Array): Float64Array => Float64Array.from(indices, (i) => values[i]);
    return new LabelledPoints(this.x.map(from), from(this.y), from(this.weights), this.notes);
  }

  tabulate(): TableData {
    return {
      columns: [...axisNames(this.x.length), "fuzzy", "majority", "weight"],
      rows: Array.from(
        this.majority,
        (label, i) => [...this.x.map((axis) => axis[i]), this.y[i], label, this.weights[i]],
      ),
      notes: this.notes,
    };
  }
}

/** Checked features, one array per axis. */
export function axesOf(x: unknown): Float64Array[] {
  if (!isList(x) || !isList(x[0])) return [numbers(x, "x")];
  const axes = Array.from(x, (axis, k) => numbers(axis, `x[${k}]`));
  const k = axes.findIndex(({ length }) => length !== axes[0].length);
  if (k < 0) return axes;
  throw new InputError(`x[${k}] has ${axes[k].length} entries and x[0] has ${axes[0].length}. Give one for each row.`);
}

function share(value: unknown, name: string): number {
  const label = typeof value === "boolean" ? Number(value) : finite(value, name);
  if (label >= -ROUNDING && label <= 1 + ROUNDING) return label < ROUNDING ? 0 : label > 1 - ROUNDING ? 1 : label;
  throw new InputError(`${name} is ${label}. Label one class 0 and the other 1.`);
}

/** Any training data as checked points. */
export function pointsOf(data: LabelledRows | BinSummary): LabelledPoints {
  if (data instanceof LabelledPoints) return data;
  if (data instanceof BinSummary) {
    if (data.length === 0) throw new InputError("No bin holds any rows. Check the edges and the columns.");
    const x = data.axes.map((_, k) => Float64Array.from(data.centres, (centre) => centre[k]));
    return new LabelledPoints(x, numbers(data.mean, "The mean label of bin", share), data.count.slice(), data.notes);
  }
  if (!isList(data?.x) || !isList(data.y)) {
    throw new InputError(`The data are ${show(data)}. Give { x, y } with features and labels, or a result of bin.`);
  }
  const x = axesOf(data.x), y = numbers(data.y, "y", share);
  if (y.length === 0 || y.length !== x[0].length) {
    throw new InputError(
      `y has ${y.length} labels and x has ${x[0].length} rows. Give x as one array per axis, and a label for each row.`,
    );
  }
  const weights = perItem(data.weights ?? 1, "`weights`", y.length, nonNegative);
  if (!weights.some((weight) => weight > 0)) throw new InputError("Every weight is zero. Give some rows weight.");
  return new LabelledPoints(x, y, weights);
}

/** Checked rows, for a reduction that counts them. */
export function unweighted(rows: LabelledRows, caller: string): LabelledPoints {
  const points = pointsOf(rows);
  if (points.weights.every((weight) => weight === 1)) return points;
  throw new InputError(`${caller} counts rows, and these have weights. Give the plain rows.`);
}

/**
 * Reduces labelled rows to one point for each occupied bin, with its fuzzy label, majority label and weight. By default
 * each axis is cut at its deciles, as in section 5.2 of Shi and Yu. It also takes a summary that `bin` has made.
 *
 * ```ts
 * import { labelledBins } from "unbin";
 * const groups = labelledBins({ x: [1, 2, 3, 10, 20, 60], y: [0, 0, 1, 1, 1, 1] }, { bins: 2 });
 * groups.x; // centres 2 and 30, with fuzzy labels 1/3 and 1, and weights 3 and 3
 * ```
 */
export function labelledBins(data: LabelledRows | BinSummary, options: BinOptions = {}): LabelledPoints {
  knownOptions(options, "labelledBins", ["bins", "edges", "range", "spacing"]);
  if (data instanceof BinSummary) {
    if (Object.keys(options).length) throw new InputError("The rows are already binned. Leave out the options.");
    return pointsOf(data);
  }
  const { x, y } = unweighted(data, "labelledBins");
  const grid = options.edges
    ? options
    : { ...options, bins: options.bins ?? 10, spacing: options.spacing ?? "quantile" };
  return pointsOf(bin({ x, y }, grid));
}
