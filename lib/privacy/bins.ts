/**
 * Noise on the inputs: private statistics of bins (section 2 of Smith, Zwiessele and Lawrence).
 *
 * Proof. `sortRows` puts each row in one cell at most, by that row alone, and `keptRows` bounds each person's rows. Each
 * kept row adds whole numbers to its own cell: 1, or its clamped value in steps of a power of two. `reachOf` bounds what
 * one person so changes, and `laplaceMechanism` hides that much. Whatever else is released is public or computed from
 * the noisy sums. The counts behind a mean are public only where the neighbours are "value".
 */
import { knownOptions } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { mean, total } from "../regions/mod.ts";
import {
  BIN_OPTIONS,
  type Positions,
  type ReleaseBinsOptions,
  type Sorted,
  sortRows,
  sumsOf,
  termsOf,
} from "./cells.ts";
import type { Guarantee } from "./guarantee.ts";
import { type BoundsOptions, privateList, rangeOf, spend } from "./options.ts";
import { ReleasedBins } from "./released_bins.ts";
import { latticeFor, numberOf } from "./trusted/lattice.ts";
import { laplaceMechanism } from "./trusted/mechanisms.ts";
import { reachOf, type Statistic } from "./trusted/reach.ts";

const VALUE_OPTIONS = [...BIN_OPTIONS, "bounds", "change"];

/** The variance of discrete Laplace noise with ratio p = exp(−ε/reach), which is 2p/(1 − p)². */
export function laplaceVariance(epsilon: number, reach: bigint): number {
  return 0.5 / Math.sinh(epsilon / Number(reach) / 2) ** 2;
}

interface NoisySums {
  guarantee: Guarantee;
  /** In steps. */
  sums: Float64Array;
  /** In the values' own unit, squared. */
  variance: number;
  step: number;
}

/** Charges the ledger, and adds the noise that `reachOf` calls for. */
function noisy(sums: bigint[], statistic: Statistic, options: ReleaseBinsOptions): NoisySums {
  const terms = termsOf(statistic, options);
  const { reach, step } = reachOf(statistic, terms);
  const spending = spend(terms, options);
  return {
    guarantee: spending.guarantee,
    sums: Float64Array.from(laplaceMechanism(sums, reach, spending), Number),
    variance: laplaceVariance(spending.epsilon, reach) * step * step,
    step,
  };
}

function asTotals({ cells }: Sorted, statistic: "count" | "total", from: NoisySums): ReleasedBins {
  const { guarantee, sums, variance, step } = from;
  const { regions, group } = cells.describe([...sums.keys()]);
  return new ReleasedBins({
    guarantee,
    statistic,
    step,
    group,
    measurements: regions.map((region) => total(region)),
    values: sums.map((sum) => sum * step),
    variance: sums.map(() => variance),
  });
}

/**
 * A private histogram in any dimension, or counts of groups. Every bin is released, empty or not, and the number of
 * rows stays private.
 *
 * ```ts
 * import { eq, gp, releaseCounts } from "unbin";
 * const histogram = releaseCounts([23, 25, 31, 38, 67], { edges: [0, 20, 40, 60, 80], epsilon: 1 });
 * await histogram.fit(gp(eq()));
 * ```
 */
export function releaseCounts(positions: Positions, options: ReleaseBinsOptions): ReleasedBins {
  knownOptions(options, "releaseCounts", BIN_OPTIONS);
  const sorted = sortRows({ positions }, options);
  return asTotals(sorted, "count", noisy(sumsOf(sorted, () => 1n), "count", options));
}

/**
 * The private total of the values in each bin or group. By default a row's position, group and value are all private.
 *
 * ```ts
 * import { releaseTotals } from "unbin";
 * releaseTotals([23, 31, 67], [1800, 2600, 900], { edges: [0, 50, 100], bounds: [0, 5000], epsilon: 1 });
 * ```
 */
export function releaseTotals(
  positions: Positions,
  values: ArrayLike<unknown>,
  options: ReleaseBinsOptions & BoundsOptions,
): ReleasedBins {
  knownOptions(options, "releaseTotals", VALUE_OPTIONS);
  const lattice = latticeFor(rangeOf(options));
  const sorted = sortRows({ positions, values: privateList(values, "values") }, options);
  const sums = sumsOf(sorted, (row) => lattice.of(values[row]));
  return asTotals(sorted, "total", noisy(sums, "total", options));
}

/** The means of the cells `filled`. */
type Means = Pick<ReleasedBins, "guarantee" | "step" | "rows" | "values" | "variance"> & { filled: number[] };

