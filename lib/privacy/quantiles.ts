/** Quantiles by the exponential mechanism, over a public ladder of round numbers. */
import { knownOptions, numbers, probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { firstWhere } from "../math/roots.ts";
import { BIN_OPTIONS, type Positions, type ReleaseBinsOptions, sortRows, termsOf } from "./cells.ts";
import { privateList, spend } from "./options.ts";
import { ReleasedQuantiles } from "./released_quantiles.ts";
import { numberOf, type Range } from "./trusted/lattice.ts";
import { exponentialMechanism } from "./trusted/mechanisms.ts";
import { rankPenalties } from "./trusted/ranks.ts";
import { rowsMoved, type Unit } from "./trusted/reach.ts";

/** Options of `releaseQuantiles`. */
export interface ReleaseQuantilesOptions extends ReleaseBinsOptions {
  /** The least and the greatest possible value. Others are clamped, and a row without a value is left out. */
  bounds: readonly [number, number];
  /** The shares of the rows that lie below: the three quartiles by default. They divide ε equally. */
  quantiles?: ArrayLike<number>;
}

/** The ladder has between a tenth of this many steps and this many. A draw takes time in proportion. */
const MOST_STEPS = 10_000;
/** The most quantiles × cells in one release. */
const MOST_DRAWS = 2000;

/** The checked quantiles, in rising order. */
export function checkQuantiles(given: ArrayLike<number> = [0.25, 0.5, 0.75]): number[] {
  const levels = [...new Set(numbers(given, "`quantiles`", probability).sort())];
  if (levels.length > 0) return levels;
  throw new InputError("`quantiles` is empty. Give one or more, such as 0.5 for the median.");
}

/** The bounds, and between them the multiples of a power of ten, so that whole numbers and prices can be hit exactly. */
export function ladderOf({ low, high }: Range): number[] {
  const power = Math.ceil(Math.log10((high - low) / MOST_STEPS));
  // A negative power of ten is not exact, so its inverse divides.
  const [times, over] = [Math.max(power, 0), Math.max(-power, 0)].map((exponent) => Number(`1e${exponent}`));
  const first = Math.floor(low * over / times);
  const length = Math.ceil((high - low) * over / times) + 1;
  const multiples = Array.from({ length }, (_, i) => (first + i) * times / over);
  return [...new Set([low, ...multiples.filter((value) => value > low && value < high), high])];
}

function nearestRung(ladder: readonly number[], value: number): number {
  return firstWhere(ladder.length - 1, (i) => value < (ladder[i] + ladder[i + 1]) / 2);
}

/**
 * The scale b of a quantile's noise, in rows: a candidate that is r rows from the quantile is drawn exp(−r/b) times as
 * often as the best. Where the values are spread evenly, b is the mean error.
 */
export function rankScale(levels: readonly number[], epsilon: number, unit: Unit): number {
  const reach = Math.max(levels.at(-1)!, 1 - levels[0]);
  return 2 * reach * Number(rowsMoved(unit)) * levels.length / epsilon;
}

/**
 * Private quantiles of the values, in each bin or group. A row's position, group and value are all private.
 *
 * ```ts
 * import { linspace, releaseQuantiles } from "unbin";
 * releaseQuantiles(null, linspace(900, 4000, 500), { bounds: [0, 10_000], quantiles: [0.5, 0.9], epsilon: 1 });
 * ```
 */
export function releaseQuantiles(
  positions: Positions,
  values: ArrayLike<unknown>,
  options: ReleaseQuantilesOptions,
): ReleasedQuantiles {
  knownOptions(options, "releaseQuantiles", [...BIN_OPTIONS, "bounds", "quantiles"]);
  const terms = termsOf("quantile", options);
  const ladder = ladderOf(terms.range!);
  const levels = checkQuantiles(options.quantiles);
  const takesPart = (row: number): boolean => !Number.isNaN(numberOf(values[row]));
  const { cells, rows, cellOf } = sortRows({ positions, values: privateList(values, "values"), takesPart }, options);
  if (cells.size * levels.length > MOST_DRAWS) {
    throw new InputError(
      `That makes ${cells.size * levels.length} quantiles, and the limit is ${MOST_DRAWS}. Give fewer \`quantiles\`, ` +
        "`edges` or `groups`.",
    );
  }
  const spending = spend(terms, options);
  const rowsIn = groupBy(rows, (row) => cellOf[row]);
  const all = Array.from({ length: cells.size }, (_, cell) => cell);

  // Proof. Let R = `rowsMoved`, and m the number of quantiles. Neighbours differ by r rows in a cell, with Σr ≤ R over
  // the cells, since each row is in one. A penalty there moves by at most r × `reach` (see `rankPenalties`), so a draw
  // that is scaled for R × m × `reach` loses at most ε r / (R m). The draws are independent, and over the m quantiles
  // and all cells their losses add up to at most ε. The ladder is public, and sorting is post-processing.
  const drawn = all.flatMap((cell) => {
    const counts = new Float64Array(ladder.length);
    for (const row of rowsIn.get(cell) ?? []) counts[nearestRung(ladder, numberOf(values[row]))]++;
    return levels.map((level) => {
      const { penalties, reach } = rankPenalties(counts, level);
      return ladder[exponentialMechanism(penalties, rowsMoved(terms) * BigInt(levels.length) * reach, spending)];
    }).sort((a, b) => a - b);
  });
  return new ReleasedQuantiles({
    guarantee: spending.guarantee,
    ...cells.describe(all.flatMap((cell) => levels.map(() => cell))),
    quantiles: Float64Array.from(all.flatMap(() => levels)),
    values: Float64Array.from(drawn),
    rankError: rankScale(levels, spending.epsilon, terms),
  });
}
