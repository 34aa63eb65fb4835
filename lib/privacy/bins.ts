/** Noise on the inputs: private statistics of bins (section 2 of Smith, Zwiessele and Lawrence). */
import { knownOptions, oneOf } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { mean, total } from "../regions/mod.ts";
import { type Edges, Grid } from "./grid.ts";
import { type Guarantee, NEIGHBOURS, type Neighbours } from "./guarantee.ts";
import { type BoundsOptions, privateList, rangeOf, RELEASE_OPTIONS, type ReleaseOptions, spend } from "./options.ts";
import { ReleasedBins } from "./released_bins.ts";
import { latticeFor } from "./trusted/lattice.ts";
import { laplaceMechanism } from "./trusted/mechanisms.ts";

/** A column of coordinates or, if `edges` has a list for each axis, a column for each axis. */
export type Positions = ArrayLike<unknown>;

/** Options of `releaseCounts`, `releaseTotals` and `releaseMeans`. */
export interface ReleaseBinsOptions extends ReleaseOptions {
  /** The public edges. A bin includes its lower edge. A row outside joins the nearest bin, and a missing one none. */
  edges: Edges;
  /** "add-remove" by default. "replace" doubles the noise. "value" takes positions as public, which means always do. */
  neighbours?: Neighbours;
}

const BIN_OPTIONS = [...RELEASE_OPTIONS, "edges", "neighbours"];

/** Rows sorted into public bins. Each row is in one bin at most, and its bin depends on no other row. */
function sumsOf(grid: Grid, columns: ArrayLike<unknown>[], term: (row: number) => bigint): bigint[] {
  const sums = Array<bigint>(grid.size).fill(0n);
  for (let row = 0; row < columns[0].length; row++) {
    const bin = grid.binOf(columns, row);
    if (bin >= 0) sums[bin] += term(row);
  }
  return sums;
}

interface NoisySums {
  guarantee: Guarantee;
  sums: Float64Array;
  /** Of discrete Laplace noise with ratio p = exp(−ε/reach): 2p/(1 − p)². */
  variance: number;
}

function noisy(
  sums: bigint[],
  { reach, ...terms }: { reach: bigint } & Pick<Guarantee, "neighbours" | "change">,
  options: ReleaseOptions,
): NoisySums {
  const spending = spend({ mechanism: "discrete Laplace", delta: 0, ...terms }, options);
  return {
    guarantee: spending.guarantee,
    sums: Float64Array.from(laplaceMechanism(sums, reach, spending), Number),
    variance: 0.5 / Math.sinh(spending.epsilon / Number(reach) / 2) ** 2,
  };
}

function asTotals(grid: Grid, statistic: "count" | "total", from: NoisySums & { step: number }): ReleasedBins {
  const { guarantee, sums, variance, step } = from;
  return new ReleasedBins({
    guarantee,
    statistic,
    step,
    measurements: Array.from(sums, (_, bin) => total(grid.region(bin))),
    values: sums.map((sum) => sum * step),
    variance: sums.map(() => variance * step * step),
  });
}

/**
 * A private histogram in any dimension. Every bin is released, empty or not, and the number of rows stays private.
 *
 * ```ts
 * import { eq, gp, releaseCounts } from "unbin";
 * const histogram = releaseCounts([23, 25, 31, 38, 67], { edges: [0, 20, 40, 60, 80], epsilon: 1 });
 * await histogram.fit(gp(eq()));
 * ```
 */
export function releaseCounts(positions: Positions, options: ReleaseBinsOptions): ReleasedBins {
  knownOptions(options, "releaseCounts", BIN_OPTIONS);
  const neighbours = oneOf(options.neighbours ?? "add-remove", "neighbours", ["add-remove", "replace"]);
  const grid = new Grid(options.edges), counts = sumsOf(grid, grid.columns(positions), () => 1n);
  const reach = neighbours === "replace" ? 2n : 1n;
  return asTotals(grid, "count", { ...noisy(counts, { reach, neighbours }, options), step: 1 });
}

function noisyTotals(
  { grid, columns, neighbours }: { grid: Grid; columns: ArrayLike<unknown>[]; neighbours: Neighbours },
  values: unknown,
  options: ReleaseOptions & BoundsOptions,
): NoisySums & { step: number } {
  const range = rangeOf(options), lattice = latticeFor(range), list = privateList(values, "values");
  if (list.length !== columns[0].length) {
    throw new InputError("positions and values differ in length. Give one value for each row.");
  }
  if (options.change !== undefined && neighbours !== "value") {
    throw new InputError(
      '`change` limits how a value varies, so it needs `neighbours: "value"`. Add that, or remove it.',
    );
  }
  const terms = neighbours === "value"
    ? { neighbours, reach: lattice.reach, change: range.change }
    : { neighbours, reach: lattice.largest * (neighbours === "replace" ? 2n : 1n) };
  return { ...noisy(sumsOf(grid, columns, (row) => lattice.of(list[row])), terms, options), step: lattice.step };
}

/**
 * The private total of the values in each bin. By default both a row's position and its value are private.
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
  knownOptions(options, "releaseTotals", [...BIN_OPTIONS, "bounds", "change"]);
  const neighbours = oneOf(options.neighbours ?? "add-remove", "neighbours", NEIGHBOURS),
    grid = new Grid(options.edges);
  return asTotals(grid, "total", noisyTotals({ grid, columns: grid.columns(positions), neighbours }, values, options));
}

/**
 * The private mean of the values in each bin that has rows. The positions are public, and so each bin's number of rows.
 *
 * ```ts
 * import { releaseMeans } from "unbin";
 * const ages = [2, 3, 3, 7], heights = [84, 91, 95, 116], weights = [10.2, 12.5, 13.1, 19];
 * releaseMeans([ages, heights], weights, { edges: [[0, 5, 10], [70, 100, 130]], bounds: [5, 30], epsilon: 5 });
 * ```
 */
export function releaseMeans(
  positions: Positions,
  values: ArrayLike<unknown>,
  options: ReleaseBinsOptions & BoundsOptions,
): ReleasedBins {
  knownOptions(options, "releaseMeans", [...BIN_OPTIONS, "bounds", "change"]);
  const neighbours = oneOf(options.neighbours ?? "value", "neighbours, for means,", ["value"]);
  const grid = new Grid(options.edges), columns = grid.columns(positions);
  const counts = sumsOf(grid, columns, () => 1n), filled = [...counts.keys()].filter((bin) => counts[bin] > 0n);
  if (filled.length === 0) throw new InputError("positions has no row of finite numbers. Give at least one.");
  const { guarantee, sums, variance, step } = noisyTotals({ grid, columns, neighbours }, values, options);
  const rows = Float64Array.from(filled, (bin) => Number(counts[bin]));
  return new ReleasedBins({
    guarantee,
    statistic: "mean",
    step,
    rows,
    measurements: filled.map((bin) => mean(grid.region(bin))),
    values: rows.map((count, i) => Math.round(sums[filled[i]] / count) * step),
    variance: rows.map((count) => variance * (step / count) ** 2),
  });
}