/** A noisy total over a public count, in each cell that has rows. */
function meansOfPublicRows(
  sorted: Sorted,
  values: ArrayLike<unknown>,
  options: ReleaseBinsOptions & BoundsOptions,
): Means {
  const lattice = latticeFor(rangeOf(options));
  const counts = sumsOf(sorted, () => 1n);
  const filled = [...counts.keys()].filter((cell) => counts[cell] > 0n);
  if (filled.length === 0) {
    throw new InputError("No row has a position or a group to put it in a bin. Give at least one.");
  }
  const totals = sumsOf(sorted, (row) => lattice.of(values[row]));
  const { guarantee, sums, variance, step } = noisy(totals, "mean", options);
  const rows = Float64Array.from(filled, (cell) => Number(counts[cell]));
  return {
    guarantee,
    step,
    filled,
    rows,
    values: rows.map((count, i) => Math.round(sums[filled[i]] / count) * step),
    variance: rows.map((count) => variance / count ** 2),
  };
}

/**
 * Each cell releases A = Σ (value − low) and B = Σ (high − value). One row adds high − low to the two together, so both
 * cost no more than one. The rest is post-processing: the count is (A + B)/(high − low), and the mean lies the share
 * p = A/(A + B) of the way between the bounds. To first order its variance is the noise's × (p² + (1 − p)²)/count².
 */
function meansOfPrivateRows(
  sorted: Sorted,
  values: ArrayLike<unknown>,
  options: ReleaseBinsOptions & BoundsOptions,
): Means {
  const range = rangeOf(options);
  const lattice = latticeFor(range);
  const width = range.high - range.low;
  const above = sumsOf(sorted, (row) => lattice.of(values[row]) - lattice.low);
  const under = sumsOf(sorted, (row) => lattice.high - lattice.of(values[row]));
  const { guarantee, sums, variance, step } = noisy(above.concat(under), "mean", options);
  const { size } = sorted.cells;
  const sizes = sums.map((sum) => Math.max(sum, 0) * step);
  const both = sizes.subarray(0, size).map((sum, cell) => sum + sizes[size + cell]);
  const shares = both.map((sum, cell) => sum > 0 ? sizes[cell] / sum : 0.5);
  const rows = both.map((sum) => sum / width);
  // A mean within the bounds varies by no more than half their width. That is all that an empty cell can say.
  const vaguest = (width / 2) ** 2;
  const [least, most] = [Math.ceil(range.low / step), Math.floor(range.high / step)];
  return {
    guarantee,
    step,
    filled: [...shares.keys()],
    rows: rows.map((count) => Math.max(1, Math.round(count))),
    values: shares.map((share) => (least + Math.round(share * (most - least))) * step),
    variance: shares.map((share, cell) =>
      rows[cell] > 0 ? Math.min(vaguest, variance * (share ** 2 + (1 - share) ** 2) / rows[cell] ** 2) : vaguest
    ),
  };
}

/**
 * The private mean of the values in each bin or group.
 *
 * With `edges` alone, `neighbours` is "value" by default: the positions are public, and so is each bin's number of rows.
 * Otherwise it is "add-remove": all is private, every bin is released, and rows without a value are left out.
 *
 * ```ts
 * import { releaseMeans } from "unbin";
 * const ages = [2, 3, 3, 7], heights = [84, 91, 95, 116], weights = [10.2, 12.5, 13.1, 19];
 * releaseMeans([ages, heights], weights, { edges: [[0, 5, 10], [70, 100, 130]], bounds: [5, 30], epsilon: 5 });
 * releaseMeans(null, weights, { by: ["f", "m", "f", "m"], groups: ["f", "m"], bounds: [5, 30], epsilon: 5 });
 * ```
 */
export function releaseMeans(
  positions: Positions,
  values: ArrayLike<unknown>,
  options: ReleaseBinsOptions & BoundsOptions,
): ReleasedBins {
  knownOptions(options, "releaseMeans", VALUE_OPTIONS);
  const { neighbours } = termsOf("mean", options);
  // Where the rows are public, a missing value must not show in their number.
  const takesPart = (row: number): boolean => neighbours === "value" || !Number.isNaN(numberOf(values[row]));
  const sorted = sortRows({ positions, values: privateList(values, "values"), takesPart }, options);
  const { filled, ...fields } = neighbours === "value"
    ? meansOfPublicRows(sorted, values, options)
    : meansOfPrivateRows(sorted, values, options);
  const { regions, group } = sorted.cells.describe(filled);
  return new ReleasedBins({ ...fields, statistic: "mean", group, measurements: regions.map((region) => mean(region)) });
}
